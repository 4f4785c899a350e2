"""A patient report: recording what it says, and reading that back."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from gateway.incident import describe, events, proposals, triage
from gateway.incident.rules.evacuation import transport
from gateway.incident.rules.patients import identity, namesakes, retriage, times
from gateway.incident.rules.patients.retriage import Was
from gateway.incident.rules.telling import post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.outbound import Urgency
from parsers import commands
from parsers.commands import Color, Details, Findings

RESENT_WITHIN = timedelta(minutes=10)  # later than this, the same words are a fresh look

Why = dict[str, Any]  # how the triage aid came to a color


def report(turn: Turn, said: commands.Patient) -> None:
    if patient := identity.first_reported_as(turn, said):
        _repeat(turn, patient, said)
        return
    patient = namesakes.identify(turn, said.tag, said, said.color)
    if patient is not None and assess(turn, patient, said) and said.findings:
        check_findings(turn, patient, said.findings)


def assess(turn: Turn, patient: Patient, said: commands.Patient, why: Why | None = None) -> bool:
    """Apply a color and its details, and read them back. False if the color did not stand."""
    observed_at = times.observed_at(turn, said)
    if patient.triaged_at and observed_at < patient.triaged_at <= turn.now:
        _take_the_older(turn, patient, said)
        return False
    if retriage.is_doubtful(turn, patient, said):
        retriage.ask_first(turn, patient, said, observed_at)
        return False
    _apply(turn, patient, said, observed_at, why)
    return True


def confirm_downgrade(turn: Turn, downgrade: proposals.Downgrade) -> None:
    patient = turn.incident.patients[downgrade.patient]
    observed_at = max(downgrade.observed_at, patient.triaged_at or turn.now)
    _apply(turn, patient, downgrade.report, observed_at)


def note_details(turn: Turn, patient: Patient, said: Details, *, only_gaps: bool = False) -> None:
    def news(name: str) -> Any:
        old, new = getattr(patient, name), getattr(said, name)
        # What another confirms is recorded again, so that it outlasts an UNDO by the first.
        is_news = new != old or patient.tagged_by != turn.speaker.name
        return new if is_news and not (only_gaps and old is not None) else None

    age, group = news("age_years"), news("age_group")
    if group and patient.age_years is not None and not identity.may_be_another(patient, said):
        group = None  # "adult" adds nothing to "45"
    sex, complaint = news("sex"), news("complaint")
    if sex or complaint or group or age is not None:
        approximate = said.age_approximate and age is not None
        turn.record(events.PatientDescribed(patient.id, sex, age, approximate, group, complaint))


def read_back(turn: Turn, patient: Patient, was: Was | None = None, why: Why | None = None) -> None:
    data = {
        "patient": turn.view(patient),
        "was": was and was.color,
        "why": why,
        "new_tag": retriage.wants_new_tag(turn, patient, was),
        "fixed": turn.changes.correcting,
        "incident": turn.incident.name if len(turn.world.open_incidents) > 1 else None,
    }
    urgency = Urgency.PROMPT if patient.color == "red" else Urgency.REPLY
    post.answer(turn, News("patients.recorded", data, urgency, f"read-back {patient.id}"))
    namesakes.point_out(turn, patient)


def check_findings(turn: Turn, patient: Patient, findings: Findings) -> None:
    """The color stands, but the sender is told if the method would give another."""
    verdict = verdict_on(turn, patient, findings)
    # Of the dead, "no pulse" is no sign of a red.
    says_no_life = patient.color == "black" and not findings.respirations and not findings.walks
    if verdict.color and verdict.color != patient.color and not says_no_life:
        data = {
            "color": describe.color_word(turn.site, verdict.color),
            "why": why(verdict, findings),
        }
        post.ask(turn, "patients.findings_disagree", patient=turn.view(patient), **data)


def verdict_on(turn: Turn, aged: Patient | Details, findings: Findings) -> triage.Assessment:
    rules = turn.site.plan.triage
    return triage.assess(findings, age_years=aged.age_years, age_group=aged.age_group, rules=rules)


def why(verdict: triage.Assessment, findings: Findings) -> Why:
    return {"method": verdict.method, "reason": verdict.reason, "findings": vars(findings)}


def as_report(said: Details, tag: str, color: Color) -> commands.Patient:
    return commands.Patient(tag=tag, color=color, **identity.details_of(said))


def _apply(
    turn: Turn,
    patient: Patient,
    said: commands.Patient,
    observed_at: datetime,
    why: Why | None = None,
) -> None:
    note_details(turn, patient, said)
    was = retriage.set_color(turn, patient, said.color, said.expectant, observed_at)
    transport.follow_report(turn, patient, said)
    read_back(turn, patient, was, why)


def _repeat(turn: Turn, patient: Patient, said: commands.Patient) -> None:
    """The first report again, word for word. It must not undo what has been learnt since."""
    bare = commands.Patient(tag=patient.tag, color=said.color, expectant=said.expectant)
    last_said = turn.incident.last_said.get(turn.speaker.name, [])
    turn.changes.repeats_last = last_said[-1:] == [patient.history[0].message]
    just_raised = turn.now - (patient.triaged_at or turn.now) < RESENT_WITHIN
    if retriage.is_doubtful(turn, patient, bare) or (
        just_raised and retriage.lowers(patient, bare)
    ):
        retriage.ask_first(turn, patient, bare, turn.said_at)
    else:
        unit = said.unit if patient.status == "on_scene" else None
        assess(turn, patient, replace(bare, unit=unit, observed_clock=said.observed_clock))


def _take_the_older(turn: Turn, patient: Patient, said: commands.Patient) -> None:
    """It fills gaps, but overrides nothing."""
    note_details(turn, patient, said, only_gaps=True)
    if patient.unit is None:
        transport.follow_report(turn, patient, said)
    if (said.color, said.expectant) == (patient.color, patient.expectant):
        read_back(turn, patient)
    else:
        color = describe.color_word(turn.site, said.color, said.expectant)
        post.ask(turn, "patients.older", patient=turn.view(patient), color=color)
