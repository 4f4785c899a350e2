"""Where a statement ends.

It ends where the next one plainly begins, not at every line break: a report may run over several
lines, and several reports may share one.
"""

from dataclasses import dataclass, field
from enum import Enum, auto

from parsers import english
from parsers.colors import EVERYDAY
from parsers.courtesy import only_courtesies
from parsers.doubts import describes, doubt, is_vehicle, starts_a_tally
from parsers.heads import Head, patient_tag, read_head
from parsers.lexicon import Lexicon
from parsers.openings import (
    drill_prefix,
    has_prefix,
    is_colorless,
    is_untagged,
    line_end,
    opens_order,
    opens_report,
    opens_statement,
)
from parsers.orders import Order, Takes, read_keyword
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Problem
from parsers.reports import opening_head
from parsers.run_ons import MAY_RUN_ON, end_of_answer, follows_order, follows_report
from parsers.tags import LABELS, may_start_a_tag
from parsers.tokens import Line, Match

# After a report, these are more of the complaint: "RED 0853 femur fx; open".
_ALSO_CLINICAL = {"OPEN", "BOARD", "DRILL", "HELP"}
_BEFORE_A_READING = english.MEASURED - {"and"}
# Before a report, these show that it is only being talked about.
_TALK = (
    english.CHAT | english.QUESTIONS | english.DENIALS | english.CALLED_OFF | english.RETOLD
) | words("about like example eg ex e format said says sent wrote fwd fw re recorded test")
_JOINTS = words("and also then next new another a an pt patient have got")
_LONGEST_PREAMBLE = 4


class _Next(Enum):
    """What words in the middle of a line may be."""

    REPORT = auto()
    UNSURE = auto()  # `RED 0853 chest YELLOW 0854 leg`
    STORY = auto()  # `driver of red 2019 Honda`


@dataclass
class Extent:
    end: int
    next_is_unsure: bool = False
    problems: list[Problem] = field(default_factory=list)


def extent(line: Line, start: int, head: Head | None, lexicon: Lexicon) -> Extent:
    if head:
        if starts_a_tally(line, head):
            return Extent(_end_of_tally(line, head.end, lexicon))
        return _of_report(line, head.end, lexicon, has_tag=True)
    if keyword := read_keyword(line, start):
        return Extent(_end_of_order(line, keyword, lexicon))
    if lexicon.colors.read(line, start) and _has_second_color(line, start, lexicon):
        return Extent(line_end(line, start + 1))
    if opens_report(line, start, lexicon) and not _is_whole_report(line, start + 1, lexicon):
        own = start + 1 + is_colorless(line, start + 1, lexicon)
        return _of_report(line, own, lexicon, has_tag=not lexicon.colors.read(line, start))
    return Extent(_end_of_chat(line, start, lexicon))


def _has_second_color(line: Line, start: int, lexicon: Lexicon) -> bool:
    """`RED/YELLOW 0853` is one doubtful report, and not a yellow after a stray word."""
    at = start + 1 + (line[start + 1].word in ("or", "to", "no"))
    return not line[at].starts_line and read_head(line, at, lexicon) is not None


def _of_report(line: Line, at: int, lexicon: Lexicon, *, has_tag: bool) -> Extent:
    found, own, size = Extent(len(line)), at, len(line)
    while at < size:
        token = line[at]
        if token.starts_line and _ends_report(line, at, lexicon, has_tag=has_tag):
            break
        if token.word in MAY_RUN_ON and follows_report(line, at, lexicon):
            break
        is_inside_a_word = token.attached and token.number is not None
        may_open = not is_inside_a_word and (
            lexicon.colors.may_start(token.word) or may_start_a_tag(token, line[at + 1])
        )
        following = _next_on_line(line, at, lexicon) if may_open else None
        if following is None:
            at += 1
        elif following.value is _Next.STORY:
            found.problems.append(Problem(code="maybe_second", word=line.quote(at, following.end)))
            at = following.end
        else:
            found.next_is_unsure = following.value is _Next.UNSURE
            at = _before_joints(line, at, own, lexicon)
            break
    found.end = at
    return found


def _before_joints(line: Line, at: int, floor: int, lexicon: Lexicon) -> int:
    """`and another` belongs to the report that follows, if that can start with it."""
    start = at
    while start > floor and at - start < 3 and line[start - 1].word in _JOINTS:
        start -= 1
    return start if opening_head(line, start, lexicon) else at


