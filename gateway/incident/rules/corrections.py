"""FIX, RETAG, MERGE and VOID. Telling whoever had it wrong is left to the follow-up."""

from dataclasses import replace

from gateway.incident import events
from gateway.incident.rules import identity, post, reports, transport
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from gateway.incident.tags import tag_key
from parsers import commands

_PROGRESS = ["on_scene", "released", "loaded", "en_route", "arrived"]


def fix(turn: Turn, said: commands.Fix) -> None:
    sharing = turn.incident.patients.wearing(said.tag)
    described = said.sex or said.age_group or said.age_years is not None
    if len(sharing) > 1 and described:  # the answer to "one person, or two?"
        patient = _unite(turn, sharing[0], sharing[1:])
    else:
        patient = identity.the_patient(turn, said.tag)
    turn.changes.correcting = True
    if said.color:
        # It corrects the record as it stands, so it is never "older" than that.
        report = replace(reports.as_report(said, patient.tag, said.color), observed_clock=None)
        reports.assess(turn.but(said_at=turn.now), patient, report)
    else:
        reports.note_details(turn, patient, said)
        transport.follow_report(turn, patient, said)
        reports.read_back(turn, patient)


def retag(turn: Turn, said: commands.Retag) -> None:
    patient = identity.the_newcomer(turn, said.tag)
    taken = [p for p in turn.incident.patients.wearing(said.new_tag) if p is not patient]
    if taken:
        raise Refused("tag_taken", patient=turn.view(taken[0]), old=patient.tag)
    turn.changes.correcting = True
    if patient.tag != said.new_tag:
        turn.record(events.PatientRetagged(patient.id, said.new_tag))
    was = (
        reports.set_color(turn, patient, said.color, said.expectant, turn.now)
        if said.color
        else None
    )
    post.reply(
        turn,
        "patients.retagged",
        patient=turn.view(patient),
        old=said.tag,
        was=was and was["color"],
    )


def merge(turn: Turn, kept_tag: str, other_tag: str) -> None:
    sharing = turn.incident.patients.wearing(kept_tag)
    if tag_key(kept_tag) == tag_key(other_tag) and len(sharing) > 1:
        kept, others = sharing[0], sharing[1:]
    else:
        kept, others = identity.the_patient(turn, kept_tag), [identity.the_patient(turn, other_tag)]
    if kept is not others[0]:
        turn.changes.correcting = True
        kept = _unite(turn, kept, others)
    post.reply(turn, "patients.merged", patient=turn.view(kept), other=other_tag)


def void(turn: Turn, tag: str) -> None:
    patient = identity.the_newcomer(turn, tag)
    turn.changes.correcting = True
    turn.record(events.PatientVoided(patient.id))
    post.reply(turn, "patients.voided", patient=turn.view(patient))


def _unite(turn: Turn, kept: Patient, others: list[Patient]) -> Patient:
    """One patient, with `kept`'s tag and description, the furthest journey and the higher color."""
    everyone = [kept, *others]
    survivor = max(everyone, key=lambda patient: _PROGRESS.index(patient.status))
    tag, details = kept.tag, [_details(patient) for patient in everyone]
    worst = min(everyone, key=lambda patient: (patient.color is None, patient.priority))
    if worst.color and worst is not survivor:
        reports.set_color(turn, survivor, worst.color, worst.expectant, turn.now)
    for said in details:
        reports.note_details(turn, survivor, said, only_gaps=said is not details[0])
    if not survivor.contaminated and any(patient.contaminated for patient in everyone):
        turn.record(events.ContaminationNoted(survivor.id))
    for patient in everyone:
        if patient is not survivor:
            turn.record(events.PatientVoided(patient.id, same_as=survivor.id))
    if survivor.tag != tag:
        turn.record(events.PatientRetagged(survivor.id, tag))
    return survivor


def _details(patient: Patient) -> commands.Details:
    return commands.Details(
        sex=patient.sex,
        age_years=patient.age_years,
        age_approximate=patient.age_approximate,
        age_group=patient.age_group,
        complaint=patient.complaint,
    )
