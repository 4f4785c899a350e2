"""Who a name in a transcript is, what passes on their phone, and which notices are open on it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Self

from gateway.addresses import Address, Medium, medium_of, value_of
from gateway.incident.world import World
from gateway.names import suggestion
from gateway.simulation import Sent
from gateway.site.cells import BadCell, phone_number
from gateway.site.members import Member
from gateway.site.site import Site

_WANTS_ANSWER = re.compile(r"\bOK (\d+)")


@dataclass(frozen=True)
class Person:
    name: str
    address: Address  # where they text from


@dataclass(frozen=True, kw_only=True)
class Exchange:
    """One message between a person and the gateway."""

    at: datetime
    name: str
    address: Address
    text: str
    theirs: bool  # they sent it

    @classmethod
    def of(cls, site: Site, address: Address, text: str, at: datetime, *, theirs: bool) -> Self:
        return cls(at=at, name=name_at(site, address), address=address, text=text, theirs=theirs)


def person_called(site: Site, name: str) -> Person:
    """By name on the roster, then by unit, hospital or role. A number may be a stranger's."""
    if member := _members(site).get(" ".join(name.casefold().split())):
        return _person_of(site, member)
    try:
        address = Medium.SMS.address(phone_number(name, site.settings.phone_region))
    except BadCell:
        names = (member.name for member in site.roster)
        raise LookupError(f'"{name}" is not on the roster. {suggestion(name, names)}') from None
    return Person(name_at(site, address), address)


def _person_of(site: Site, member: Member) -> Person:
    own = (address for address in member.addresses if site.roster.at(address))  # and no group
    usable = (address for address in own if medium_of(address) in site.media)
    return Person(member.name, next(usable, Medium.BOARD.address(member.name)))


def name_at(site: Site, address: Address) -> str:
    member = site.roster.at(address)
    return member.name if member else value_of(address)


def open_notices(site: Site, world: World, sent: Sequence[Sent], name: str) -> dict[int, str]:
    """The notices that this person has been sent and nobody has answered, with their words."""
    still_open = {number for each in world.incidents.values() for number in each.notices.open}
    theirs = {to for to in {message.to for message in sent} if name_at(site, to) == name}
    found: dict[int, str] = {}
    for message in (each for each in sent if each.to in theirs):
        for line in message.text.split("\n"):
            for number in still_open.intersection(map(int, _WANTS_ANSWER.findall(line))):
                found[number] = f"{found.get(number, '')} {line}".strip()
    return dict(sorted(found.items()))


def _members(site: Site) -> dict[str, Member]:
    known = {" ".join(member.name.casefold().split()): member for member in site.roster}
    for member in sorted(site.roster, key=lambda member: member.order):
        controls = member.role == "hospital" and member.facility == site.settings.control[0]
        for word in (member.unit, member.facility, member.role, controls and "control"):
            if word:
                known.setdefault(word.casefold(), member)
    return known
