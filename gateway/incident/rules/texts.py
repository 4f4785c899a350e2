"""A text's way through: who sent it, how it reads, each command, and what had waited for it."""

from datetime import timedelta

from gateway.addresses import Medium, medium_of
from gateway.inbound import Text
from gateway.incident import events
from gateway.incident.rules import orders, releases, routing
from gateway.incident.rules.evacuation import arrivals
from gateway.incident.rules.patients import edits, untagged
from gateway.incident.rules.senders import (
    link_test,
    membership,
    replies,
    strangers,
    unreadable,
)
from gateway.incident.rules.telling import audiences, carriers, post
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state.people import Hold
from gateway.site.members import Member
from parsers import Problem, Reading, commands, parse

_CARRIER_TICK = timedelta(seconds=1)  # carriers give whole seconds
_ONLY_ASK = ("undo", "status", "find", "next", "script", "checklist", "board", "help")


def receive(turn: Turn, text: Text) -> Turn:
    """Returns the turn as its speaker's, who need not be told what they have just said."""
    said_at = min(turn.said_at, text.sent_at + _CARRIER_TICK) if text.sent_at else turn.said_at
    turn = turn.but(text=text, said_at=said_at)
    if member := audiences.member_at(turn.world, turn.site, text.sender):
        turn.outcome.person = member.name
        turn = _from_member(turn.but(sender=member), text)
    else:
        _replay(turn, strangers.knock(turn, text))
    releases.release_holds(turn)
    return turn


def _from_member(turn: Turn, text: Text) -> Turn:
    if text.own_phone:
        post.reply(turn, "people.already_known", name=turn.speaker.name)
        return turn
    reading = parse(text.body, turn.site.vocabulary)
    carriers.heard_from(turn, text.sender)
    if link_test.answer(turn, text):
        return turn
    try:
        turn = _in_whose_name(turn, reading)
        turn = _as_marked(turn, reading)
    except Refused as refusal:
        post.refuse(turn, refusal)
        return turn
    _note_where(turn, text)
    edited = edits.take_back_original(turn, text.ref, reading) if text.edited and text.ref else turn
    if edited is None:
        return turn
    _act(edited, text, replies.in_context(edited, text, reading))
    _note_if_idle(edited, reading)
    if text.ref:
        edits.remember(edited, text.ref, reading)
    return edited


def _act(turn: Turn, text: Text, reading: Reading) -> None:
    understood = reading.commands or any(problem.untagged for problem in reading.problems)
    if not understood:
        unreadable.answer(turn.within(membership.own_drill(turn)), text, reading.problems)
        return
    unreadable.readable_again(turn)
    for command in arrivals.as_walk_ins(turn, reading.commands):
        if isinstance(command, commands.Admit):
            _admit(turn, command)
        else:
            orders.carry_out(turn, command)
    _ask(turn.within(membership.own_drill(turn)), reading.problems)


def _ask(turn: Turn, problems: tuple[Problem, ...]) -> None:
    for problem in problems:
        if problem.untagged and turn.speaker.role in orders.SCENE:
            untagged.keep(turn, problem.untagged)
        else:
            unreadable.ask_about(turn, problem)


def _admit(turn: Turn, command: commands.Admit) -> None:
    try:
        orders.check_sender(turn, command, orders.DISPATCH)
        _replay(turn, strangers.admit(turn, command))
    except Refused as refusal:
        post.refuse(turn, refusal)


def _replay(turn: Turn, held: list[Hold]) -> None:
    """A stranger has been let in, so what they sent before now counts."""
    for hold in held:
        text = hold.held.text
        guest = audiences.member_at(turn.world, turn.site, text.sender)
        if guest:
            differences = {"text": text, "message": hold.message, "said_at": hold.held.said_at}
            _from_member(turn.but(sender=guest, entered_by=None, scope=None, **differences), text)


def _in_whose_name(turn: Turn, reading: Reading) -> Turn:
    unit = reading.relayed_from
    if unit is None:
        return turn
    assert turn.text is not None
    if turn.speaker.role != "dispatch" or medium_of(turn.text.sender) is Medium.APRS:
        raise Refused(
            "not_your_role", command="from", roles=orders.DISPATCH, role=turn.speaker.role
        )
    crew: list[Member] = [m for m in turn.site.roster.crew_of(unit) if m.role == "field"]
    relayed = turn.but(
        sender=crew[0] if crew else audiences.on_voice_radio(unit), entered_by=turn.speaker
    )
    # A dispatcher in a drill hears the drill's traffic.
    drill = membership.own_drill(turn)
    if drill and membership.current(relayed, relayed.speaker.name) is None:
        membership.enter(relayed.within(drill), relayed.speaker.name)
    return relayed


def _as_marked(turn: Turn, reading: Reading) -> Turn:
    """What says DRILL must never land in a real incident, nor open one."""
    if not reading.drill or membership.own_drill(turn):
        return turn
    drills = [incident for incident in turn.world.open_incidents if incident.drill]
    drills = (
        drills or [incident for incident in turn.world.incidents.values() if incident.drill][-1:]
    )
    known = [orders.ORDERS.get(command.kind) for command in reading.commands]
    reports = any(order is None or order.scope is routing.Scope.REPORT for order in known)
    reports |= any(problem.untagged for problem in reading.problems)
    if not reports and all(command.kind in ("ok", "join", "help") for command in reading.commands):
        return turn
    if not reports and turn.speaker.role != "field" and len(drills) == 1:
        return turn.but(said_of=drills[0])
    raise Refused("not_in_a_drill", drills=[drill.name for drill in drills if drill.open])


def _note_if_idle(turn: Turn, reading: Reading) -> None:
    asks_only = all(command.kind in _ONLY_ASK for command in reading.commands)
    if (asks_only and not reading.problems) or turn.changes.repeats_last:
        return
    if not any(turn.message in incident.said for incident in turn.touched):
        turn.conclude(events.TextChangedNothing(turn.speaker.name))
    if turn.entered_by:
        turn.conclude(events.TextChangedNothing(turn.entered_by.name))


def _note_where(turn: Turn, text: Text) -> None:
    presence = turn.presence
    relayed_by = turn.entered_by.name if turn.entered_by else None
    address = None if relayed_by else text.group or text.sender
    if address and medium_of(address) in (Medium.BOARD, Medium.VOICE):
        return
    stale = presence.active_at is None or turn.now - presence.active_at > audiences.LATELY / 2
    if stale or (presence.address, presence.relayed_by) != (address, relayed_by):
        turn.record(events.SenderHeard(address))
