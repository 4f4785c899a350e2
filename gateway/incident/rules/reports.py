"""A patient report: a new patient, a re-triage, or a second person on one tag."""

from datetime import datetime, timedelta
from typing import Any

from gateway.incident import describe, events, proposals, triage
from gateway.incident.rules import audiences, identity, notices, post, times, transport, untagged
from gateway.incident.rules.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from gateway.incident.state.patient import priority
from gateway.incident.tags import last_four, tag_key
from gateway.outbound import Urgency
from parsers import commands
from parsers.commands import Color, Details

MOST_PATIENTS = 50_000
RESEND = timedelta(minutes=2)  # the same color again, later than this, is a fresh look


def report(turn: Turn, said: commands.Patient) -> None:
    patient = identify(turn, said.tag, said, said.color)
    if patient is not None and assess(turn, patient, said) and said.findings:
        _check_findings(turn, patient, said, said.findings)


def identify(turn: Turn, tag: str, said: Details, color: Color | None) -> Patient | None:
    """The patient whom a report is about, made if new. None if the sender had to be asked."""
    census = turn.incident.patients
    known = census.wearing(tag) or census.ending_in(tag) or _under_another_tag(turn, tag, said)
    possible = [patient for patient in known if not identity.may_be_another(patient, said)]
    several_tags = len({tag_key(patient.tag) for patient in known}) > 1
    if len(possible) > 1 and not several_tags:
        possible = [p for p in possible if identity.is_speakers(turn, p)] or possible
    if len(possible) > 1 or (possible and several_tags):
        untagged.which_patient(turn, tag, known, said, color)
        return None
    if possible:
        return possible[0]
    shared = known[0].tag if known and not several_tags else tag
    return _admit(turn, shared, said, color)


def _under_another_tag(turn: Turn, tag: str, said: Details) -> list[Patient]:
    """A tag that was changed may since be somebody else's, so only a match counts."""
    census = turn.incident.patients
    if formerly := [p for p in census.formerly(tag) if identity.matches(p, said)]:
        return formerly
    short = [p for p in _with_short_tag(turn, tag) if identity.matches(p, said)]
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
    untagged.settle(turn, said, color)
    return turn.incident.patients[patient_id]


def assess(turn: Turn, patient: Patient, said: commands.Patient, why: Any = None) -> bool:
    """Apply a color and its details, and read them back. False if the color did not stand."""
    observed_at = times.observed_at(turn, said)
    if patient.triaged_at and observed_at < patient.triaged_at:
        note_details(turn, patient, said, only_gaps=True)
        if patient.unit is None:
            transport.follow_report(turn, patient, said)
        if (said.color, said.expectant) == (patient.color, patient.expectant):
            read_back(turn, patient)
        else:
            color = describe.color_word(turn.site, said.color, said.expectant)
            post.ask(turn, "patients.older", patient=turn.view(patient), color=color)
        return False
    if _is_doubtful_downgrade(turn, patient, said):
        _query_downgrade(turn, patient, said, observed_at)
        return False
    _apply(turn, patient, said, observed_at, why)
    return True


def confirm_downgrade(turn: Turn, downgrade: proposals.Downgrade) -> None:
    patient = turn.incident.patients[downgrade.patient]
    _apply(
        turn, patient, downgrade.report, max(downgrade.observed_at, patient.triaged_at or turn.now)
    )


def _apply(
    turn: Turn, patient: Patient, said: commands.Patient, observed_at: datetime, why: Any = None
) -> None:
    note_details(turn, patient, said)
    was = set_color(turn, patient, said.color, said.expectant, observed_at)
    transport.follow_report(turn, patient, said)
    read_back(turn, patient, was=was, why=why, new_tag=_wants_new_tag(turn, patient, was))


def set_color(
    turn: Turn, patient: Patient, color: Color, expectant: bool, observed_at: datetime
) -> dict[str, Any] | None:
    """Returns the color that it replaces, if it differs."""
    unchanged = (color, expectant) == (patient.color, patient.expectant)
    if unchanged and observed_at - (patient.triaged_at or observed_at) < RESEND:
        return None
    was, set_by = None, patient.triaged_by
    if patient.color and not unchanged:
        word = describe.color_word(turn.site, patient.color, patient.expectant)
        was = {"color": word, "higher": patient.priority < priority(color, expectant)}
    turn.record(events.PatientTriaged(patient.id, color, observed_at, expectant))
    for notice in turn.incident.notices.open_about(patient.id):
        if isinstance(notice.raised.proposal, proposals.Downgrade):
            notices.close(turn, notice)
    if was and was["higher"]:
        data = {"patient": turn.view(patient), "was": was["color"], "by": turn.speaker.name}
        news = News("patients.downgraded", data, Urgency.PROMPT, f"change {patient.id}")
        post.tell_others(turn, audiences.named(turn, [set_by]), news)
    return was


