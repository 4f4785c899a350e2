"""Splits a text into statements, and hands each to the rule that reads it.

A statement ends where the next one plainly begins, not at every line break: a report may run
over several lines, and several reports may share one.
"""

from dataclasses import dataclass, field, replace

from parsers import english
from parsers.commands import (
    Arrived,
    Command,
    Depart,
    FindingsAlone,
    Load,
    Patient,
    Ref,
    Triage,
    UnitStatus,
)
from parsers.courtesy import only_courtesies, skip_courtesies
from parsers.findings import examine, is_only_findings
from parsers.heads import Head, doubt, read_head
from parsers.lexicon import Lexicon
from parsers.orders import Order, read_keyword, read_order, usage
from parsers.reading import Item, Problem
from parsers.reports import next_on_line, opening_head, opens_report, read_near_miss, read_report
from parsers.tokens import Line, Match
from parsers.units import Mention

_SAID_OF_A_UNIT = {"LOAD", "DEPART", "ARRIVED", "STAGED", "AVAIL", "OOS"}
_SAID_OF_A_TAG = {"ARRIVED", "RELEASE", "AMA", "CONTAM", "DECON", "VOID", "OK"}
# On a line of their own after a report, these are more of the complaint.
_ALSO_CLINICAL = {"OPEN", "BOARD", "DRILL", "LEVEL", "TELL", "HELP"}
_LONGEST_LOOK = 60


