"""Taking a message back. It stays in the log, and the state is folded again without it."""

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.rules.change import Change
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Urgency

_SIZING = (events.SizeUpChanged, events.HeadsCounted)
_UNDOABLE = (events.PatientEvent, events.ResourceRequested, *_SIZING)


def withdraw_waiting(turn: Turn) -> bool:
    """If the sender's last text is held, or waits for their OK, that is what UNDO takes back."""
    last, name = turn.presence.idle_message, turn.speaker.name
    if any(max(i.last_said.get(name, [0])) > last for i in turn.world.incidents.values()):
        return False
    held = [
        hold for hold in turn.world.people.holds() if (hold.message, hold.person) == (last, name)
    ]
    asked = [
        (incident, notice)
        for incident, notice in notices.open_for(turn.world, turn.speaker)
        if notice.raised.purpose == "question" and notice.message == last
    ]
    for hold in held:
        turn.conclude(events.HoldEnded(hold.id))
    for incident, notice in asked:
        notices.close(turn.within(incident), notice)
    if held or asked:
        post.reply(turn, "patients.withdrawn")
    return bool(held or asked)


def undo(turn: Turn) -> None:
    incident = turn.incident
    said = incident.last_said.get(turn.speaker.name, [])
    message = next((m for m in reversed(said) if m not in incident.undone), 0)
    if message <= turn.presence.idle_message:
        raise Refused("nothing_to_undo", dispatch=turn.speaker.role == "dispatch")
    if not can_take_back(incident.said[message]):
        raise Refused("cannot_undo")
    before = turn.scene()
    changes = take_back(turn, message)
    gone = [turn.view(c.before) for c in changes if c.before and not c.after.counted]
    now = [turn.view(c.after) for c in changes if c.after.counted]
    post.reply(turn, "patients.undone", gone=gone, now=now)
    if any(isinstance(record.event, _SIZING) for record in incident.said[message]):
        scene = turn.scene()
        changed = [name for name in vars(incident.size_up) if before.get(name) != scene.get(name)]
        news = News("scene.size_up_undone", {"scene": scene, "changed": changed}, Urgency.PROMPT)
        post.answer(turn, news)
        post.tell_others(turn, audiences.dispatch(turn) + audiences.control(turn), news)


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
