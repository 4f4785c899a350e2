"""The size-up: `MCI bus crash at Manning & Columbia, 22 pts, staging north lot`."""

from collections.abc import Iterator
from typing import Any

from parsers import english
from parsers.commands import Declare, Update
from parsers.lexicon import Lexicon
from parsers.orders.casualties import read_casualties, total
from parsers.orders.drills import EXERCISE, FOR_REAL, closing_drill, says_if_real
from parsers.phrases import Phrases, words
from parsers.reading import Item, Problem
from parsers.tokens import Line, Match

_LABELS = Phrases(
    {
        "name": "name, named, incident name",
        "zone": "zone",
        "hazard": "hazard, hazards",
        "agent": "agent",
        "staging": "staging, stage, staging area",
        "access": "access",
        "channel": "channel, chan, ch",
        "tac": "tac, tac channel, tactical, tactical channel",
        "elevation": "elevation, elev",
        "location": "location, loc",
        "nature": "nature, type",
    }
)
# These mean nothing else, so they are found in a dictated text that has no commas.
_LABELS_ANYWHERE = words("staging hazards hazard tac elevation")
_BEFORE_A_VALUE = words("is at are on in now moved changed to")
_ROUGHLY = words(
    "about approx approximately around est estimate estimated roughly maybe possibly at least up to"
    " over now with total"
)
_AFTER_AN_ESTIMATE = words("total now injured hurt approx est estimated involved")
_SOME_OF_THEM = words("left remaining remain transported gone")
_NOT_A_DECLARATION = english.CHAT | words(
    "over done ended end finished complete completed closed terminated clear cleared off plan plans"
    " protocol policy meeting class bit bits kit kits bag tags trailer starts went no or and"
    " training test standby next last today tonight press team vest vests"
)
_CALLED_OFF = Phrases({True: "false alarm, stand down"})
_NOT_NOW = words(
    "cancel cancelled canceled cancelling disregard terminated tomorrow yesterday"
    " postponed rescheduled scheduled monday tuesday wednesday thursday friday saturday sunday"
)
_EVENTS = english.PATIENTS | words(
    "crash collision wreck accident mva mvc rollover pileup turned overturned fire explosion blast"
    " collapse collapsed shooting shooter stabbing derailment derailed leak spill hazmat tornado"
    " flood earthquake"
)
_KINDS_OF_DRILL = words("press rig site ship platform hall")
_NO_PLACES = words("fire scene its") | {""}
_NUMBERED_ROADS = words("hwy highway route interstate exit mile")
_ROADS = _NUMBERED_ROADS | words("st street ave avenue rd road blvd dr drive freeway")
_MOST_PATIENTS = 100_000


def declare(rest: Line, lexicon: Lexicon, *, drill: bool = False) -> list[Item]:
    start = rest.skip(0, words("mci drill exercise declared"))
    if start and rest[start - 1].word == "drill" and rest[start].word in _KINDS_OF_DRILL:
        start -= 1  # a real MCI must never pass for an exercise
    drill = drill or rest.part(0, start).has(words("drill exercise"))
    rest = rest.part(start)
    if _is_chat(rest):
        return []
    size_up = _SizeUp(rest, lexicon)
    size_up.add_up()
    for text in size_up.unlabelled:
        size_up.describe(text)
    return [Declare(drill=drill or size_up.drill, **size_up.fields), *size_up.problems]


def update(rest: Line, lexicon: Lexicon) -> list[Item]:
    if rest[0].word in english.CHAT:
        return []
    size_up = _SizeUp(rest, lexicon)
    # `UPDATE 2 dead` is news of some of them, and must not replace the number of all.
    if len(size_up.counts) == 1 and "estimate" not in size_up.fields:
        size_up.problems.append(Problem(code="bad_estimate", word=size_up.counted))
    else:
        size_up.add_up()
    for text in size_up.unlabelled:
        # Words with no label would replace what the incident is, so they must say where too.
        if _place_starts(text) is not None:
            size_up.describe(text)
        else:
            size_up.problems.append(Problem(code="no_label", word=text.quote()))
    if not size_up.fields:
        return [*size_up.problems[:1]]
    return [Update(**size_up.fields), *size_up.problems]


