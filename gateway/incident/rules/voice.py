"""Phoning someone who has not answered. One call covers all that is open for them."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import islice
from typing import Any

from gateway.addresses import Address, Medium, medium_of, value_of
from gateway.inbound import KeyPressed
from gateway.incident import describe, events
from gateway.incident.rules import audiences, post
from gateway.incident.rules.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Incident, Notice
from gateway.incident.world import World
from gateway.outbound import Urgency
from gateway.site.members import Member
from gateway.site.site import Site

BETWEEN_CALLS = timedelta(minutes=5)
READ_IN_ONE_CALL = 5


def phone(turn: Turn, member: Member, notice: Notice) -> list[Address]:
    """Returns the number that was called, now or a moment ago."""
    numbers = [
        value_of(address) for address in member.addresses if medium_of(address) is Medium.SMS
    ]
    if not numbers or Medium.VOICE not in turn.site.media:
        return []
    address = Medium.VOICE.address(numbers[0])
    phoned_at = turn.world.people[member.name].phoned_at
    if phoned_at is None or turn.now - phoned_at >= BETWEEN_CALLS:
        if not turn.incident.drill:  # a drill's call must not stand in for a real one
            turn.conclude(events.SenderPhoned(member.name))
        elif not _drill_may_phone(turn, member):
            return [address]
        urgency = Urgency(notice.raised.urgency)
        post.send(turn, member.name, (address,), News("voice.greeting", {}, urgency, "call"))
    return [address]


def _drill_may_phone(turn: Turn, member: Member) -> bool:
    about = f"phoned {member.name}"
    last = turn.incident.reminded.get(about)
    if last and turn.now - last < BETWEEN_CALLS:
        return False
    turn.conclude(events.ReminderGiven(about))
    return True


def key_pressed(turn: Turn, press: KeyPressed) -> None:
    """A person has it, so nothing climbs further. What is proposed still wants accepting."""
    member = audiences.member_at(turn.world, turn.site, _as_sms(press.sender))
    if member is None:
        return
    turn.outcome.person = member.name
    for incident, notice in list(_open_for(turn.world, member)):
        if not notice.heard_by:
            turn.but(sender=member, scope=incident).record(events.NoticeHeard(notice.number))


def call_script(world: World, site: Site, callee: Address) -> dict[str, Any]:
    member = audiences.member_at(world, site, _as_sms(callee))
    waiting = list(_open_for(world, member)) if member else []
    waiting.sort(key=lambda pair: (pair[0].drill, pair[1].raised.urgency, pair[1].number))
    read = list(islice(waiting, READ_IN_ONE_CALL))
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


def _open_for(world: World, member: Member) -> Iterator[tuple[Incident, Notice]]:
    for incident in world.incidents.values():
        for notice in incident.notices.open.values():
            if notice.raised.purpose != "question" and audiences.may_answer(member, notice):
                yield incident, notice


def _as_sms(address: Address) -> Address:
    return Medium.SMS.address(value_of(address))
