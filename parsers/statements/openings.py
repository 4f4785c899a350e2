"""Whether a statement starts here. Each rule looks only a few words ahead."""

from parsers import english
from parsers.colors import EVERYDAY, PLURALS
from parsers.lexicon import Lexicon
from parsers.orders import read_keyword, read_order
from parsers.persons import is_whole_person, read_person
from parsers.phrases import words
from parsers.quantities import is_quantity
from parsers.reading import Problem
from parsers.reports.doubts import describes, doubt
from parsers.reports.heads import color_at, opening_head
from parsers.reports.patient_tags import patient_tag
from parsers.tags import LABELS
from parsers.tokens import Line

LONGEST_LOOK = 60
_BEFORE_A_TIME = english.MEASURED | english.CLINICAL | english.RETOLD | words("eta since time")


def line_end(line: Line, at: int) -> int:
    """The first line break from `at` on, if it is near."""
    limit = min(at + LONGEST_LOOK, len(line))
    return next((end for end in range(at, limit) if line[end].starts_line), limit)


def rest_of_line(line: Line, at: int) -> Line:
    return line.part(at, line_end(line, at + 1))


def opens_statement(line: Line, at: int, lexicon: Lexicon) -> bool:
    return opens_report(line, at, lexicon) or opens_order(line, at, lexicon)


def opens_report(line: Line, at: int, lexicon: Lexicon) -> bool:
    """A report starts here, good or bad."""
    head = opening_head(line, at, lexicon)
    if head and (head.tag.clear or doubt(line, head) in (None, "maybe_count")):
        return True
    if color := color_at(line, at, lexicon):
        is_injury = line[color.end].word in english.CLINICAL and "\n" in line[at].gap
        is_plain = not describes(line, at, color.end) and line[at].word not in EVERYDAY
        return read_person(line, color.end) is not None or (is_plain and is_injury)
    if line[at].number is not None and line[at + 1].word in PLURALS:
        return True
    if len(line[at].word) > 3 and line[at].number is not None and patient_tag(line, at, lexicon):
        return not is_quantity(line, at)
    if is_colorless(line, at, lexicon) or is_colorless(line, at + 1, lexicon):
        return True
    # `blak 0854`
    number = line[at + 1]
    is_tag = len(number.word) > 3 and number.word[0] == "0" and number.gap.strip(" ") in ("", "#")
    return is_tag and "\n" in line[at].gap and line[at].word not in _BEFORE_A_TIME


def opens_order(line: Line, at: int, lexicon: Lexicon) -> bool:
    """A command, or a fair try at one, fills the line from here."""
    keyword = read_keyword(line, at)
    if keyword is None:
        return False
    rest = line.part(keyword.end, line_end(line, keyword.end))
    is_a_try = rest[0].number is not None or (rest[1].number is not None and rest[1].attached)
    return is_a_try or bool(keyword.value.reader(rest, lexicon))


def is_whole_order(line: Line, at: int, lexicon: Lexicon) -> bool:
    """A command fills the line from here, and leaves nothing to ask."""
    keyword = read_keyword(line, at)
    if keyword is None:
        return False
    items = read_order(keyword.value, line.part(keyword.end, line_end(line, keyword.end)), lexicon)
    return bool(items) and not any(isinstance(item, Problem) for item in items)


def is_half_a_report(line: Line, at: int, lexicon: Lexicon) -> bool:
    return is_colorless(line, at, lexicon) or _is_untagged(line, at, lexicon)


def is_colorless(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`0854 F30`"""
    token = line[at]
    is_long = len(token.word) > 3 or (line[at + 1].attached and len(line[at + 1].word) > 3)
    if token.attached or not (is_long or token.word in LABELS or "#" in token.gap):
        return False
    tag = patient_tag(line, at, lexicon)
    return tag is not None and tag.clear and is_whole_person(line, tag.end)


def _is_untagged(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`YELLOW F30`"""
    color = lexicon.colors.read(line, at)
    if color is None or line[at].word in EVERYDAY or describes(line, at, color.end):
        return False
    return not line[color.end].after_pause and is_whole_person(line, color.end)