def note_details(turn: Turn, patient: Patient, said: Details, *, only_gaps: bool = False) -> None:
    def news(name: str) -> Any:
        old, new = getattr(patient, name), getattr(said, name)
        return new if new != old and not (only_gaps and old is not None) else None

    age, group = news("age_years"), news("age_group")
    if patient.age_years is not None and not identity.may_be_another(patient, said):
        group = None  # "adult" adds nothing to "45"
    sex, complaint = news("sex"), news("complaint")
    if sex or complaint or group or age is not None:
        approximate = said.age_approximate and age is not None
        turn.record(events.PatientDescribed(patient.id, sex, age, approximate, group, complaint))


def read_back(
    turn: Turn, patient: Patient, *, was: Any = None, why: Any = None, new_tag: bool = False
) -> None:
    data = {
        "patient": turn.view(patient),
        "was": was["color"] if was else None,
        "why": why,
        "new_tag": new_tag,
        "fixed": turn.changes.correcting,
        "incident": turn.incident.name if len(turn.world.open_incidents) > 1 else None,
    }
    urgency = Urgency.PROMPT if patient.color == "red" else Urgency.REPLY
    post.answer(turn, News("patients.recorded", data, urgency, f"read-back {patient.id}"))
    point_out_namesakes(turn, patient)


def point_out_namesakes(turn: Turn, patient: Patient) -> None:
    """If the patient is new, and their tag is, or may be, another's."""
    if patient.history[0].message != turn.message:
        return
    others = [p for p in turn.incident.patients.wearing(patient.tag) if p is not patient]
    if others:
        data = {"patient": turn.view(patient), "other": turn.view(others[0])}
        post.ask(turn, "patients.conflict", **data)
        first_reporter = audiences.named(turn, [others[0].tagged_by])
        news = News("patients.conflict_found", data | {"by": turn.speaker.name}, Urgency.PROMPT)
        post.tell_others(turn, first_reporter + audiences.dispatch(turn), news)
    elif short := _with_short_tag(turn, patient.tag):
        post.ask(turn, "patients.maybe_same", patient=turn.view(patient), other=turn.view(short[0]))


def _is_doubtful_downgrade(turn: Turn, patient: Patient, said: commands.Patient) -> bool:
    lower = patient.color is not None and priority(said.color, said.expectant) > patient.priority
    return lower and patient.triaged_by != turn.speaker.name and not identity.matches(patient, said)


def _query_downgrade(
    turn: Turn, patient: Patient, said: commands.Patient, observed_at: datetime
) -> None:
    for earlier in turn.incident.notices.open_about(patient.id):
        if earlier.raised.purpose == "question" and audiences.may_answer(turn.speaker, earlier):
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


def _wants_new_tag(turn: Turn, patient: Patient, was: dict[str, Any] | None) -> bool:
    rule = turn.site.plan.triage.new_tag
    if was is None or turn.changes.correcting or not patient.at_scene:
        return False
    return rule == "on_any_change" or (rule == "on_downgrade" and was["higher"])


def _check_findings(
    turn: Turn, patient: Patient, said: commands.Patient, findings: commands.Findings
) -> None:
    """The medic's color stands, but they are told if the method would give another."""
    verdict = triage.assess(
        findings,
        age_years=patient.age_years,
        age_group=patient.age_group,
        rules=turn.site.plan.triage,
    )
    # Of the dead, "no pulse" is no sign of a red.
    says_no_life = said.color == "black" and not findings.respirations and not findings.walks
    if verdict.color and verdict.color != said.color and not says_no_life:
        color = describe.color_word(turn.site, verdict.color)
        why = {"method": verdict.method, "reason": verdict.reason, "findings": vars(findings)}
        post.ask(
            turn, "patients.findings_disagree", patient=turn.view(patient), color=color, why=why
        )


def as_report(said: Details, tag: str, color: Color) -> commands.Patient:
    return commands.Patient(tag=tag, color=color, **identity.details_of(said))
