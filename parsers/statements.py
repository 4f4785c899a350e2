"""Reads a text one statement after another, each by the rule that fits it."""

from dataclasses import dataclass, field, replace

from parsers.boundaries import extent
from parsers.commands import Arrived, Depart, FindingsAlone, Load, Patient, Ref, Triage, UnitStatus
from parsers.courtesy import only_courtesies, skip_courtesies
from parsers.findings import examine, is_only_findings
from parsers.heads import Head
from parsers.lexicon import Lexicon
from parsers.near_misses import read_near_miss
from parsers.openings import drill_prefix, relayed_from, unit_prefix
from parsers.orders import read_keyword, read_order, usage
from parsers.reading import Item, Problem
from parsers.reports import opening_head, read_report
from parsers.tokens import Line


@dataclass
class Reader:
    line: Line
    lexicon: Lexicon
    items: list[Item] = field(default_factory=list)
    drill: bool = False
    relayed_from: str | None = None
    _unit: str | None = None  # from `M305:`, for all that follows

    def read(self) -> None:
        line, at, is_unsure = self.line, 0, False
        while at < len(line) and (start := self._after_prefixes(at)) is not None:
            head = opening_head(line, start, self.lexicon)
            found = extent(line, start, head, self.lexicon)
            statement = line.part(start, found.end)
            if is_unsure:
                self.items.append(Problem(code="maybe_second", word=statement.quote()))
            else:
                meaning = self._meaning(statement, head if start == 0 else None)
                self.items += [_on_unit(item, self._unit) for item in meaning]
            self.items += found.problems
            at, is_unsure = found.end, found.next_is_unsure

    def _after_prefixes(self, at: int) -> int | None:
        """Reads `DRILL`, `FROM M305:` and `M305:`.

        The first two hold for the whole text, so where one changes midway the rest is left unread.
        """
        line, lexicon = self.line, self.lexicon
        while True:
            if end := drill_prefix(line, at, lexicon):
                if self.items and not self.drill:
                    self.items.append(Problem(code="part_drill"))
                    return None
                self.drill, at = True, end
            elif unit := relayed_from(line, at, lexicon):
                if self.relayed_from != unit.id and (self.relayed_from or self.items):
                    self.items.append(Problem(code="two_senders", word=unit.id))
                    return None
                self.relayed_from, at = unit.id, unit.end
            elif unit := unit_prefix(line, at, lexicon):
                self._unit, at = unit.id, unit.end
            else:
                return at

    def _meaning(self, statement: Line, head: Head | None) -> list[Item]:
        lexicon, unit_known = self.lexicon, self._unit is not None
        if head := head or opening_head(statement, 0, lexicon):
            return read_report(statement, head, lexicon, unit_known=unit_known)
        if only_courtesies(statement):
            return []
        return (
            _findings(statement)
            or _order(statement, lexicon)
            or read_near_miss(statement, lexicon, unit_known=unit_known)
            or [Problem(code="unreadable", word=statement.quote())]
        )


def _findings(statement: Line) -> list[Item]:
    if statement.is_question or not is_only_findings(statement):
        return []
    seen = examine(statement)
    if all(value is None for value in seen.values.values()):
        return [*seen.problems]
    return [FindingsAlone(findings=seen.findings), *seen.problems]


def _order(statement: Line, lexicon: Lexicon) -> list[Item]:
    keyword = read_keyword(statement, 0) or read_keyword(statement, skip_courtesies(statement, 0))
    if keyword:
        rest = statement.part(keyword.end)
        return read_order(keyword.value, rest, lexicon) or usage(keyword.value, rest)
    # The other way round: `0853 arrived`, `12 OK`.
    last = len(statement) - 1
    keyword = read_keyword(statement, last) if statement[last - 1].number is not None else None
    if keyword is None or not keyword.value.may_follow:
        return []
    if keyword.value.name == "OK" and last > 1:
        return []
    return read_order(keyword.value, statement.with_tokens([*statement.part(0, last)]), lexicon)


def _on_unit(item: Item, unit: str | None) -> Item:
    if unit is None:
        return item
    match item:
        case Patient(unit=None) | Triage(unit=None) | Load(unit=None) | Depart(unit=None):
            return replace(item, unit=unit)
        case Arrived(refs=()):
            return replace(item, refs=(Ref(unit=unit),))
        case UnitStatus(units=()):
            return replace(item, units=(unit,))
        case Problem(untagged=untagged) if untagged and not untagged.unit:
            return replace(item, untagged=replace(untagged, unit=unit))
    return item
