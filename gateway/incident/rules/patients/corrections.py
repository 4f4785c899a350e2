"""FIX, RETAG, MERGE and VOID. Telling whoever had it wrong is left to the follow-up."""

from dataclasses import replace

from gateway.incident import events
from gateway.incident.rules.evacuation import transport
from gateway.incident.rules.patients import identity, reports, retriage, triage_aid
from gateway.incident.rules.telling import post
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from gateway.incident.tags import tag_key
from parsers import commands

_PROGRESS = ["on_scene", "released", "loaded", "en_route", "arrived"]


def fix(turn: Turn, said: commands.Fix) -> None:
    sharing = turn.incident.patients.wearing(said.tag)
    aged = said.age_group or said.age_years is not None
    patient, unites = _the_one_to_fix(turn, said, sharing)
    turn.changes.correcting = True
    if said.color:
        # It corrects the record as it stands, so it is never "older" than that.
        report = replace(reports.as_report(said, patient.tag, said.color), observed_clock=None)
        reports.assess(turn.but(said_at=turn.now), patient, report)
    else:
        reports.note_details(turn, patient, said)
        transport.follow_report(turn, patient, said)
        reports.read_back(turn, patient)
        if aged:
            triage_aid.second_look(turn, patient)
    if unites:
        post.reply(turn, "patients.united", patient=turn.view(patient))


def _the_one_to_fix(turn: Turn, said: commands.Fix, sharing: list[Patient]) -> tuple[Patient, bool]:
    """On a tag that two share, a sex or an age is the answer to "one person, or two?"."""
    if len(sharing) < 2 or not (said.sex or said.age_group or said.age_years is not None):
        return identity.the_patient(turn, said.tag), False
    meant = [patient for patient in sharing if not identity.may_be_another(patient, said)]
    if len(meant) == 1 and said.color and all(said.color != p.color for p in sharing):
        return meant[0], False  # it is a new color, and the rest only says whose
    if len({patient.unit for patient in sharing if patient.aboard}) > 1:
        raise Refused("on_two_units", tag=said.tag, patients=[turn.view(p) for p in sharing])
    return _unite(turn, sharing[0], sharing[1:]), True


def retag(turn: Turn, said: commands.Retag) -> None:
    sharing = turn.incident.patients.wearing(said.tag)
    if sharing and not any(identity.is_speakers(turn, patient) for patient in sharing):
        patient = sharing[-1]  # whoever parts two for others moves the later, and hears which
    else:
        patient = identity.the_newcomer(turn, said.tag)
    taken = [p for p in turn.incident.patients.wearing(said.new_tag) if p is not patient]
    if taken:
        raise Refused("tag_taken", patient=turn.view(taken[0]), old=patient.tag)
    turn.changes.correcting = True
    if patient.tag != said.new_tag:
        turn.record(events.PatientRetagged(patient.id, said.new_tag))
    was = None
    if said.color:
        report = commands.Patient(tag=patient.tag, color=said.color, expectant=said.expectant)
        if retriage.is_doubtful(turn, patient, report):
            retriage.ask_first(turn, patient, report, turn.now)
        else:
            was = retriage.set_color(turn, patient, said.color, said.expectant, turn.now)
    data = {"patient": turn.view(patient), "old": said.tag, "was": was and was.color}
    post.reply(turn, "patients.retagged", **data)


def merge(turn: Turn, kept_tag: str, other_tag: str) -> None:
    sharing = turn.incident.patients.wearing(kept_tag)
    if tag_key(kept_tag) == tag_key(other_tag) and len(sharing) > 1:
        kept, others = sharing[0], sharing[1:]
    else:
        kept, others = identity.the_patient(turn, kept_tag), [identity.the_patient(turn, other_tag)]
    unlike = turn.view(others[0]) if identity.may_be_another(kept, others[0]) else None
    if kept is not others[0]:
        turn.changes.correcting = True
        kept = _unite(turn, kept, others)
    post.reply(turn, "patients.merged", patient=turn.view(kept), other=other_tag, unlike=unlike)


def void(turn: Turn, tag: str) -> None:
    census = turn.incident.patients
    if not census.find(tag) and census.was_used(tag):
        raise Refused("already_void", tag=tag)  # else it would wait, and void their next report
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
        retriage.set_color(turn, survivor, worst.color, worst.expectant, turn.now)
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
