"""Where a report ends: the next may follow on the same line, or only be talked of there."""

from dataclasses import dataclass, field
from enum import Enum, auto

from parsers import english
from parsers.colors import EVERYDAY
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.orders import read_keyword
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Problem
from parsers.reports.doubts import describes, doubt, is_vehicle
from parsers.reports.heads import Head, opening_head, read_head
from parsers.reports.patient_tags import patient_tag
from parsers.statements.openings import is_half_a_report, line_end, opens_statement, rest_of_line
from parsers.statements.prefixes import drill_prefix, has_prefix
from parsers.statements.run_ons import MAY_RUN_ON, follows_report
from parsers.tags import LABELS, may_start_a_tag
from parsers.tokens import Line, Match

# After a report, these are more of the complaint: "RED 0853 femur fx; open".
_ALSO_CLINICAL = {"OPEN", "BOARD", "DRILL", "HELP"}
_BEFORE_A_READING = english.MEASURED - {"and"}
_JOINTS = words("and also then next new another a an pt patient have got")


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


def extent_of_report(line: Line, at: int, lexicon: Lexicon, *, has_tag: bool) -> Extent:
    found, own, size = Extent(len(line)), at, len(line)
    while at < size:
        token = line[at]
        if token.starts_line and _is_a_field(line, at, own):
            at += 2
            continue
        if token.starts_line and _ends_report(line, at, lexicon, has_tag=has_tag):
            break
        if token.word in MAY_RUN_ON and follows_report(line, at, lexicon):
            break
        following = _next_on_line(line, at, lexicon)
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


def _is_a_field(line: Line, at: int, own: int) -> bool:
    """A line that only looks like a statement: `R 34` under a long tag, or `level 1 trauma`."""
    word, number = line[at].word, line[at + 1]
    if ";" in line[at].gap or number.number is None:
        return False
    if word == "level":
        return number.number <= 2 or line[at + 2].word == "trauma"
    has_long_tag = any(
        len(line[own - back].word) > 3 and line[own - back].number for back in (1, 2)
    )
    is_a_rate = word == "r" and len(number.word) <= 2 and "#" not in number.gap
    return is_a_rate and has_long_tag and not read_person(rest_of_line(line, at), 2)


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
    own = rest_of_line(line, at)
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
    token = line[at]
    if token.attached and (token.number is not None or token.word in ("p", "t")):
        return None  # the rest of a word: `M45`, `G2P1`
    if not (lexicon.colors.may_start(token.word) or may_start_a_tag(token, line[at + 1])):
        return None
    before = line[at - 1].word
    if before in LABELS and token.number:
        return None
    is_story = is_retold(line, at)
    is_a_reading = not token.after_pause and before in _BEFORE_A_READING
    head = read_head(line, at, lexicon)
    if head is None:
        if is_story or is_a_reading:
            return None
        return Match(_Next.REPORT, at + 1) if is_half_a_report(line, at, lexicon) else None
    if head.tag_first:
        # `tq at 1432 red and swollen` and `BP 120 R arm` start no report.
        if is_a_reading or len(head.tag.text) < 4 or describes(line, *head.color_span):
            return None
    elif not head.has_person and _is_weak(line, head):
        return None
    if is_story or is_vehicle(line, head):
        return Match(_Next.STORY, head.end)
    return Match(_Next.REPORT if head.has_person else _Next.UNSURE, head.end)


def is_retold(line: Line, at: int) -> bool:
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
