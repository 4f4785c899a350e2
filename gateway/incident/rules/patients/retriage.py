"""Changing a patient's color. A higher one always stands; a lower one may be a mistyped tag."""

from datetime import datetime, timedelta
from typing import NamedTuple

from gateway.incident import describe, events, proposals
from gateway.incident.rules.patients import identity
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.incident.state.patient import priority
from gateway.outbound import Urgency
from parsers import commands
from parsers.commands import Color

FRESH_LOOK = timedelta(minutes=2)  # the same color again, later than this, restarts its clock


class Was(NamedTuple):
    color: str  # in the plan's words
    higher: bool


def set_color(
    turn: Turn, patient: Patient, color: Color, expectant: bool, observed_at: datetime
) -> Was | None:
    """Returns the color that it replaces, if that differs."""
    for question in notices.open_about(turn, [patient], "question"):
        notices.close(turn, question)
    if patient.triaged_at and patient.triaged_at > turn.now:  # our clock has been set back
        observed_at = patient.triaged_at
    was = None
    if patient.color and (color, expectant) != (patient.color, patient.expectant):
        word = describe.color_word(turn.site, patient.color, patient.expectant)
        was = Was(word, higher=patient.priority < priority(color, expectant))
    elif patient.triaged_by == turn.speaker.name and _is_recent(patient, observed_at):
        return None
    set_by, was_dead = patient.triaged_by, not patient.alive
    turn.record(events.PatientTriaged(patient.id, color, observed_at, expectant))
    if was:
        worse_after_release = patient.status == "released" and (color != "green" or not was.higher)
        if worse_after_release or (patient.status == "loaded" and not patient.alive):
            turn.record(events.PatientUnloaded(patient.id))  # so they are on scene again
    if was and (was.higher or was_dead):
        data = {"patient": turn.view(patient), "was": was.color, "by": turn.speaker.name}
        news = News("patients.downgraded", data, Urgency.PROMPT, f"change {patient.id}")
        post.tell_others(turn, audiences.named(turn, [set_by]), news)
    return was


def _is_recent(patient: Patient, observed_at: datetime) -> bool:
    return patient.triaged_at is not None and observed_at - patient.triaged_at < FRESH_LOOK


def lowers(patient: Patient, said: commands.Patient) -> bool:
    return patient.color is not None and priority(said.color, said.expectant) > patient.priority


def is_doubtful(turn: Turn, patient: Patient, said: commands.Patient) -> bool:
    is_anothers = patient.triaged_by != turn.speaker.name
    return lowers(patient, said) and is_anothers and not identity.matches(patient, said)


def ask_first(turn: Turn, patient: Patient, said: commands.Patient, observed_at: datetime) -> None:
    """The whole report waits for the sender's OK, and the higher color stands meanwhile."""
    for earlier in notices.open_about(turn, [patient], "question"):
        if audiences.may_answer(turn.speaker, earlier):
            notices.close(turn, earlier)
    data = {
        "patient": turn.view(patient),
        "color": describe.color_word(turn.site, said.color, said.expectant),
        "set_by": patient.triaged_by,
    }
    notices.raise_notice(
        turn,
        audiences.person_party(turn.speaker.name),
        "question",
        "patients.confirm_downgrade",
        data,
        urgency=Urgency.PROMPT,
        patients=[patient],
        proposal=proposals.Downgrade(patient=patient.id, report=said, observed_at=observed_at),
    )


def wants_new_tag(turn: Turn, patient: Patient, was: Was | None) -> bool:
    rule = turn.site.plan.triage.new_tag
    if was is None or turn.changes.correcting or not (patient.at_scene and patient.alive):
        return False
    return rule == "on_any_change" or (rule == "on_downgrade" and was.higher)
