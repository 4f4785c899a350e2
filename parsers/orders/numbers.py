"""Lists of numbers, as of notices or checklist items."""

from parsers.tokens import Line, Match

_MOST_NUMBERS = 100
_HIGHEST_NUMBER = 999_999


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
