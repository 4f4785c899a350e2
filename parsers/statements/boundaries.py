"""Where a statement ends.

It ends where the next one plainly begins, not at every line break: a report may run over several
lines, and several reports may share one.
"""

from parsers import english
from parsers.lexicon import Lexicon
from parsers.orders import Order, Takes, read_keyword
from parsers.persons import is_whole_person
from parsers.phrases import words
from parsers.reports.doubts import doubt, starts_a_tally
from parsers.reports.heads import Head, opening_head, read_head
from parsers.statements.openings import (
    is_colorless,
    is_half_a_report,
    line_end,
    opens_order,
    opens_report,
    rest_of_line,
)
from parsers.statements.prefixes import has_prefix
from parsers.statements.report_ends import Extent, extent_of_report, is_retold
from parsers.statements.run_ons import end_of_answer, follows_order
from parsers.tokens import Line, Match

# Before a report, these show that it is only being talked about.
_TALK = (
    english.CHAT | english.QUESTIONS | english.DENIALS | english.CALLED_OFF | english.RETOLD
) | words("about like example eg ex e format said says sent wrote fwd fw re recorded test")
_LONGEST_PREAMBLE = 4


def extent(line: Line, start: int, head: Head | None, lexicon: Lexicon) -> Extent:
    if head:
        if starts_a_tally(line, head):
            return Extent(_end_of_tally(line, head.end, lexicon))
        return extent_of_report(line, head.end, lexicon, has_tag=True)
    if keyword := read_keyword(line, start):
        return Extent(_end_of_order(line, keyword, lexicon))
    if lexicon.colors.read(line, start) and _has_second_color(line, start, lexicon):
        return Extent(line_end(line, start + 1))
    if opens_report(line, start, lexicon) and not _is_whole_report(line, start + 1, lexicon):
        own = start + 1 + is_colorless(line, start + 1, lexicon)
        return extent_of_report(line, own, lexicon, has_tag=not lexicon.colors.read(line, start))
    return Extent(_end_of_chat(line, start, lexicon))


def _has_second_color(line: Line, start: int, lexicon: Lexicon) -> bool:
    """`RED/YELLOW 0853` is one doubtful report, and not a yellow after a stray word."""
    at = start + 1 + (line[start + 1].word in ("or", "to", "no"))
    return not line[at].starts_line and read_head(line, at, lexicon) is not None


def _end_of_order(line: Line, keyword: Match[Order], lexicon: Lexicon) -> int:
    takes, own = keyword.value.takes, keyword.end
    is_ok = keyword.value.name == "OK"
    if takes is Takes.PATIENT:
        head = read_head(line, own, lexicon)
        own = head.end if head else own + 1
    elif keyword.value.cites_a_patient and not line[own].after_pause:
        own = line_end(line, own) if read_head(line, own, lexicon) else own
    elif is_ok and (end := end_of_answer(line, own, lexicon)):
        return end
    for at in range(own, len(line)):
        if line[at].starts_line:
            if _ends_order(line, at, takes, lexicon):
                return at
        elif _interrupts_order(line, at, takes, lexicon) or (
            not is_ok and follows_order(line, at, takes, lexicon)
        ):
            return at
    return len(line)


def _interrupts_order(line: Line, at: int, takes: Takes, lexicon: Lexicon) -> bool:
    """A patient must not vanish into the free text of `MCI bus crash, RED 0853 chest`."""
    if takes is Takes.MESSAGE:
        return False
    head = read_head(line, at, lexicon)
    if head is None or head.tag_first or is_retold(line, at):
        return False
    if takes in (Takes.SIZE_UP, Takes.PATIENT) and len(head.tag.text) > 3:
        is_no_place = takes is Takes.SIZE_UP and head.tag.text[0] == "0"
        return line[at].after_pause or head.has_person or is_no_place
    if head.tag.clear:
        return head.has_person
    # `BEDS red 2 male 3 female` and `NEED red 2 adult masks` report nobody.
    return takes is not Takes.COUNTS and is_whole_person(line, head.end)


def _ends_order(line: Line, at: int, takes: Takes, lexicon: Lexicon) -> bool:
    if opens_order(line, at, lexicon) or has_prefix(line, at, lexicon):
        return True
    head = opening_head(line, at, lexicon)
    if takes is Takes.COUNTS:
        is_count = rest_of_line(line, at).has_number
        return not is_count or (head is not None and (head.tag.clear or head.has_person))
    if takes is Takes.SIZE_UP:
        # Its lines may be addresses.
        if head:
            return doubt(line, head) is None
        return is_half_a_report(line, at, lexicon)
    if takes is Takes.ARGUMENTS:
        is_argument = line[at].word == "to" or line.part(at, at + 2).has_number
        return head is not None or is_half_a_report(line, at, lexicon) or not is_argument
    return opens_report(line, at, lexicon)


def _end_of_tally(line: Line, at: int, lexicon: Lexicon) -> int:
    breaks = (end for end in range(at, len(line)) if line[end].starts_line)
    return next((end for end in breaks if _ends_order(line, end, Takes.COUNTS, lexicon)), len(line))


def _end_of_chat(line: Line, start: int, lexicon: Lexicon) -> int:
    """A whole report after a few garbled words is still recorded."""
    for at in range(start + 1, len(line)):
        if line[at].starts_line:
            return at
        is_near = at <= start + _LONGEST_PREAMBLE
        if is_near and _is_whole_report(line, at, lexicon) and not line.part(start, at).has(_TALK):
            return at
    return len(line)


def _is_whole_report(line: Line, at: int, lexicon: Lexicon) -> bool:
    head = read_head(line, at, lexicon)
    if head is None or head.tag_first or not head.has_person:
        return False
    return not is_retold(line, at)
