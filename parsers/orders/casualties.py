"""Casualties by kind in a size-up: `8 dead`, `3 red 5 yellow`, `R3 Y5 G10`."""

from parsers import english
from parsers.lexicon import Lexicon
from parsers.orders.tallies import read_pair
from parsers.phrases import Phrases, words
from parsers.tokens import Line, Match

_KINDS = Phrases(
    {
        "black": "killed, fatal, fatality, fatalities, deaths, doas,"
        " people dead, people killed, pts dead, patients dead",
        "red": "critical, criticals, immediates",
        "yellow": "serious, moderate",
        "green": "walking, walking wounded, minor injuries",
    }
)
_LEAD_INS = words("and including incl with about approx around least")
# The number after these is theirs: `at 12 Green`, `tac 2 red`.
_NUMBERED = words("at hwy highway route interstate exit mile zone channel ch tac lot gate")
_HIGHEST_COUNT = 999


def read_casualties(line: Line, at: int, lexicon: Lexicon) -> Match[dict[str, int]] | None:
    """The numbers by color from here on, where they are plainly no address and no `2 red cars`."""
    start = line.skip(at + (line[at + 1].word == "least"), _LEAD_INS, most=2)
    if line[start - 1].word in _NUMBERED and "," not in line[start].gap:
        return None
    counts: dict[str, int] = {}
    end = following = start
    while (pair := _pair(line, following, lexicon)) and pair.value[0] not in counts:
        counts[pair.value[0]] = pair.value[1]
        end = pair.end + (line[pair.end].word in english.PATIENTS)
        following = end + (line[end].word == "and")
    if len(counts) > 1 or (counts and _is_plain_alone(line, start, end)):
        return Match(counts, end)
    return None


def _is_plain_alone(line: Line, start: int, end: int) -> bool:
    """`8 dead`, but not `red 3`, `12 Green` or `building 4 B`."""
    kind, following = line[end - 1].word, line[end]
    if line[start].number is None or len(kind) == 1:
        return False
    if kind == "green" and not line.part(max(start - 6, 0), start).has(english.PATIENTS):
        return False
    more_follow = line[end + (following.word == "and")].number is not None
    return following.after_pause or more_follow or following.word in ("at", "on", "near")


def total(counts: dict[str, int], stated: int | None, *, of_the_living: bool) -> int:
    """`22 pts, 2 dead` are 22, and `5 injured, 8 dead` are 13."""
    dead = counts.get("black", 0)
    stated = stated or 0
    return max(sum(counts.values()), stated + dead * (of_the_living or dead > stated))


def _pair(line: Line, at: int, lexicon: Lexicon) -> Match[tuple[str, int]] | None:
    if line[at].number and line[at + 1].gap == "-" and line[at + 1].number:
        at += 1  # of `2-3 dead`, the larger
    number, kind = line[at].number, _KINDS.read(line, at + 1)
    pair = (
        Match((kind.value, number), kind.end) if kind and number else read_pair(line, at, lexicon)
    )
    is_split = "," in line[at + 1].gap
    return pair if pair and pair.value[1] <= _HIGHEST_COUNT and not is_split else None
