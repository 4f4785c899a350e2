"""Taking a message back: by UNDO, or by editing it."""

import hashlib
from datetime import datetime

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.rules import notices, post, untagged
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Incident, Patient
from gateway.incident.tags import tag_key
from gateway.outbound import Urgency
from parsers import Reading

_UNDOABLE = (
    events.PatientEvent, events.SizeUpChanged, events.HeadsCounted, events.ResourceRequested
)  # fmt: skip
_REPORTS = ("patient", "triage", "walkin")
LISTED = 6


def undo(turn: Turn) -> None:
    incident = turn.incident
    said = incident.last_said.get(turn.speaker.name, [])
    message = next((m for m in reversed(said) if m not in incident.undone), None)
    if message is None:
        raise Refused("nothing_to_undo")
    if not _can_take_back(incident.said[message]):
        raise Refused("cannot_undo")
    patients = _take_back(turn, message)
    post.reply(
        turn,
        "patients.undone",
        gone=[turn.view(patient) for patient in patients if not patient.counted][:LISTED],
        now=[turn.view(patient) for patient in patients if patient.counted][:LISTED],
        more=max(0, len(patients) - LISTED),
        size=None if patients else incident.size,
    )


def before_edit(turn: Turn, ref: str, reading: Reading) -> datetime | None:
    """Take back what the original recorded. Returns when it was said; None to ignore the edit."""
    untagged.withdraw(turn, ref)
    found = _original(turn, ref)
    if found is None:
        return turn.said_at
    incident, record, original = found
    if original.digest == _digest(reading):
        return None
    turn = turn.within(incident)
    tags = [command.tag for command in reading.commands if command.kind in _REPORTS]  # type: ignore[union-attr]
    made = [
        r
        for r in incident.said.get(record.message, ())
        if isinstance(r.event, events.PatientTagged)
    ]
    if not reading.commands or (reading.problems and len(tags) < len(made)):
        post.ask(turn, "patients.edit_not_applied")
        return None
    if record.message not in incident.undone and _can_take_back(
        incident.said.get(record.message, [])
    ):
        vacated = [patient for patient in _take_back(turn, record.message) if not patient.counted]
        still_named = {tag_key(tag) for tag in tags}
        turn.changes.vacated = sorted(vacated, key=lambda p: tag_key(p.tag) in still_named)
    return original.said_at


def after_editable(turn: Turn, ref: str, reading: Reading) -> None:
    """Remember a text that its sender can still edit, and say whom an edit has left out."""
    for incident_id in turn.changes.before:
        incident = turn.world.incidents[incident_id]
        if turn.message in incident.said:
            turn.within(incident).record(
                events.EditableTextApplied(ref, _digest(reading), turn.said_at)
            )
        gone = [p for p in turn.changes.vacated if p.id in incident.patients.everyone]
        if gone:
            within = turn.within(incident)
            post.ask(
                within,
                "patients.undone",
                gone=list(map(within.view, gone)),
                now=[],
                more=0,
                size=None,
            )
    turn.changes.vacated = []


def _original(turn: Turn, ref: str) -> tuple[Incident, Record, events.EditableTextApplied] | None:
    for incident in reversed(turn.world.incidents.values()):
        record = incident.editable.get(ref)
        if record and record.by == turn.speaker.name and incident.merged_into is None:
            assert isinstance(record.event, events.EditableTextApplied)
            return incident, record, record.event
    return None


def _can_take_back(said: list[Record]) -> bool:
    return bool(said) and all(isinstance(record.event, _UNDOABLE) for record in said)


def _take_back(turn: Turn, message: int) -> list[Patient]:
    incident = turn.incident
    patient_ids = incident.patients_in(message)
    for patient_id in patient_ids:
        turn.touch(patient_id)
    for request in incident.resources.requests.values():
        if request.message == message:
            if notice := incident.notices.open.get(request.notice or 0):
                notices.close(turn, notice)
            data = {"count": request.count, "what": request.what, "by": turn.speaker.name}
            post.tell_dispatch(turn, "resources.request_withdrawn", Urgency.PROMPT, **data)
    turn.changes.correcting = True
    turn.record(events.MessageUndone(message))
    return [incident.patients[patient_id] for patient_id in patient_ids]


def _digest(reading: Reading) -> str:
    return hashlib.sha256(ascii(reading).encode()).hexdigest()[:16]