@dataclass
class Reader:
    line: Line
    lexicon: Lexicon
    items: list[Item] = field(default_factory=list)
    drill: bool = False
    relayed_from: str | None = None
    _unit: str | None = None  # from `M305:`, for all that follows
    _unsure: bool = False  # whether the statement ahead may be only more of the last complaint

    def read(self) -> None:
        at = 0
        while at < len(self.line):
            start = self._prefixes(at)
            if start is None:
                return
            at = self._statement(start)

    def _prefixes(self, at: int) -> int | None:
        """Reads `DRILL`, `FROM M305:` and `M305:`. None if the rest must not be read."""
        line = self.line
        while True:
            if line[at].word == "drill" and (end := self._drill_prefix(at)):
                self.drill, at = True, end
            elif line[at].word == "from" and (unit := self._relayed(at)):
                if self.relayed_from != unit.id and (self.relayed_from or self.items):
                    self.items.append(Problem(code="two_senders", word=unit.id))
                    return None
                self.relayed_from, at = unit.id, unit.end
            elif unit := self._unit_prefix(at):
                self._unit, at = unit.id, unit.end
            else:
                return at

    def _drill_prefix(self, at: int) -> int | None:
        line = self.line
        start = line.skip(at, frozenset({"drill"}))
        rest = line.part(start, start + _LONGEST_LOOK)
        keyword = read_keyword(rest, 0)
        if not len(rest) or (keyword and keyword.value.name == "MCI"):
            return None
        is_command = self._relayed(start) or self._unit_prefix(start) or self._is_order(start)
        is_answer = only_courtesies(rest) or is_only_findings(rest)
        head = opening_head(rest, 0, self.lexicon)
        is_report = opens_report(rest, 0, self.lexicon) and not (head and doubt(rest, head))
        is_address = head is None and rest[0].number is not None and rest[0].word[0] != "0"
        return start if is_command or is_answer or (is_report and not is_address) else None

    def _relayed(self, at: int) -> Mention | None:
        unit = self.lexicon.units.read(self.line, at + 1) if self.line[at].word == "from" else None
        if unit is None or unit.end >= len(self.line):
            return None
        return unit if ":" in self.line[unit.end].gap or self._opens(unit.end) else None

    def _unit_prefix(self, at: int) -> Mention | None:
        line = self.line
        unit = self.lexicon.units.read(line, at)
        if unit is None or self.lexicon.colors.read(line, at) or read_keyword(line, at):
            return None
        has_colon = ":" in line[unit.end].gap
        head = opening_head(line, unit.end, self.lexicon)
        if unit.shape != "named" and not (unit.listed and has_colon):
            return unit if has_colon and head else None
        if has_colon:
            return unit if self._opens(unit.end) else None
        keyword = read_keyword(line, unit.end + (line[unit.end].word in ("is", "has")))
        if keyword and keyword.value.name in _SAID_OF_A_UNIT and not line[unit.end].starts_line:
            return replace(unit, end=unit.end + (line[unit.end].word in ("is", "has")))
        may_be_an_age = line[at].word == "m" and (line[at + 1].number or 0) <= 120
        return (
            unit
            if head and not may_be_an_age and (at == 0 or not line[unit.end].starts_line)
            else None
        )

    def _statement(self, start: int) -> int:
        """Reads the statement that starts here, and returns where it ends."""
        line, lexicon = self.line, self.lexicon
        unsure, self._unsure = self._unsure, False
        head = opening_head(line, start, lexicon)
        keyword = None if head else read_keyword(line, start)
        end, asides = self._extent(start, head, keyword)
        statement = line.part(start, end)
        if unsure:
            items: list[Item] = [Problem(code="maybe_second", word=statement.quote())]
        else:
            items = self._meaning(statement, head if start == 0 else None)
        self.items += [self._with_unit(item) for item in items] + asides
        return end

    def _meaning(self, statement: Line, head: Head | None) -> list[Item]:
        lexicon, unit_known = self.lexicon, self._unit is not None
        if head := head or opening_head(statement, 0, lexicon):
            return read_report(statement, head, lexicon, unit_known=unit_known)
        if only_courtesies(statement):
            return []
        if is_only_findings(statement) and not statement.is_question:
            seen = examine(statement)
            is_clear = any(value is not None for value in seen.values.values())
            return [FindingsAlone(findings=seen.findings)] * is_clear + seen.problems
        return (
            self._order(statement)
            or read_near_miss(statement, lexicon, unit_known=unit_known)
            or [Problem(code="unreadable", word=statement.quote())]
        )

    def _order(self, statement: Line) -> list[Item]:
        keyword = read_keyword(statement, 0) or read_keyword(
            statement, skip_courtesies(statement, 0)
        )
        if keyword:
            rest = statement.part(keyword.end)
            return read_order(keyword.value, rest, self.lexicon) or usage(keyword.value, rest)
        # The other way round: `0853 arrived`, `12 OK`.
        last = len(statement) - 1
        keyword = read_keyword(statement, last) if statement[last - 1].number is not None else None
        if keyword and keyword.value.name in _SAID_OF_A_TAG | _SAID_OF_A_UNIT - {"LOAD"}:
            return read_order(
                keyword.value, statement.with_tokens([*statement.part(0, last)]), self.lexicon
            )
        return []

    def _extent(
        self, start: int, head: Head | None, keyword: Match[Order] | None
    ) -> tuple[int, list[Problem]]:
        """Where a statement ends, and what in it might have been another patient."""
        line, order = self.line, keyword.value if keyword else None
        floor = head.end if head else self._own_words(start, keyword)
        is_report = head is not None or (not order and opens_report(line, start, self.lexicon))
        asides: list[Problem] = []
        at = floor
        while at < len(line):
            if line[at].starts_line and self._breaks(at, order, is_report=is_report):
                break
            splits = is_report or (order is not None and not order.quotes)
            found = next_on_line(line, at, self.lexicon) if splits else None
            if found and found[0] == "story" and is_report:
                asides.append(Problem(code="maybe_second", word=line.quote(at, found[1])))
            elif found and (is_report or self._is_whole_report(at)):
                self._unsure = found[0] == "unsure"
                break
            at = found[1] if found else at + 1
        return at, asides

    def _own_words(self, start: int, keyword: Match[Order] | None) -> int:
        """How far a statement surely reaches: `WALKIN RED 0990 F30` is one, not two."""
        if keyword is None:
            return start + 1
        if keyword.value.name not in ("WALKIN", "FIX", "TRIAGE"):
            return keyword.end
        head = read_head(self.line, keyword.end, self.lexicon)
        return head.end if head else keyword.end + 1

    def _is_whole_report(self, at: int) -> bool:
        head = read_head(self.line, at, self.lexicon)
        told = self.line[at - 1].word in english.IN_THE_STORY | english.ARTICLES
        return head is not None and head.has_person and not head.tag_first and not told

    def _breaks(self, at: int, order: Order | None, *, is_report: bool) -> bool:
        """Whether the line that starts here is a new statement."""
        if order and not order.free_text:
            is_argument = self.line[at].number is not None or self.line[at + 1].number is not None
            if opening_head(self.line, at, self.lexicon) and order.name not in ("COUNT", "BEDS"):
                return True
            return (
                not is_argument
                or self._is_order(at)
                or self._is_whole_report(at)
                or self._has_prefix(at)
            )
        if not is_report and order is None:
            return True
        keyword = read_keyword(self.line, at)
        if is_report and keyword and keyword.value.name in _ALSO_CLINICAL:
            return (
                self.line[at].word == "drill"
                and self._drill_prefix(at) is not None
                or (
                    keyword.value.name in ("TELL", "LEVEL")
                    and "\n" in self.line[at].gap
                    and self._is_order(at)
                )
            )
        if order and order.name in ("MCI", "DRILL", "UPDATE") and not keyword:
            head = opening_head(self.line, at, self.lexicon)
            return (
                (head is not None and not doubt(self.line, head))
                or self._has_prefix(at)
                or (
                    self.lexicon.colors.read(self.line, at) is not None
                    and opens_report(self.line, at, self.lexicon)
                )
            )
        return self._opens(at) or self._has_prefix(at) or (is_report and self._is_stray(at))

    def _has_prefix(self, at: int) -> bool:
        return bool(self._relayed(at) or self._unit_prefix(at))

    def _opens(self, at: int) -> bool:
        return opens_report(self.line, at, self.lexicon) or self._is_order(at)

    def _is_order(self, at: int) -> bool:
        """Whether a command, or a fair try at one, fills the line from here."""
        line = self.line
        keyword = read_keyword(line, at)
        if keyword is None:
            return False
        rest = line.part(keyword.end, self._line_end(keyword.end))
        is_a_try = rest[0].number is not None or (rest[1].number is not None and rest[1].attached)
        return is_a_try or bool(keyword.value.reader(rest, self.lexicon))

    def _is_stray(self, at: int) -> bool:
        """A line between two reports that says nothing of a patient belongs to neither."""
        line, end = self.line, self._line_end(at)
        if "\n" not in line[at].gap:
            return False
        words = line.part(at, end)
        if only_courtesies(words):
            return True
        is_between = end < len(line) and opening_head(line, end, self.lexicon) is not None
        has_number = any(token.number is not None for token in words)
        is_field = (
            has_number
            or words.has(english.CLINICAL)
            or len(words) == 0
            or words[0].word in ("to", "m", "f", "male", "female", "adult", "child", "infant")
        )
        return is_between and not is_field

    def _line_end(self, at: int) -> int:
        line = self.line
        limit = min(at + _LONGEST_LOOK, len(line))
        first = at if at and read_keyword(line, at - 1) else at + 1
        return next((end for end in range(first, limit) if line[end].starts_line), limit)

    def _with_unit(self, item: Item) -> Item:
        unit = self._unit
        if unit is None:
            return item
        if isinstance(item, Problem):
            untagged = item.untagged and replace(item.untagged, unit=item.untagged.unit or unit)
            return replace(item, untagged=untagged)
        return _for_unit(item, unit)


def _for_unit(command: Command, unit: str) -> Command:
    match command:
        case Patient(unit=None) | Triage(unit=None) | Load(unit=None) | Depart(unit=None):
            return replace(command, unit=unit)
        case Arrived(refs=()):
            return replace(command, refs=(Ref(unit=unit),))
        case UnitStatus(units=()):
            return replace(command, units=(unit,))
    return command
