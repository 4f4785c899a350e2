"""Commands about the incident as a whole."""

from typing import Any, Literal

from parsers import english
from parsers.colors import PLURALS
from parsers.commands import AllClear, Bare, BareKind, Done, Said, Tally
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.phrases import words
from parsers.reading import Item
from parsers.tokens import Line, Match

_MOST_NUMBERS = 100
_HIGHEST_NUMBER = 999_999
_LONGEST_NAME = 6
_IN_A_TALLY = english.PATIENTS | words(
    "and bed beds available avail open free is are we have can take"
)
_NONE = words("no none")


def bare(kind: BareKind, rest: Line, lexicon: Lexicon) -> list[Item]:
    return [Bare(kind=kind)] if only_courtesies(rest, rest[0].word == "now") else []


def said(kind: Literal["warn", "note"], rest: Line, lexicon: Lexicon) -> list[Item]:
    is_chat = kind == "warn" and rest[0].word in ("me", "him", "her", "them", "us", "you")
    return [Said(kind=kind, text=rest.typed())] if len(rest) and not is_chat else []


def named(kind: Literal["level", "role", "join"], rest: Line, lexicon: Lexicon) -> list[Item]:
    """A command that names a level, a position or an incident, which the rules will look up."""
    start = int(rest[0].word == "to" and kind != "join")
    first = rest[start]
    is_code = all(token.attached for token in rest.part(1))
    is_chat = (
        first.word in english.CHAT | {"us", "the", "in", "of", "with"} or len(rest) > _LONGEST_NAME
    )
    if is_chat and not (kind == "join" and is_code and len(rest) > 1):
        return []
    if kind == "level" and len(rest) > start + 2:
        return []
    is_spoken = first.spoken and len(rest) == start + 1
    return [Said(kind=kind, text=first.word if is_spoken else rest.typed(start))]


def all_clear(rest: Line, lexicon: Lexicon) -> list[Item]:
    if rest[0].word == "force":
        return [AllClear(force=True, reason=rest.typed(1) or None)]
    return [AllClear()] if only_courtesies(rest) else []


def done(rest: Line, lexicon: Lexicon) -> list[Item]:
    items = read_numbers(rest, rest.skip(0, words("item items with")), words("and"))
    is_whole = items.value and only_courtesies(rest, items.end)
    return [Done(items=items.value)] if is_whole else []


def read_numbers(line: Line, at: int, between: frozenset[str]) -> Match[tuple[int, ...]]:
    """`12 13`, `12 and 13`, `12-15`. It stops short of a range that is backwards or too long."""
    numbers: list[int] = []
    end = at
    while (first := line[at].number) is not None and line[at].word[0] != "0":
        last, at = first, at + 1
        is_spelt = line[at].word in ("to", "thru", "through")
        upper = line[at + is_spelt].number
        if upper is not None and (is_spelt or line[at].gap.strip() == "-"):
            last, at = upper, at + is_spelt + 1
        if last < first or len(numbers) + last - first >= _MOST_NUMBERS or last > _HIGHEST_NUMBER:
            break
        numbers += range(first, last + 1)
        end, at = at, line.skip(at, between)
    return Match(tuple(dict.fromkeys(numbers)), end)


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
