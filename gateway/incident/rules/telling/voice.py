"""Phoning someone who has not answered. One call covers all that is open for them."""

from datetime import timedelta
from typing import Any

from gateway.addresses import Address, Medium, medium_of, value_of
from gateway.inbound import KeyPressed
from gateway.incident import describe, events
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Incident, Notice
from gateway.incident.world import World
from gateway.outbound import Urgency
from gateway.site.members import Member
from gateway.site.site import Site

BETWEEN_CALLS = timedelta(minutes=5)
READ_IN_ONE_CALL = 5


def phone(turn: Turn, member: Member, notice: Notice) -> list[Address]:
    """Returns the number, if it is now ringing or they may yet press a key."""
    texted_at = [address for address in member.addresses if medium_of(address) is Medium.SMS]
    if not texted_at or Medium.VOICE not in turn.site.media:
        return []
    address = Medium.VOICE.address(value_of(texted_at[0]))
    last, drill = turn.world.people[member.name].call, turn.incident.drill
    if last and turn.now - last.at < BETWEEN_CALLS and (drill or not last.drill):
        return [] if last.missed else [address]
    turn.conclude(events.CallPlaced(member.name, drill))
    urgency = Urgency(notice.raised.urgency)
    post.send(turn, member.name, (address,), News("voice.greeting", {}, urgency, "call"))
    return [address]


def key_pressed(turn: Turn, press: KeyPressed) -> None:
    """A person has it, so nothing climbs further. What is proposed still wants accepting."""
    member = audiences.member_at(turn.world, turn.site, _as_sms(press.sender))
    if member is None:
        return
    turn.outcome.person = member.name
    turn.conclude(events.CallEnded(member.name, taken=True))
    for incident, notice in _open_for(turn.world, member):
        if not notice.heard_by:
            turn.but(sender=member, scope=incident).record(events.NoticeHeard(notice.number))


def call_script(world: World, site: Site, callee: Address) -> dict[str, Any]:
    member = audiences.member_at(world, site, _as_sms(callee))
    waiting = _open_for(world, member) if member else []
    waiting.sort(key=lambda pair: (pair[0].drill, pair[1].raised.urgency, pair[1].number))
    read = waiting[:READ_IN_ONE_CALL]
    return {
        "notices": [
            {
                "drill": incident.drill,
                "template": notice.raised.template,
                "data": describe.notice(site, incident, notice, incident.records[-1].at),
            }
            for incident, notice in read
        ],
        "more": len(waiting) - len(read),
        "accept": "OK " + " ".join(str(notice.number) for _, notice in read) if read else None,
    }


def _open_for(world: World, member: Member) -> list[tuple[Incident, Notice]]:
    theirs = notices.open_for(world, member)
    return [
        (incident, notice) for incident, notice in theirs if notice.raised.purpose != "question"
    ]


def _as_sms(address: Address) -> Address:
    return Medium.SMS.address(value_of(address))
