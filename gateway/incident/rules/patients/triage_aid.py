"""`TRIAGE`: the gateway works out the color, one question at a time."""

from datetime import datetime, timedelta

from gateway.incident import events, triage
from gateway.incident.rules.evacuation import transport
from gateway.incident.rules.patients import namesakes, reports
from gateway.incident.rules.telling import post
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from parsers import commands
from parsers.commands import Details, Findings

ANSWERED_WITHIN = timedelta(minutes=15)
SIDE_BY_SIDE = timedelta(minutes=2)  # two questions this close: a bare finding may be for either


def begin(turn: Turn, said: commands.Triage) -> None:
    if patient := namesakes.identify(turn, said.tag, said, None):
        # Findings add up while a question is open; after that, TRIAGE is a fresh look.
        going_on = patient.color is None or patient.id in turn.presence.triaging
        _weigh(turn, patient, said, said.findings, patient.findings if going_on else None)


def answer(turn: Turn, said: commands.FindingsAlone) -> None:
    waiting = asked_about(turn)
    if not waiting:
        raise Refused("findings_for_whom", tags=[])
    latest, within, patient = max(waiting, key=lambda each: each[0])
    rivals = [other.tag for asked_at, _, other in waiting if latest - asked_at < SIDE_BY_SIDE]
    if len(rivals) > 1:
        raise Refused("findings_for_whom", tags=rivals)
    _weigh(within, patient, Details(), said.findings, patient.findings)


def asked_about(turn: Turn) -> list[tuple[datetime, Turn, Patient]]:
    """The patients on whom the sender has a question open, and since when."""
    return [
        (asked_at, turn.within(incident), patient)
        for patient_id, asked_at in turn.presence.triaging.items()
        for incident in turn.world.open_incidents
        if (patient := incident.patients.everyone.get(patient_id)) and patient.counted
        if turn.now - asked_at < ANSWERED_WITHIN
    ]


def second_look(turn: Turn, patient: Patient) -> None:
    """Their age was wrong, so the aid may have used the wrong method."""
    if patient.findings is None:
        return
    verdict = reports.verdict_on(turn, patient, patient.findings)
    if verdict.question:
        _ask(turn, patient, verdict.question)
    elif patient.color is None:
        _weigh(turn, patient, Details(), patient.findings, None)
    else:
        reports.check_findings(turn, patient, patient.findings)


def _weigh(
    turn: Turn, patient: Patient, said: Details, new: Findings, earlier: Findings | None
) -> None:
    findings = triage.combine(earlier, new) if earlier else new
    turn.record(events.FindingsNoted(patient.id, findings))
    aged = said if said.age_years is not None or said.age_group else patient
    verdict = reports.verdict_on(turn, aged, findings)
    if verdict.color is None:
        reports.note_details(turn, patient, said)
        transport.follow_report(turn, patient, said)
        _ask(turn, patient, verdict.question)
        namesakes.point_out(turn, patient)
        return
    if patient.id in turn.presence.triaging:
        turn.record(events.FindingsComplete(patient.id))
    report = reports.as_report(said, patient.tag, verdict.color)
    reports.assess(turn, patient, report, reports.why(verdict, findings))


def _ask(turn: Turn, patient: Patient, question: str | None) -> None:
    turn.record(events.FindingAsked(patient.id))
    post.ask(turn, "patients.next_finding", patient=turn.view(patient), question=question)