def _ends_report(line: Line, at: int, lexicon: Lexicon, *, has_tag: bool) -> bool:
    keyword = read_keyword(line, at)
    if keyword and keyword.value.name in _ALSO_CLINICAL:
        return drill_prefix(line, at, lexicon) is not None
    if not has_tag and (tag := patient_tag(line, at, lexicon)) and tag.end == len(line):
        return False
    if opens_statement(line, at, lexicon) or has_prefix(line, at, lexicon):
        return True
    if has_tag and _is_a_stump(line, at, lexicon):
        return True
    return "\n" in line[at].gap and _stands_apart(line, at, lexicon)


def _is_a_stump(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`...; RED` is a report that was cut short or garbled, and no part of the one before."""
    own = line.part(at, line_end(line, at + 1))
    is_set_off = ";" in line[at].gap or own[1].word == "garbled"
    is_a_color = lexicon.colors.read(line, at) and line[at].word not in EVERYDAY
    is_an_adjective = describes(line, at, at + 1) or own.has(english.CLINICAL)
    return bool(is_set_off and is_a_color and len(own) <= 2 and not is_an_adjective)


def _stands_apart(line: Line, at: int, lexicon: Lexicon) -> bool:
    """A line that talks of another tag, or one between two reports that says nothing of either."""
    end = line_end(line, at + 1)
    own = line.part(at, end)
    if only_courtesies(own):
        return True
    is_talk = own[0].word in english.QUESTIONS | english.DENIALS | english.CALLED_OFF
    if is_talk and any(token.word[0] == "0" and len(token.word) > 2 for token in own):
        return True
    is_field = own.has_number or own.has(english.CLINICAL) or own[0].word == "to"
    is_between = opening_head(line, end, lexicon) is not None
    return is_between and not is_field and read_person(own, 0) is None


def _next_on_line(line: Line, at: int, lexicon: Lexicon) -> Match[_Next] | None:
    token, before = line[at], line[at - 1].word
    if before in LABELS and token.number:
        return None
    is_retold = _is_retold(line, at)
    is_a_reading = not token.after_pause and before in _BEFORE_A_READING
    head = read_head(line, at, lexicon)
    if head is None:
        if is_retold or is_a_reading:
            return None
        is_partial = is_colorless(line, at, lexicon) or is_untagged(line, at, lexicon)
        return Match(_Next.REPORT, at + 1) if is_partial else None
    if head.tag_first:
        # `tq at 1432 red and swollen` and `BP 120 R arm` start no report.
        if is_a_reading or len(head.tag.text) < 4 or describes(line, *head.color_span):
            return None
    elif not head.has_person and _is_weak(line, head):
        return None
    if is_retold or is_vehicle(line, head):
        return Match(_Next.STORY, head.end)
    return Match(_Next.REPORT if head.has_person else _Next.UNSURE, head.end)


def _is_retold(line: Line, at: int) -> bool:
    """`mother of green 0854 F3`, but not `and a green 0854 F3`."""
    before = line[at - 1]
    if line[at].after_pause or before.word not in english.RETOLD:
        return False
    is_joined = before.after_pause or line[at - 2].word in ("and", "also", "have", "got")
    return not (before.word == "another" or (before.word in _JOINTS and is_joined))


def _is_weak(line: Line, head: Head) -> bool:
    """`R 2 ribs`, `delayed 10 min`"""
    if len(head.tag.text) > 3:
        return False
    return line[head.start].word in EVERYDAY or (not head.tag.clear and bool(doubt(line, head)))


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
    head = read_head(line, at, lexicon) if takes in (Takes.SIZE_UP, Takes.PATIENT) else None
    if head and not head.tag_first and len(head.tag.text) > 3 and not _is_retold(line, at):
        is_no_place = takes is Takes.SIZE_UP and head.tag.text[0] == "0"
        return line[at].after_pause or head.has_person or is_no_place
    return _is_whole_report(line, at, lexicon)


def _ends_order(line: Line, at: int, takes: Takes, lexicon: Lexicon) -> bool:
    if opens_order(line, at, lexicon) or has_prefix(line, at, lexicon):
        return True
    head = opening_head(line, at, lexicon)
    if takes is Takes.COUNTS:
        is_count = line.part(at, line_end(line, at + 1)).has_number
        return not is_count or (head is not None and (head.tag.clear or head.has_person))
    if takes is Takes.SIZE_UP:
        # Its lines may be addresses.
        if head:
            return doubt(line, head) is None
        return is_untagged(line, at, lexicon) or is_colorless(line, at, lexicon)
    if takes is Takes.ARGUMENTS:
        is_argument = line[at].word == "to" or line.part(at, at + 2).has_number
        is_report = is_colorless(line, at, lexicon) or is_untagged(line, at, lexicon)
        return head is not None or is_report or not is_argument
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
    return not _is_retold(line, at)
