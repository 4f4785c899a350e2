"""What follows color and tag. Each rule takes its own words; what is left is the complaint."""

from collections.abc import Iterator
from itertools import compress
from typing import Any

from parsers import english
from parsers.clocks import ETA_WORDS, read_eta, read_observed
from parsers.commands import Eta
from parsers.facilities import GENERIC
from parsers.lexicon import Lexicon
from parsers.phrases import words
from parsers.reading import Problem
from parsers.tokens import Line, Token

TOWARDS = words("to dest destination")
GOING = words("going enroute en route headed heading transport transporting tx txp taking go")
_COURTESIES = words("thanks thx ty please pls plz over")
_LONGEST_TREATMENT = 6


class Sheet:
    """A report being filled in: the fields so far, and which tokens they have used up."""

    def __init__(self, line: Line, lexicon: Lexicon, tag: str | None) -> None:
        self.line = line
        self.lexicon = lexicon
        self.tag = tag
        self.fields: dict[str, Any] = {}  # of Details
        self.problems: list[Problem] = []
        self._free = [True] * len(line)

    def take(self, start: int, end: int) -> None:
        self._free[start:end] = [False] * len(self._free[start:end])

    def take_before(self, at: int, connectors: frozenset[str]) -> None:
        """Also the words that only lead up to a field: `loaded on`, `en route`."""
        while self.is_free(at - 1) and self.line[at - 1].word in connectors:
            at -= 1
            self._free[at] = False

    def is_free(self, at: int) -> bool:
        return 0 <= at < len(self._free) and self._free[at]

    def free(self) -> Iterator[tuple[int, Token]]:
        """Each token and its index, unless it has been taken by the time its turn comes."""
        return compress(enumerate(self.line.tokens), self._free)

    def first_free(self) -> int:
        return [*self._free, True].index(True)

    def closes(self, end: int) -> bool:
        """No more of the complaint follows directly."""
        return not self.is_free(end) or (
            self.line[end].word in _COURTESIES and not self.is_free(end + 1)
        )

    def ask(self, code: str, start: int, end: int) -> None:
        self.problems.append(Problem(code=code, word=self.line.quote(start, end), tag=self.tag))

    def complaint(self) -> str | None:
        pieces, end = [], 0
        for start, _ in self.free():
            if start >= end:
                end = [*self._free, False].index(False, start)
                pieces.append(self.line.typed(start, end))
        if pieces and pieces[-1].lower() in _COURTESIES:
            pieces.pop()
        return " ".join(pieces) or None


def take_times(sheet: Sheet) -> None:
    line = sheet.line
    has_eta = line.has(ETA_WORDS)
    for at, token in sheet.free():
        if not has_eta and "@" not in token.gap:
            continue
        found = read_observed(line, at) or read_eta(line, at)
        if found is None or ("@" in token.gap and times_a_treatment(sheet, at)):
            continue
        sheet.take(at, found.end)
        match found.value:
            case Problem(code=code, word=word):
                sheet.problems.append(Problem(code=code, word=word, tag=sheet.tag))
            case Eta() as eta:
                sheet.fields |= vars(eta)
            case clock:
                sheet.fields["observed_clock"] = clock


def times_a_treatment(sheet: Sheet, at: int) -> bool:
    """`TQ left leg @1402` is for the surgeon to read. In `TQ, M305 @1402` the time is ours."""
    line = sheet.line
    for before in range(at - 1, at - 1 - _LONGEST_TREATMENT, -1):
        if not sheet.is_free(before) or "," in line[before + 1].gap or line[before + 1].starts_line:
            return False
        if line[before].word in english.TIMED:
            return True
        unit = sheet.lexicon.units.read(line, before)
        if (unit and unit.shape == "named") or sheet.lexicon.facilities.read(line, before):
            return False
    return False


def take_destination(sheet: Sheet) -> None:
    """`to RMC`, or a hospital set off at the end. `pain to chest` names none."""
    line = sheet.line
    for at, token in sheet.free():
        if not sheet.lexicon.facilities.may_start(token.word):
            continue
        before = line[at - 1]
        is_led = before.word in TOWARDS or ">" in token.gap
        after_unit = before.number is not None and token.number is None
        if not (is_led or token.after_pause or after_unit):
            continue
        found = sheet.lexicon.facilities.read(line, at)
        if found is None or _is_denied(sheet, at):
            continue
        is_field = token.after_pause and line[found.end].after_pause
        if is_field or sheet.closes(found.end) or (is_led and _field_follows(sheet, found.end)):
            if "destination" in sheet.fields:
                sheet.fields["destination"] = None
                sheet.ask("unknown_facility", at, found.end)
            sheet.fields.setdefault("destination", found.value)
            sheet.take(at, found.end)
            sheet.take_before(at, TOWARDS | GOING)


def ask_about_hospital(sheet: Sheet, after_unit: int | None) -> None:
    """`to Mercy` is plainly a destination after the unit, and `to Mercy Hospital` anywhere."""
    line = sheet.line
    for at, token in sheet.free():
        if token.word not in TOWARDS or not sheet.is_free(at + 1):
            continue
        end = at + 2
        while end < at + 6 and sheet.is_free(end) and not line[end].after_pause:
            end += 1
        name = line.part(at + 1, end)
        follows_unit = after_unit is not None and line.skip(after_unit, GOING) == at
        is_named = name[len(name) - 1].word in GENERIC and len(name) > 1 and sheet.closes(end)
        if follows_unit or (is_named and token.after_pause) or _is_an_id(sheet, at, name):
            sheet.ask("unknown_facility", at + 1, end)
            sheet.take(at, end)
            sheet.take_before(at, GOING)


def _is_an_id(sheet: Sheet, at: int, name: Line) -> bool:
    """`chest, to CMC`: a field of its own, and no part of the body."""
    is_field = sheet.line[at].after_pause and "," in sheet.line[at].gap
    return is_field and sheet.closes(at + 1 + len(name)) and not name.has(english.CLINICAL)


def _is_denied(sheet: Sheet, at: int) -> bool:
    before = (sheet.line[at - step].word for step in (1, 2, 3))
    return any(word in ("not", "dont", "refuses", "refused") for word in before)


def _field_follows(sheet: Sheet, at: int) -> bool:
    line = sheet.line
    start = line.skip(at, words("on in by via with"), most=1)
    return line[at].after_pause or sheet.lexicon.units.read(line, start) is not None
