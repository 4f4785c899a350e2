"""The people on the roster."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from gateway.addresses import Address, Medium, is_group, medium_of, value_of

Role = Literal["field", "hospital", "dispatch", "official"]


@dataclass(frozen=True, kw_only=True)
class Member:
    name: str  # unique on a roster, and the member's identity in the log
    role: Role
    addresses: tuple[Address, ...]  # in the order in which to try them
    unit: str | None = None
    facility: str | None = None
    order: int = 1
    office: str | None = None  # an official's, such as "medical director"


class Roster:
    def __init__(self, members: Iterable[Member]) -> None:
        self._by_name = {member.name: member for member in members}
        self._by_address = {address: member for member in self for address in member.addresses}
        self._by_post: dict[tuple[Role, str | None], list[Member]] = defaultdict(list)
        self._by_unit: dict[str | None, list[Member]] = defaultdict(list)
        for member in self:
            facility = member.facility if member.role == "hospital" else None
            self._by_post[member.role, facility].append(member)
            self._by_unit[member.unit].append(member)

    def __iter__(self) -> Iterator[Member]:
        return iter(self._by_name.values())

    def __len__(self) -> int:
        return len(self._by_name)

    def named(self, name: str) -> Member | None:
        return self._by_name.get(name)

    def called(self, typed: str) -> Member | None:
        """By a name as someone types it. Letter case and spaces may differ, but nothing else."""
        wanted = typed.casefold().split()
        return next((member for member in self if member.name.casefold().split() == wanted), None)

    def at(self, address: Address) -> Member | None:
        """Who speaks from this address. A group is told things, but speaks for nobody."""
        if is_group(address):
            return None
        match medium_of(address):
            case Medium.BOARD:
                return self.named(value_of(address))
            case Medium.VOICE:
                return self._by_address.get(Medium.SMS.address(value_of(address)))
            case _:
                return self._by_address.get(address)

    def serving(self, role: Role, facility: str | None = None) -> Sequence[Member]:
        return self._by_post.get((role, facility), ())

    def crew_of(self, unit: str) -> Sequence[Member]:
        return self._by_unit.get(unit, ())
