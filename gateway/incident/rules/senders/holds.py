"""Keeping what cannot be applied yet, where dispatch can see it."""

from datetime import timedelta
from typing import Any

from gateway.incident import describe, events
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state.people import Hold
from gateway.outbound import Urgency
from parsers.commands import Command

OVERTAKING = timedelta(minutes=2)  # how long a correction waits for what it corrects
KEPT = timedelta(hours=12)


def keep(turn: Turn, reason: Any, lasting: timedelta = KEPT, **what: Any) -> None:
    assert turn.text is not None
    turn.within(None).set_timer("hold", lasting, turn.next_seq)
    if (
        getattr(what.get("command") or what.get("untagged"), "color", None) == "red"
        and lasting == KEPT
    ):
        patience = timedelta(seconds=turn.site.timers.ack_seconds)
        turn.within(None).set_timer("held_red", patience, turn.next_seq)
    turn.record(events.MessageHeld(reason, turn.text, turn.said_at, **what))


def until_seen(turn: Turn, command: Command, name: str) -> None:
    keep(turn, "not_yet_seen", OVERTAKING, command=command, awaits=name)
    post.ask(turn, "holds.not_yet_seen", name=name, command=command.kind)


def until_incident_chosen(turn: Turn, command: Command, names: list[str]) -> None:
    assert turn.text is not None
    asked = any(hold.message == turn.message for hold in turn.world.people.holds("which_incident"))
    keep(turn, "which_incident", command=command)
    if not asked:
        urgency = Urgency.RED if getattr(command, "color", None) == "red" else Urgency.PROMPT
        post.ask(turn, "holds.which_incident", names=names)
        text = describe.excerpt(turn.text.body)
        post.tell_dispatch(turn, "holds.incident_unknown", urgency, by=turn.speaker.name, text=text)


def asked_which_incident(turn: Turn) -> bool:
    held = turn.world.people.holds("which_incident")
    return any(hold.person == turn.speaker.name for hold in held)


def chase(turn: Turn, subject: str) -> None:
    """A red is still held, so those who would have heard of it hear now."""
    hold = turn.world.people.hold(int(subject))
    if hold is None:
        return
    own = turn.world.incidents.get(turn.world.people[hold.person or ""].incident or 0)
    incidents = [own] if own else [i for i in turn.world.open_incidents if not i.drill]
    told = [*audiences.named(turn, [hold.person]), *audiences.everyone_in(turn, audiences.DISPATCH)]
    told += audiences.hospitals(turn, (incident.hospitals.control for incident in incidents))
    text = describe.excerpt(hold.held.text.body)
    data = {"by": hold.person, "text": text, "reason": hold.held.reason}
    post.tell(turn.within(own), told, News("holds.red_still_held", data, Urgency.RED))


def resumed(turn: Turn, hold: Hold) -> Turn | None:
    """End the hold, and go on as its sender; None if they are no longer a member."""
    turn.conclude(events.HoldEnded(hold.id))
    speaker = next(iter(audiences.named(turn, [hold.person])), None)
    if speaker is None:
        return None
    return turn.but(
        sender=speaker,
        entered_by=turn.site.roster.named(hold.entered_by or ""),
        text=hold.held.text,
        message=hold.message,
        said_at=hold.held.said_at,
        scope=None,
    )


def expire(turn: Turn, subject: str) -> None:
    hold = turn.world.people.hold(int(subject))
    sender = resumed(turn, hold) if hold else None
    if hold and sender and hold.held.reason == "not_yet_seen":
        text = describe.excerpt(hold.held.text.body, 60)
        drill = turn.world.incidents.get(sender.presence.incident or 0)
        post.ask(sender.within(drill), "holds.never_seen", name=hold.held.awaits, text=text)
