"""`TRIAGE`: the gateway works out the color, one question at a time."""

from gateway.incident import events, triage
from gateway.incident.rules import post, reports, transport
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from parsers import commands


def begin(turn: Turn, said: commands.Triage) -> None:
    if patient := reports.identify(turn, said.tag, said, None):
        # Findings add up while a question is open; after that, TRIAGE is a fresh look.
        going_on = patient.color is None or turn.presence.triaging == patient.id
        _weigh(turn, patient, said, said.findings, patient.findings if going_on else None)


def answer(turn: Turn, said: commands.FindingsAlone) -> None:
    for incident in turn.world.open_incidents:
        patient = incident.patients.everyone.get(turn.presence.triaging or 0)
        if patient and patient.counted:
            _weigh(
                turn.within(incident), patient, commands.Details(), said.findings, patient.findings
            )
            return
    raise Refused("findings_for_nobody")


def _weigh(
    turn: Turn,
    patient: Patient,
    said: commands.Details,
    new: commands.Findings,
    earlier: commands.Findings | None,
) -> None:
    findings = triage.combine(earlier, new) if earlier else new
    turn.record(events.FindingsNoted(patient.id, findings))
    aged = said if said.age_years is not None or said.age_group else patient
    verdict = triage.assess(
        findings, age_years=aged.age_years, age_group=aged.age_group, rules=turn.site.plan.triage
    )
    if verdict.color is None:
        reports.note_details(turn, patient, said)
        transport.follow_report(turn, patient, said)
        turn.record(events.FindingAsked(patient.id))
        post.ask(
            turn, "patients.next_finding", patient=turn.view(patient), question=verdict.question
        )
        reports.point_out_namesakes(turn, patient)
        return
    if turn.presence.triaging is not None:
        turn.record(events.FindingAsked(None))
    why = {"method": verdict.method, "reason": verdict.reason, "findings": vars(findings)}
    reports.assess(turn, patient, reports.as_report(said, patient.tag, verdict.color), why)
