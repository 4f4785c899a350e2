"""News from the carriers: a dead address, a group that moved, a link that is down."""

from gateway import inbound
from gateway.addresses import Address, Medium, medium_of, value_of
from gateway.incident import events
from gateway.incident.rules.telling import audiences, ladder, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.outbound import Urgency
from gateway.site.members import Member

_OF_THE_ADDRESS = ("opted_out", "bad_address", "unreachable")


def undelivered(turn: Turn, failure: inbound.Undelivered) -> None:
    if medium_of(failure.address) is Medium.VOICE:
        _call_missed(turn, failure)
        return
    member = audiences.known_as(turn, failure.person)
    if member and failure.reason in _OF_THE_ADDRESS:
        _mark(turn, member, failure.address, failure.reason)
    elif member and failure.reason == "bad_text" and member.role != "dispatch":
        news = News(
            "carriers.refused_text",
            {"person": member.name},
            Urgency.PROMPT,
            f"refused {member.name}",
        )
        post.tell(turn, audiences.dispatch(turn), news)
    for incident_id, number in failure.notices:
        incident = turn.world.incidents.get(incident_id)
        notice = incident.notices.open.get(number) if incident else None
        if notice and failure.address in notice.addresses:
            ladder.climb(turn.within(incident), notice)


def _call_missed(turn: Turn, failure: inbound.Undelivered) -> None:
    """Where the call was all that a step had left, there is nothing to wait for."""
    if failure.reason == "unknown":
        return  # it may be ringing
    turn.conclude(events.CallEnded(failure.person, taken=False))
    dead = {failure.address, *turn.world.people.unreachable}
    for incident in turn.world.incidents.values():
        for notice in list(incident.notices.open.values()):
            if failure.address in notice.addresses and dead.issuperset(notice.addresses):
                ladder.climb(turn.within(incident), notice)


def consent_changed(turn: Turn, consent: inbound.ConsentChanged) -> None:
    member = audiences.member_at(turn.world, turn.site, consent.address)
    if member is None:
        return
    turn.outcome.person = member.name
    # The carrier keeps YES for opting in, but they may have meant it for a notice.
    meant_as_answer = consent.reachable and consent.address not in turn.world.people.unreachable
    if meant_as_answer and (yours := notices.open_numbers(turn.world, member)):
        news = News("refusals.which_notice", {"yours": yours}, Urgency.PROMPT)
        post.send(turn, member.name, (consent.address,), news)
    _mark(turn, member, consent.address, None if consent.reachable else "opted_out")


def heard_from(turn: Turn, address: Address) -> None:
    """It works after all. But one who has opted out of SMS can still text us, and hear nothing."""
    known = turn.world.people.unreachable.get(address)
    if known and (known.problem != "opted_out" or medium_of(address) is not Medium.SMS):
        _mark(turn, turn.speaker, address, None)


def group_moved(turn: Turn, move: inbound.GroupMoved) -> None:
    if turn.world.people.moved.get(move.old) != move.new:
        turn.conclude(events.GroupRenumbered(move.old, move.new))


def channel_changed(turn: Turn, change: inbound.ChannelChanged) -> None:
    data = {"channel": change.channel, "problem": change.problem}
    news = News("carriers.channel", data, Urgency.PROMPT, f"channel {change.channel}")
    for member in audiences.dispatch(turn):
        routes = audiences.routes(turn, member)
        if change.problem:
            routes = tuple(sorted(routes, key=lambda route: medium_of(route) == change.medium))
        post.send(turn, member.name, routes, news)


def _mark(turn: Turn, member: Member, address: Address, problem: str | None) -> None:
    known = turn.world.people.unreachable.get(address)
    if (known.problem if known else None) == problem:
        return
    turn.conclude(events.ReachChanged(address, member.name, problem))
    data = {
        "person": member.name,
        "medium": str(medium_of(address)),
        "address": value_of(address),
        "problem": problem,
    }
    news = News("carriers.reach", data, Urgency.PROMPT, f"reach {address}", private=True)
    working = turn.world.people.unreachable
    others = [
        m
        for m in audiences.everyone_in(turn, audiences.DISPATCH)
        if not set(audiences.routes(turn, m)) <= set(working)
    ]
    first = [m for m in audiences.dispatch(turn) if m in others]
    post.tell(turn, first or others, news)
