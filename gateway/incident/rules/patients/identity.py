"""Which patient a tag means, and whether two descriptions can be of one person."""

from dataclasses import fields
from datetime import timedelta
from typing import Any

from gateway.incident.rules.patients import times
from gateway.incident.rules.turn import NotYetSeen, Refused, Turn
from gateway.incident.state import Patient
from parsers import commands
from parsers.commands import Details

SECOND_PERSON_YEARS = 15  # further apart than this, two ages may be two people
MATCHING_YEARS = 5  # as close as this, two guesses at an age agree
_AS_REPORTED = ("color", "expectant", "sex", "age_years", "age_group", "complaint", "unit")
_TYPICAL_AGES = {"infant": (0, 1), "child": (5, 10), "adult": (26, 120)}


def the_patient(turn: Turn, tag: str) -> Patient:
    """The one patient whom a command means. Of two who share a tag, the sender's own."""
    found = turn.incident.patients.find(tag)
    if not found:
        raise NotYetSeen(tag)
    if len(found) > 1 and turn.incident.patients.wearing(tag):
        found = [patient for patient in found if is_speakers(turn, patient)] or found
    if len(found) > 1:
        raise Refused("which_patient", tag=tag, patients=[turn.view(p) for p in found[:4]])
    return found[0]


def the_newcomer(turn: Turn, tag: str) -> Patient:
    """As `the_patient`, but where the sender reported both, the later."""
    own = [patient for patient in turn.incident.patients.wearing(tag) if is_speakers(turn, patient)]
    return own[-1] if own else the_patient(turn, tag)


def first_reported_as(turn: Turn, said: commands.Patient) -> Patient | None:
    """The patient whom the sender first reported in just these words, if there were any more
    words than a color and a tag: those alone are a re-triage."""
    if not (said.sex or said.age_years is not None or said.complaint) or turn.changes.heirs:
        return None
    for patient in turn.incident.patients.formerly(said.tag):
        tagged = patient.history[0]
        if tagged.by == turn.speaker.name and tagged.message not in turn.incident.undone:
            first = Patient(id=patient.id, tag="", tagged_at=tagged.at, tagged_by=tagged.by)
            for record in patient.history:
                if record.message == tagged.message:
                    first.apply(record)
            same = all(getattr(first, name) == getattr(said, name) for name in _AS_REPORTED)
            same = same and _same_eta(turn, first, said)
            if same and said.destination in (None, first.destination, first.requested):
                return patient
    return None


def _same_eta(turn: Turn, first: Patient, said: Details) -> bool:
    due = times.due(turn.but(said_at=first.tagged_at), said)
    return due is None or (first.due is not None and abs(first.due - due) < timedelta(minutes=1))


def is_speakers(turn: Turn, patient: Patient) -> bool:
    speaker = turn.speaker
    if speaker.role == "hospital":
        return patient.destination == speaker.facility
    return patient.tagged_by == speaker.name


def may_be_another(patient: Patient, said: Patient | Details) -> bool:
    if patient.sex and said.sex and patient.sex != said.sex:
        return True
    apart = _years_apart(patient, said)
    return apart is not None and apart > SECOND_PERSON_YEARS


def matches(patient: Patient, said: Details) -> bool:
    """Sex and age were both given, and both agree."""
    ages_given = patient.age_years is not None and said.age_years is not None
    close = ages_given and (_years_apart(patient, said) or 0) <= MATCHING_YEARS
    return close and patient.sex is not None and patient.sex == said.sex


def details_of(said: Details) -> dict[str, Any]:
    """For making one kind of report out of another."""
    return {field.name: getattr(said, field.name) for field in fields(Details)}


def _years_apart(one: Patient, other: Patient | Details) -> float | None:
    first, second = _ages(one), _ages(other)
    if first is None or second is None:
        return None
    return max(0, first[0] - second[1], second[0] - first[1])


def _ages(person: Patient | Details) -> tuple[float, float] | None:
    if person.age_years is not None:
        return person.age_years, person.age_years
    return _TYPICAL_AGES.get(person.age_group or "")
