"""Whom a report is about: someone known, someone new, or a second person on one tag."""

from gateway.incident import events
from gateway.incident.rules.patients import identity, untagged
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from gateway.incident.tags import last_four, tag_key
from gateway.outbound import Urgency
from parsers.commands import Color, Details

MOST_PATIENTS = 50_000


def identify(turn: Turn, tag: str, said: Details, color: Color | None) -> Patient | None:
    """The patient, made if new. None if the sender had to be asked."""
    census = turn.incident.patients
    known = (
        census.wearing(tag) or census.ending_in(tag) or _otherwise_tagged(turn, tag, said, color)
    )
    if not known:
        return _admit(turn, tag, said, color)
    possible = [patient for patient in known if not identity.may_be_another(patient, said)]
    several_tags = len({tag_key(patient.tag) for patient in known}) > 1
    if len(possible) > 1 and not several_tags:
        possible = [p for p in possible if identity.is_speakers(turn, p)] or possible
    if len(possible) > 1 or (possible and several_tags):
        untagged.which_patient(turn, tag, known, said, color)
        return None
    if possible:
        return possible[0]
    return _admit(turn, tag if several_tags else known[0].tag, said, color)


def is_new(turn: Turn, patient: Patient) -> bool:
    return patient.history[0].message == turn.message


def point_out(turn: Turn, patient: Patient) -> None:
    """If the patient is new, and their tag is, was, or may be another's."""
    if not is_new(turn, patient):
        return
    census = turn.incident.patients
    if others := [p for p in census.wearing(patient.tag) if p is not patient]:
        data = {"patient": turn.view(patient), "other": turn.view(others[0])}
        post.ask(turn, "patients.conflict", **data)
        first_reporter = audiences.named(turn, [others[0].tagged_by])
        news = News("patients.conflict_found", data | {"by": turn.speaker.name}, Urgency.PROMPT)
        post.tell_others(turn, first_reporter + audiences.dispatch(turn), news)
        return
    for other in (*_with_short_tag(turn, patient.tag), *census.formerly(patient.tag)):
        if other is not patient and not identity.may_be_another(other, patient):
            post.ask(
                turn, "patients.maybe_same", patient=turn.view(patient), other=turn.view(other)
            )


def _otherwise_tagged(turn: Turn, tag: str, said: Details, color: Color | None) -> list[Patient]:
    """Someone who still wears a tag that was merged away is found by it. But a tag that was
    changed may have been a slip for another's, so there only the reporter's own match counts."""
    census = turn.incident.patients
    merged = [p for p in census.merged_from(tag) if not identity.may_be_another(p, said)]
    own = [p for p in census.formerly(tag) if identity.is_speakers(turn, p)]
    if found := merged or [p for p in own if identity.matches(p, said)]:
        return found
    short = [
        p for p in _with_short_tag(turn, tag) if identity.matches(p, said) and p.color == color
    ]
    if len(short) == 1:
        turn.record(events.PatientRetagged(short[0].id, tag))
        return short
    return []


def _with_short_tag(turn: Turn, tag: str) -> list[Patient]:
    digits = last_four(tag)
    return [p for p in turn.incident.patients.wearing(digits) if p.tag == digits] if digits else []


def _admit(turn: Turn, tag: str, said: Details, color: Color | None) -> Patient:
    if len(turn.incident.patients) >= MOST_PATIENTS:
        raise Refused("too_many_patients", tag=tag, limit=MOST_PATIENTS)
    patient_id = turn.changes.heirs.pop(tag_key(tag), turn.next_seq)
    turn.record(events.PatientTagged(patient_id, tag))
    untagged.settle(turn, tag, said, color)
    return turn.incident.patients[patient_id]
