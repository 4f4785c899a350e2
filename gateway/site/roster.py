"""Reads the roster. One bad row refuses the whole file, so that nobody is left out unseen."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar, get_args

from gateway.addresses import Address, Medium, value_of
from gateway.errors import SetupError
from gateway.files.mistakes import mistakes_in
from gateway.names import bare, suggestion
from gateway.site import cells
from gateway.site.members import Member, Role, Roster
from gateway.site.settings import Settings
from gateway.site.sheets import read_rows
from parsers.normalise import normalise
from parsers.tokens import tokenise
from parsers.units import Units

T = TypeVar("T")
Cells = Mapping[str, str]
Rows = Sequence[tuple[int, Cells]]  # each with its number

_MOST_MISTAKES = 10
_ROLES: dict[str, Role] = {role: role for role in get_args(Role)} | {"dispatcher": "dispatch"}


def read_roster(settings: Settings) -> Roster:
    return roster_of(roster_rows(settings), settings)


def roster_rows(settings: Settings) -> Rows:
    with mistakes_in(settings.roster):
        return read_rows(settings.roster)


def roster_of(rows: Rows, settings: Settings) -> Roster:
    path, reader = settings.roster, _Reader(settings)
    mistakes = []
    for number, row in rows:
        try:
            reader.add(number, row)
        except cells.BadCell as bad:
            mistakes.append(f"{path}: row {number}: {bad}")
    if more := mistakes[_MOST_MISTAKES:]:
        mistakes[_MOST_MISTAKES:] = [f"{path}: and {len(more):,} more rows."]
    if mistakes:
        raise SetupError("\n".join(mistakes))
    if not reader.members:
        raise SetupError(f"{path}: nobody is listed. Add a row for each person below the header.")
    return Roster(_with_unique_names(reader.members))


class _Reader:
    def __init__(self, settings: Settings) -> None:
        self.members: list[Member] = []
        self._region = settings.phone_region
        self._owners: dict[Address, tuple[int, Member]] = {}
        self._hospitals = [place.id for place in settings.facility if place.kind == "hospital"]
        self._facilities = {
            bare(word): place.id
            for place in settings.facility
            for word in (place.id, place.name or place.id, *place.aliases)
        }
        self._units = Units({unit.id: unit.aliases for unit in settings.unit})

    def add(self, number: int, row: Cells) -> None:
        member = self._member(row)
        for address in member.addresses:
            first_row, owner = self._owners.setdefault(address, (number, member))
            if owner != member:
                raise cells.BadCell(
                    f"{value_of(address)} is also {owner.name}'s, in row {first_row}. "
                    "A text from it must be one member's: keep it in one row."
                )
        if first_row == number:  # else it is the same row, pasted twice
            self.members.append(member)

    def _member(self, row: Cells) -> Member:
        name, role = _name(row), _role(row)
        return Member(
            name=name,
            role=role,
            addresses=self._addresses(row),
            unit=_cell(row, "unit", self._unit) or None,
            facility=self._facility(row.get("facility"), role),
            order=_cell(row, "order", cells.order) or 1,
            office=_cell(row, "office", str.lower),
        )

    def _addresses(self, row: Cells) -> tuple[Address, ...]:
        phones = _cell(row, "phone", lambda text: cells.phone_numbers(text, self._region)) or []
        given = [
            *((Medium.SMS, phone) for phone in phones),
            (Medium.TELEGRAM, _cell(row, "telegram", cells.telegram_id)),
            (Medium.APRS, _cell(row, "aprs", cells.callsign)),
            (Medium.MESH, _cell(row, "meshtastic", cells.mesh_node)),
        ]
        addresses = dict.fromkeys(medium.address(value) for medium, value in given if value)
        if not addresses:
            raise cells.BadCell("has no address. Fill in phone, telegram, aprs or meshtastic.")
        return tuple(addresses)

    def _unit(self, text: str) -> str:
        """The ID that the same words would have in a text, listed or not."""
        line = tokenise(normalise(cells.unit(text)))
        mention = self._units.read(line, 0)
        return mention.id if mention and mention.end == len(line) else line.typed().upper()

    def _facility(self, text: str | None, role: Role) -> str | None:
        facility = self._facilities.get(bare(text or ""))
        if facility or role != "hospital":
            return facility
        if not text and len(self._hospitals) == 1:
            return self._hospitals[0]
        problem = f'"{text}" is not in the site file' if text else "is needed for hospital staff"
        choices = dict.fromkeys(self._facilities.values())
        raise cells.BadCell(f"facility {problem}. {suggestion(text or '', choices)}")


def _cell(row: Cells, column: str, read: Callable[[str], T]) -> T | None:
    try:
        return read(row[column]) if column in row else None
    except cells.BadCell as bad:
        raise cells.BadCell(f'{column} "{row[column]}" {bad}') from None


def _name(row: Cells) -> str:
    name = row.get("name") or f"{row.get('first name', '')} {row.get('last name', '')}".strip()
    if not name:
        raise cells.BadCell("has no name. Give a person's, or a post's such as Medic 305.")
    return name


def _role(row: Cells) -> Role:
    word = row.get("role", "")
    if role := _ROLES.get(bare(word).removesuffix("s")):
        return role
    problem = f'role "{word}" is not known' if word else "has no role"
    raise cells.BadCell(f"{problem}. {suggestion(word, get_args(Role))}")


def _with_unique_names(members: Sequence[Member]) -> Iterator[Member]:
    """The second Dispatch becomes "Dispatch (2)", unless someone is called that."""
    taken = {member.name.casefold() for member in members}
    last_number: dict[str, int] = {}
    for member in members:
        key = member.name.casefold()
        if key not in last_number:
            last_number[key] = 1
            yield member
            continue
        while True:
            last_number[key] += 1
            name = f"{member.name} ({last_number[key]})"
            if name.casefold() not in taken:
                break
        yield replace(member, name=name)
