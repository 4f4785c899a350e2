"""Which of a roster's columns is which."""

import re
from collections.abc import Sequence

from rapidfuzz import fuzz, process

from gateway.names import bare

# Where a file has several headings for one column, the first listed that a row fills in is read.
_HEADINGS = {
    "name": "name, full name, display name, member name, contact name, member, person, contact",
    "first name": "first name, first, given name",
    "last name": "last name, last, surname, family name",
    "role": "role, roles, member role, user role, type, category",
    "phone": "sms, text, mobile, mobile phone, cell, cell phone, cellular, cellular phone, "
    "phone, telephone, tel, contact phone, contact number, number",
    "telegram": "telegram, telegram user, telegram chat, chat",
    "aprs": "aprs, aprs callsign, aprs call, ham callsign, radio callsign",
    "meshtastic": "meshtastic, meshtastic node, mesh, mesh node, node",
    "unit": "unit, unit name, ambulance, vehicle, apparatus",
    "facility": "facility, facility name, hospital, hospital name",
    "order": "order, call order, escalation order, escalation, priority",
    "office": "office",
}
_COLUMN_OF = {
    bare(heading): column
    for column, headings in _HEADINGS.items()
    for heading in headings.split(",")
}
_RANK = {heading: rank for rank, heading in enumerate(_COLUMN_OF)}
_A_TYPO_AWAY = 85  # percent alike

ADDRESS_COLUMNS = ("phone", "telegram", "aprs", "meshtastic")


class Columns:
    def __init__(self, cells: Sequence[str]) -> None:
        self.cells = cells
        self._places: dict[str, list[int]] = {}
        matches = [(*match, place) for place, cell in enumerate(cells) if (match := _match(cell))]
        for _, heading, place in sorted(matches):
            self._places.setdefault(_COLUMN_OF[heading], []).append(place)

    def __len__(self) -> int:
        return len(self._places)

    @property
    def missing(self) -> list[str]:
        found = self._places.keys()
        needed = {
            "name": found & {"name", "first name", "last name"},
            "role": found & {"role"},
            "phone (or telegram, aprs or meshtastic)": found & set(ADDRESS_COLUMNS),
        }
        return [column for column, present in needed.items() if not present]

    @property
    def repeated(self) -> str | None:
        """A heading that stands over two columns, so that either could be meant."""
        used = [self.cells[place].casefold() for each in self._places.values() for place in each]
        return next((heading for heading in used if used.count(heading) > 1), None)

    def read(self, row: Sequence[str]) -> dict[str, str]:
        """The row's filled cells, by column."""
        filled = {}
        for column, places in self._places.items():
            if cell := next((row[at] for at in places if at < len(row) and row[at]), None):
                filled[column] = cell
        return filled


def _match(cell: str) -> tuple[int, str] | None:
    """The rank and the known heading of a cell such as `Mobile No. (personal)`."""
    whole = bare(re.sub(r"\(.*\)", "", cell))
    for heading in (whole, re.sub("(number|num|no|id)$", "", whole)):
        if heading in _RANK:
            return _RANK[heading], heading
    near = process.extractOne(whole, list(_RANK), scorer=fuzz.ratio, score_cutoff=_A_TYPO_AWAY)
    return (len(_RANK), near[0]) if near and len(whole) > len("role") else None
