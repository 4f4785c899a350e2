"""Who is meant by "dispatch", "the crew" or "command", and where each is best reached."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from sys import intern

from gateway.addresses import Address, is_group, medium_of
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Notice, Patient
from gateway.incident.world import World
from gateway.site.members import Member
from gateway.site.site import Site

DISPATCH = "dispatch"
LATELY = timedelta(hours=4)  # after which where someone last spoke is no guide
STANDING_IN = timedelta(minutes=30)  # how long a deputy who has spoken is told things first too


def facility_party(facility: str) -> str:
    return intern(f"facility:{facility}")  # one copy, for all its notices


def person_party(name: str) -> str:
    return f"person:{name}"


def party_name(party: str) -> str:
    return party.partition(":")[2] or party


def parties_of(member: Member) -> set[str]:
    parties = {person_party(member.name)}
    if member.role == "dispatch":
        parties.add(DISPATCH)
    if member.role == "hospital" and member.facility:
        parties.add(facility_party(member.facility))
    return parties


def may_answer(member: Member, notice: Notice) -> bool:
    return not parties_of(member).isdisjoint(notice.reached)


def member_at(world: World, site: Site, address: Address) -> Member | None:
    rostered = site.roster.at(address) or site.roster.at(world.people.links.get(address, address))
    return rostered or world.people.guests.get(address)


def named(turn: Turn, names: Iterable[str | None]) -> list[Member]:
    """Those of them who are still known, once each."""
    found = (known_as(turn, name) for name in dict.fromkeys(names))
    return [member for member in found if member]


def known_as(turn: Turn, name: str | None) -> Member | None:
    if not name:
        return None
    if member := turn.site.roster.named(name):
        return member
    guest = next((g for g in turn.world.people.guests.values() if g.name == name), None)
    return guest or (on_voice_radio(name) if turn.world.people[name].relayed_by else None)


def on_voice_radio(unit: str) -> Member:
    """A unit that the roster lacks, known only through dispatch."""
    return Member(name=unit, role="field", addresses=(), unit=unit)


def everyone_in(turn: Turn, party: str) -> Sequence[Member]:
    sort, _, name = party.partition(":")
    if sort == "person":
        return named(turn, [name])
    if sort == "facility":
        return turn.site.roster.serving("hospital", name)
    return turn.site.roster.serving("dispatch")


def first_in(turn: Turn, party: str) -> list[Member]:
    members = everyone_in(turn, party)
    first = min((member.order for member in members), default=1)
    return [m for m in members if m.order == first or _active(turn, m, STANDING_IN)]


def dispatch(turn: Turn) -> list[Member]:
    return first_in(turn, DISPATCH)


def hospital(turn: Turn, facility: str) -> list[Member]:
    return first_in(turn, facility_party(facility))


def hospitals(turn: Turn, facilities: Iterable[str]) -> list[Member]:
    return [member for name in dict.fromkeys(facilities) for member in hospital(turn, name)]


def control(turn: Turn) -> list[Member]:
    return hospital(turn, turn.incident.hospitals.control)


def crew(turn: Turn, unit: str, patients: Iterable[Patient] = ()) -> list[Member]:
    """The unit's own people, and whoever loaded these patients on it."""
    names: list[str | None] = [member.name for member in turn.site.roster.crew_of(unit)]
    return named(turn, [*names, unit, *(patient.loaded_by for patient in patients)])


def command(turn: Turn) -> list[Member]:
    """The holders of command positions; until there are any, whoever began the incident."""
    incident = turn.incident
    holders = [incident.staff.holder(post.id) for post in turn.site.plan.position if post.command]
    return named(turn, holders) or named(turn, [incident.declared_by or incident.opened_by])


def assigner(turn: Turn) -> Member | None:
    """Whoever in the field assigns hospitals, where the plan has such a position and it is held."""
    holder = turn.incident.staff.holder(turn.site.plan.transport.assigned_by)
    return known_as(turn, holder)


def field(turn: Turn) -> list[Member]:
    """Everyone on the scene or on the way to it."""
    incident = turn.incident
    units = [unit.unit for unit in incident.resources.units.values() if unit.responding]
    crews = [member.name for unit in units for member in crew(turn, unit)]
    names = [*turn.world.people.working(incident.id), *incident.staff.present, *crews]
    return [member for member in named(turn, names) if member.role == "field"]


def alerted_hospitals(turn: Turn) -> list[Member]:
    incident = turn.incident
    alerted = [name for name, known in incident.hospitals.known.items() if known.alerted_at]
    return hospitals(turn, [*alerted, *incident.patients.by_destination])


def besides_speaker(turn: Turn, members: Iterable[Member]) -> list[Member]:
    present = {member.name for member in (turn.sender, turn.entered_by) if member}
    return [member for member in members if member.name not in present]


def relay_for(turn: Turn, member: Member) -> Member | None:
    """The dispatcher who reads to them, if they last spoke on voice radio."""
    relayed_by = turn.world.people[member.name].relayed_by
    if relayed_by and (_active(turn, member, LATELY) or not member.addresses):
        return turn.site.roster.named(relayed_by) or next(iter(dispatch(turn)), None)
    return None


def routes(turn: Turn, member: Member) -> tuple[Address, ...]:
    """Where they last spoke, then their other addresses, and last those known not to work."""
    people = turn.world.people
    own = list(member.addresses)
    if people.links:
        own += [new for new, old in people.links.items() if old in member.addresses]
    last = people[member.name].address
    if last and (last in own or is_group(last)) and _active(turn, member, LATELY):
        own.insert(0, last)
    current = dict.fromkeys(people.moved.get(address, address) for address in own)
    usable = [address for address in current if medium_of(address) in turn.site.media]
    usable.sort(key=people.unreachable.__contains__)
    return tuple(usable)


def _active(turn: Turn, member: Member, within: timedelta) -> bool:
    active_at: datetime | None = turn.world.people[member.name].active_at
    return active_at is not None and turn.now - active_at < within
