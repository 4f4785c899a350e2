"""Taking a message back. It stays in the log, and the state is folded again without it."""

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.rules import notices, post
from gateway.incident.rules.change import Change
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Urgency

_UNDOABLE = (
    events.PatientEvent,
    events.SizeUpChanged,
    events.HeadsCounted,
    events.ResourceRequested,
)


def undo(turn: Turn) -> None:
    incident = turn.incident
    said = incident.last_said.get(turn.speaker.name, [])
    message = next((m for m in reversed(said) if m not in incident.undone), None)
    if message is None:
        raise Refused("nothing_to_undo")
    if not can_take_back(incident.said[message]):
        raise Refused("cannot_undo")
    changes = take_back(turn, message)
    post.reply(
        turn,
        "patients.undone",
        gone=[turn.view(c.before) for c in changes if c.before and not c.after.counted],
        now=[turn.view(c.after) for c in changes if c.after.counted],
        size=None if changes else incident.size,
    )


def can_take_back(said: list[Record]) -> bool:
    return bool(said) and all(isinstance(record.event, _UNDOABLE) for record in said)


def take_back(turn: Turn, message: int) -> list[Change]:
    incident = turn.incident
    before = [incident.patients[patient_id] for patient_id in incident.patients_in(message)]
    for patient in before:
        turn.touch(patient.id)
    for request in incident.resources.requests.values():
        if request.message == message:
            if notice := incident.notices.open.get(request.notice or 0):
                notices.close(turn, notice)
            data = {"count": request.count, "what": request.what, "by": turn.speaker.name}
            post.tell_dispatch(turn, "resources.request_withdrawn", Urgency.PROMPT, **data)
    turn.changes.correcting = True
    turn.record(events.MessageUndone(message))
    return [Change(was if was.counted else None, incident.patients[was.id]) for was in before]
