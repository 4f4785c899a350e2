"""A command that follows another statement with no line break between them."""

from parsers.lexicon import Lexicon
from parsers.orders import Takes
from parsers.orders.numbers import read_numbers
from parsers.orders.people import BETWEEN_NOTICES
from parsers.orders.tallies import tally
from parsers.phrases import words
from parsers.reports.heads import read_head
from parsers.statements.openings import is_whole_order, line_end, rest_of_line
from parsers.statements.prefixes import has_prefix
from parsers.statements.trips import EVERYONE, closing_trip
from parsers.tokens import Line

# With a number, and spelt just so, these are commands even in the middle of a line.
_UNMISTAKABLE = words("depart load unload void retag link contam need update count beds ok")
MAY_RUN_ON = _UNMISTAKABLE | EVERYONE
# After `OK 4` these may be only a manner of speaking.
_NOT_AFTER_OK = words("ok okay leave undo")


def follows_report(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`RED 0853 chest. DEPART M305 eta 10`, `RED 0854 F30, both M305`"""
    token = line[at]
    if token.word in EVERYONE:
        return closing_trip(line, at, line_end(line, at + 1), lexicon) is not None
    is_set_off = "." in token.gap or (token.word == "depart" and token.after_pause)
    return is_set_off and _is_unmistakable(line, at, lexicon)


def _is_unmistakable(line: Line, at: int, lexicon: Lexicon) -> bool:
    is_likely = line[at].word in _UNMISTAKABLE and line.part(at, at + 3).has_number
    return is_likely and is_whole_order(line, at, lexicon)


def end_of_answer(line: Line, at: int, lexicon: Lexicon) -> int | None:
    """Where the answer ends in `OK 2 BEDS R2 Y5 G10`, which the first notice asks for."""
    numbers = read_numbers(line, at, BETWEEN_NOTICES)
    facility = lexicon.facilities.read(line, numbers.end)
    end = facility.end if facility else numbers.end
    start = end + (line[end].word in ("and", "then"))
    if not numbers.value or start >= len(line) or line[start].word in _NOT_AFTER_OK:
        return None
    head = read_head(line, start, lexicon)
    is_beds = line[start].word == "beds" or tally("beds", rest_of_line(line, start), lexicon)
    is_more = is_whole_order(line, start, lexicon) or has_prefix(line, start, lexicon)
    return end if is_beds or is_more or (head and head.tag.clear) else None


def follows_order(line: Line, at: int, takes: Takes, lexicon: Lexicon) -> bool:
    """`LOAD M305 0853 and DEPART M305`, `BEDS R2 Y5 G10 OK 2`"""
    is_complete = line[at - 1].number is not None and takes in (Takes.ARGUMENTS, Takes.COUNTS)
    return is_complete and _is_unmistakable(line, at + (line[at].word in ("and", "then")), lexicon)
