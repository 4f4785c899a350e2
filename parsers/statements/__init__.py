"""Reads a text one statement after another, each by the rule that fits it."""

from dataclasses import dataclass, field

from parsers.commands import Depart, FindingsAlone, Patient
from parsers.courtesy import only_courtesies, skip_courtesies
from parsers.findings import examine, is_only_findings
from parsers.lexicon import Lexicon
from parsers.orders import read_keyword, read_order, usage
from parsers.orders.drills import closing_drill
from parsers.orders.transport import without_command
from parsers.reading import Item, Problem
from parsers.reports import read_report
from parsers.reports.heads import Head, opening_head
from parsers.reports.near_misses import read_near_miss
from parsers.statements.boundaries import extent
from parsers.statements.openings import is_whole_order, line_end
from parsers.statements.prefixes import (
    after_announcer,
    after_hail,
    drill_prefix,
    relayed_from,
    unit_prefix,
)
from parsers.statements.trips import Trip, closing_trip, leading_trip
from parsers.tokens import Line


@dataclass
class Reader:
    line: Line
    lexicon: Lexicon
    items: list[Item] = field(default_factory=list)
    drill: bool = False
    relayed_from: str | None = None
    _trip: Trip | None = None  # from `M305:`, for what follows
    _trip_ends: int = 0

    def read(self) -> None:
        line, at, is_unsure = self.line, 0, False
        while at < len(line) and (start := self._after_prefixes(at)) is not None:
            head = opening_head(line, start, self.lexicon)
            start = start if head else after_announcer(line, start)
            found = extent(line, start, head, self.lexicon)
            statement = line.part(start, found.end)
            if head and (end := closing_drill(statement)):
                self.drill, statement = True, statement.part(0, end)
            if is_unsure:
                self.items.append(Problem(code="maybe_second", word=statement.quote()))
            elif not self._loads_the_others(statement):
                trip = self._trip if start < self._trip_ends else None
                meaning = self._meaning(statement, head if start == 0 else None, trip)
                self._add([*map(trip.take, meaning)] if trip else meaning, statement)
            self.items += found.problems
            at, is_unsure = found.end, found.next_is_unsure

    def _add(self, meaning: list[Item], statement: Line) -> None:
        match self.items[-1:] + meaning[:1]:
            # `RED 0853 chest. DEPART M305` does not say that 0853 is on it.
            case [Patient(unit=None, tag=tag), Depart(unit=unit)] if (
                unit and not statement[0].starts_line
            ):
                self.items.append(Problem(code="maybe_aboard", word=unit, tag=tag))
        self.items += meaning

    def _loads_the_others(self, statement: Line) -> bool:
        """Reads `both M305`, if it is plain whom that means."""
        trip = closing_trip(statement, 0, len(statement), self.lexicon)
        if trip is None:
            return False
        waiting = sum(isinstance(item, Patient) and not item.unit for item in self.items)
        if not waiting or (waiting > 2 and statement[0].word == "both"):
            return False
        self.items = [trip.take(each) if isinstance(each, Patient) else each for each in self.items]
        self.items += trip.problems
        return True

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
                is_subject = read_keyword(line, unit.end) is not None  # `M305 departing`
                at = self._set_out(Trip(Depart(unit=unit.id), unit.end), for_a_line=is_subject)
            elif trip := leading_trip(line, at, lexicon):
                at = self._set_out(trip, for_a_line=True)
            elif line[at].word in ("and", "then") and at and is_whole_order(line, at + 1, lexicon):
                at += 1
            elif end := after_hail(line, at, lexicon):
                at = end
            else:
                return at

    def _set_out(self, trip: Trip, *, for_a_line: bool) -> int:
        """With a colon, or on a line of its own, a unit holds for the rest of the text."""
        line = self.line
        is_brief = for_a_line and ":" not in line[trip.end].gap and not line[trip.end].starts_line
        self._trip, self._trip_ends = trip, line_end(line, trip.end + 1) if is_brief else len(line)
        self.items += trip.problems
        return trip.end

    def _meaning(self, statement: Line, head: Head | None, trip: Trip | None) -> list[Item]:
        lexicon, unit_known = self.lexicon, trip is not None
        if head := head or opening_head(statement, 0, lexicon):
            return read_report(statement, head, lexicon, unit_known=unit_known)
        if only_courtesies(statement):
            return []
        return (
            _findings(statement)
            or _order(statement, lexicon)
            or without_command(statement, lexicon)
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
