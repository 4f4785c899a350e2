"""Keeping what cannot be applied yet, where dispatch can see it."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta

from gateway.incident import describe, events
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import NotYetSeen, Refused, Turn
from gateway.incident.state.people import Hold
from gateway.outbound import Urgency
from parsers import commands
from parsers.commands import Command

OVERTAKING = timedelta(minutes=2)  # how long a correction waits for what it corrects
KEPT = timedelta(hours=12)


def keep(
    turn: Turn,
    reason: events.HoldReason,
    *,
    command: Command | None = None,
    untagged: commands.Untagged | None = None,
    awaits: str | None = None,
) -> None:
    assert turn.text is not None
    site_wide, hold = turn.within(None), turn.next_seq
    site_wide.set_timer("hold", OVERTAKING if awaits else KEPT, hold)
    if is_red(command or untagged) and not awaits:
        site_wide.set_timer("held_red", timedelta(seconds=turn.site.timers.ack_seconds), hold)
    turn.record(events.MessageHeld(reason, turn.text, turn.said_at, command, untagged, awaits))


def is_red(said: Command | commands.Untagged | None) -> bool:
    return getattr(said, "color", None) == "red"


def urgency_of(said: Command | commands.Untagged) -> Urgency:
    """Of the question that holds it up."""
    return Urgency.RED if is_red(said) else Urgency.PROMPT


def until_seen(turn: Turn, command: Command, name: str) -> None:
    keep(turn, "not_yet_seen", command=command, awaits=name)
    post.ask(turn, "holds.not_yet_seen", name=name, command=command.kind)


def for_each_tag(
    turn: Turn, said: commands.Mark | commands.Move | commands.Load, act: Callable[[str], None]
) -> None:
    """One tag that is refused, or must wait, does not sink the others."""
    for tag in said.tags:
        try:
            act(tag)
        except NotYetSeen:
            until_seen(turn, replace(said, tags=(tag,)), tag)
        except Refused as refusal:
            post.refuse(turn, refusal)


def until_incident_chosen(turn: Turn, command: Command, names: list[str]) -> None:
    assert turn.text is not None
    asked = any(hold.message == turn.message for hold in turn.world.people.holds("which_incident"))
    keep(turn, "which_incident", command=command)
    if not asked:
        urgency = urgency_of(command)
        post.answer(turn, News("holds.which_incident", {"names": names}, urgency))
        text = describe.excerpt(turn.text.body)
        post.tell_dispatch(turn, "holds.incident_unknown", urgency, by=turn.speaker.name, text=text)


def asked_which_incident(turn: Turn) -> bool:
    held = turn.world.people.holds("which_incident")
    return any(turn.speaker.name in (hold.person, hold.entered_by) for hold in held)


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
    speaker = audiences.known_as(turn, hold.person)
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
