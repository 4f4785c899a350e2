"""Numbers by color: `COUNT R3 Y5 G10`, `BEDS 2 red 5 yellow`."""

from typing import Any, Literal

from parsers import english
from parsers.colors import PLURALS
from parsers.commands import Tally
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.phrases import words
from parsers.reading import Item
from parsers.tokens import Line, Match

_IN_A_TALLY = english.PATIENTS | words(
    "and bed beds available avail open free is are we have can take"
)
_NONE = words("no none")


def tally(kind: Literal["count", "beds"], rest: Line, lexicon: Lexicon) -> list[Item]:
    """`R3 Y5`, `red 3 yellow 5` or `3 reds 5 yellows`: one way round or the other throughout."""
    at = rest.skip(0, _IN_A_TALLY)
    if kind == "beds" and len(rest) == at + 1 and rest[at].word in ("0", "none", "full"):
        return [Tally(kind=kind, red=0, yellow=0, green=0)]
    counts: dict[str, Any] = {}
    while not only_courtesies(rest, at):
        pair = read_pair(rest, at, lexicon)
        if pair is None or pair.value[0] in counts:
            return []
        counts[pair.value[0]] = pair.value[1]
        at = rest.skip(pair.end, _IN_A_TALLY)
    return [Tally(kind=kind, **counts)] if counts else []


def read_pair(line: Line, at: int, lexicon: Lexicon) -> Match[tuple[str, int]] | None:
    if (count := _count(line, at)) is not None:
        color = _color(line, at + 1, lexicon)
        return Match((color.value, count), color.end) if color else None
    color = _color(line, at, lexicon)
    if color is None or (count := _count(line, color.end)) is None:
        return None
    return Match((color.value, count), color.end + 1)


def _count(line: Line, at: int) -> int | None:
    token = line[at]
    if token.word in _NONE:
        return 0
    is_negative = token.gap.endswith(" -")
    is_tag = len(token.word) > 2 and token.word[0] == "0"
    return None if len(token.word) > 5 or is_negative or is_tag else token.number


def _color(line: Line, at: int, lexicon: Lexicon) -> Match[str] | None:
    if found := lexicon.colors.read(line, at):
        return Match(found.value.color, found.end)
    color = "black" if line[at].word == "b" else PLURALS.get(line[at].word)
    return Match(color, at + 1) if color else None