class _SizeUp:
    def __init__(self, line: Line, lexicon: Lexicon) -> None:
        self.fields: dict[str, Any] = {}
        self.problems: list[Problem] = []
        self.unlabelled: list[Line] = []
        self.drill = False
        self.counts: dict[str, int] = {}  # by color
        self.counted: str | None = None  # the last of them, as typed
        self._of_the_living = False  # the estimate leaves out the dead
        self._last_label: str | None = None
        for clause, counts in _clauses(line, lexicon):
            if counts:
                self._count(counts, clause)
            else:
                self._read(clause)

    def add_up(self) -> None:
        if self.counts:
            stated = self.fields.get("estimate")
            self.fields["estimate"] = total(self.counts, stated, of_the_living=self._of_the_living)

    def describe(self, text: Line) -> None:
        """`bus crash at Manning`. A later clause adds to the place, if there is one yet."""
        at = _place_starts(text)
        if at is not None and "location" not in self.fields:
            self._add("nature", text.typed(0, at))
            self._add("location", text.typed(at + (text[at].word in ("at", "on"))).lstrip("@ "))
        else:
            is_place = "location" in self.fields or ("nature" in self.fields and _is_a_place(text))
            self._add("location" if is_place else "nature", text.typed())

    def _read(self, clause: Line) -> None:
        exercise, real = EXERCISE.read(clause, 0), FOR_REAL.read(clause, 0)
        estimate, label = _estimate(clause, 0), _LABELS.read(clause, 0)
        if (said := exercise or real) and said.end == len(clause):
            self.drill |= said is exercise
        elif estimate and estimate.end == len(clause):
            self._set_estimate(estimate.value, clause)
        elif label and label.end < len(clause) and not _is_an_event(clause):
            start = clause.skip(label.end, _BEFORE_A_VALUE, most=2)
            self._last_label = label.value
            self._add(label.value, clause.typed(start if start < len(clause) else label.end))
        elif self._last_label and _place_starts(clause) != 0:
            self._add(self._last_label, clause.typed())
        else:
            self.unlabelled.append(clause)

    def _count(self, counts: dict[str, int], clause: Line) -> None:
        self._last_label, self.counted = None, clause.quote()
        if self.counts.keys() & counts.keys():
            self.problems.append(Problem(code="bad_estimate", word=self.counted))
        self.counts = counts | self.counts

    def _set_estimate(self, estimate: int, clause: Line) -> None:
        self._last_label = None
        if estimate > _MOST_PATIENTS or self.fields.get("estimate", estimate) != estimate:
            self.problems.append(Problem(code="bad_estimate", word=clause.quote()))
        else:
            self.fields["estimate"] = estimate
            self._of_the_living = clause.has(words("injured hurt wounded"))

    def _add(self, name: str, text: str) -> None:
        if text:
            self.fields[name] = f"{self.fields[name]}, {text}" if name in self.fields else text


def _clauses(line: Line, lexicon: Lexicon) -> Iterator[tuple[Line, dict[str, int] | None]]:
    """Split at commas, and around whatever is plainly a field. Casualties come counted."""
    start = at = 0
    drill_starts = closing_drill(line)
    while at < len(line):
        token = line[at]
        is_thousands = token.gap == "," and len(token.word) == 3 and line[at - 1].number is not None
        is_break = ("," in token.gap and not is_thousands) or token.starts_line
        is_label = (
            token.word in _LABELS_ANYWHERE and at + 1 < len(line) and line[at - 1].word != "no"
        )
        after_stop = token.gap.startswith(". ") and _LABELS.read(line, at)
        casualties = None if token.attached else read_casualties(line, at, lexicon)
        estimate = casualties or (None if token.attached else _counted_patients(line, at))
        is_drill = at == drill_starts or (token.word == "this" and says_if_real(line, at))
        if at > start and (is_break or is_label or after_stop or estimate or is_drill):
            yield line.part(start, at), None
            start = at
        if estimate:
            yield line.part(at, estimate.end), casualties.value if casualties else None
            start = estimate.end + (line[estimate.end].word == "and")
        at = start if estimate else at + 1
    if start < len(line):
        yield line.part(start), None


def _counted_patients(line: Line, at: int) -> Match[int] | None:
    if line[at - 1].word in _NUMBERED_ROADS and not line[at].after_pause:
        return None  # `Hwy 99 people trapped`
    found = _estimate(line, at)
    return found if found and line.part(at, found.end).has(english.PATIENTS) else None


def _estimate(line: Line, at: int) -> Match[int] | None:
    """`22 pts`, `about 20`, `20-30 patients` (the larger), `pts 22`."""
    is_whole_clause = (at == 0 or line[at].after_pause) and line[at + 2].after_pause
    if is_whole_clause and line[at].word in english.PATIENTS:
        at += 1
    at = line.skip(at, _ROUGHLY, most=3)
    number, following = line[at].number, line[at + 1]
    if number is None or (line[at].word[0] == "0" and number):
        return None
    if following.gap == "," and len(following.word) == 3 and following.number is not None:
        number, at = 1000 * number + following.number, at + 1
    upper = at + 1 + (following.word in ("to", "or"))
    if (following.gap.strip() == "-" or upper > at + 1) and (line[upper].number or 0) > number:
        number, at = line[upper].number or 0, upper
    end = line.skip(at + 1, words("plus ish or so more total possible"), most=2)
    if line[end - 1].word == "more" and line[end - 2].word != "or":
        return None  # `5 more pts` is no total
    if line[end].word in english.PATIENTS and not line[end].after_pause:
        end = line.skip(end + 1, _AFTER_AN_ESTIMATE, most=2)
    is_a_part = line[end].word in _SOME_OF_THEM and line[end + 1].word not in ("side", "lane")
    return None if is_a_part and not line[end].after_pause else Match(number, end)


def _place_starts(text: Line) -> int | None:
    for markers in (("at",), ("on", "near")):
        for at, token in enumerate(text):
            is_marked = token.word in markers and text[at + 1].word not in _NO_PLACES
            if (is_marked and not token.attached) or "@" in token.gap:
                return at
    return None


def _is_an_event(clause: Line) -> bool:
    """`stage collapse`, `access road crash`"""
    return clause[0].word in ("stage", "access", "channel") and clause.has(_EVENTS - {"fire"})


def _is_a_place(text: Line) -> bool:
    return text.has(_ROADS) or any("&" in token.gap for token in text)


def _is_chat(line: Line) -> bool:
    """`MCI cancelled`, `MCI is over`, `drill next Tuesday`; not `MCI we have a bus crash`."""
    first = line[0].word
    if first in english.CALLED_OFF or first in ("is", "was") or _CALLED_OFF.read(line, 0):
        return True
    is_a_road = first == "i" and line[1].number is not None
    if is_a_road or FOR_REAL.read(line, 0) or line.has(_EVENTS):
        return line[len(line) - 1].word in _NOT_NOW
    return first in _NOT_A_DECLARATION or line.has(_NOT_NOW)
