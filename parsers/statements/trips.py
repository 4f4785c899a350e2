"""A unit that is named once for several reports: `M305 to RMC: ...`, `... both M305`."""

from dataclasses import dataclass, replace

from parsers.commands import Arrived, Depart, Load, Patient, Ref, Triage, UnitStatus
from parsers.lexicon import Lexicon
from parsers.orders.transport import depart
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.reports.heads import read_head
from parsers.tokens import Line

EVERYONE = words("both all")
_LOADS = words("load loading loaded")
_CARRIES = _LOADS | words("with has transporting taking carrying")
_LONGEST_TRIP = 12


@dataclass(frozen=True)
class Trip:
    going: Depart  # the unit, and where to and when if that was said
    end: int
    problems: tuple[Problem, ...] = ()

    def take(self, item: Item) -> Item:
        """The same command, with what it left out filled in."""
        unit = self.going.unit
        match item:
            case Patient(unit=None) | Triage(unit=None) | Load(unit=None) | Depart(unit=None):
                eta = item if item.eta_minutes is not None or item.eta_clock else self.going
                return replace(
                    item,
                    unit=unit,
                    destination=item.destination or self.going.destination,
                    eta_minutes=eta.eta_minutes,
                    eta_clock=eta.eta_clock,
                )
            case Arrived(refs=()):
                return replace(item, refs=(Ref(unit=unit),))
            case UnitStatus(units=()) if unit:
                return replace(item, units=(unit,))
            case Problem(untagged=untagged) if untagged and not untagged.unit:
                return replace(item, untagged=replace(untagged, unit=unit))
        return item


def leading_trip(line: Line, at: int, lexicon: Lexicon) -> Trip | None:
    """Before a report: `M305 to RMC eta 10:`, `M305 transporting`, `LOAD M305`."""
    start = at + (line[at].word in _LOADS)
    unit = lexicon.units.read(line, start)
    if unit is None or not unit.is_sure:
        return None
    for end in range(unit.end, min(unit.end + _LONGEST_TRIP, len(line) - 1)):
        head = read_head(line, end, lexicon)
        if head and not head.tag_first and (head.has_person or (head.tag.clear and start == at)):
            carries = line[end - 1].word in _CARRIES
            trip = _trip(line.part(start, end - carries), end, lexicon)
            is_bound = trip and trip.going.destination and not line[end].starts_line
            return trip if carries or is_bound or start > at or ":" in line[end].gap else None
        if head or line[end].starts_line:
            break
    return None


def closing_trip(line: Line, at: int, end: int, lexicon: Lexicon) -> Trip | None:
    """After several: `both M305`, `all on M305 to RMC`."""
    if line[at].word not in EVERYONE:
        return None
    if at and not line[at].after_pause and line[at - 1].number is None:
        return None
    start = line.skip(at + 1, _LOADS | words("are going on in with"), most=3)
    unit = lexicon.units.read(line, start)
    if unit is None or not unit.is_sure:
        return None
    return _trip(line.part(start, end), end, lexicon)


def _trip(said: Line, end: int, lexicon: Lexicon) -> Trip | None:
    items = [] if said.is_question else depart(said, lexicon)
    going = [item for item in items if isinstance(item, Depart) and item.unit]
    asked = tuple(item for item in items if isinstance(item, Problem))
    return Trip(going[0], end, asked) if len(going) == 1 else None
