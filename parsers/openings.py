"""What may stand at the start of a statement. Each rule looks only a few words ahead."""

from dataclasses import replace

from parsers import english
from parsers.colors import EVERYDAY, PLURALS
from parsers.courtesy import only_courtesies
from parsers.doubts import describes, doubt
from parsers.findings import is_only_findings
from parsers.heads import color_at, patient_tag
from parsers.lexicon import Lexicon
from parsers.orders import read_keyword, read_order
from parsers.persons import is_quantity, may_be_a_man, read_person
from parsers.phrases import words
from parsers.reading import Problem
from parsers.reports import opening_head
from parsers.tags import LABELS
from parsers.tokens import Line
from parsers.trips import leading_trip
from parsers.units import Mention

_LONGEST_LOOK = 60
_BEFORE_A_TIME = english.MEASURED | english.CLINICAL | english.RETOLD | words("eta since time")
_DRILL = words("drill")
_MCI = words("mci")
_LONGEST_ANNOUNCEMENT = 12
_ANNOUNCING = words("dispatch command to on scene here and i im am we are is be advised")


def line_end(line: Line, at: int) -> int:
    """The first line break from `at` on, if it is near."""
    limit = min(at + _LONGEST_LOOK, len(line))
    return next((end for end in range(at, limit) if line[end].starts_line), limit)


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


def after_announcer(line: Line, at: int) -> int:
    """Where the command starts in `Engine 12 on scene, declaring MCI`; else `at` itself."""
    if not line.part(at + 1, at + _LONGEST_ANNOUNCEMENT).has(_MCI):
        return at
    if line[at].word in english.QUESTIONS or read_keyword(line, at):
        return at
    start = at + 2 * (line[at + 1].number is not None)  # past a call sign
    for end in range(start, line.skip(start, _ANNOUNCING) + 1):
        keyword = read_keyword(line, end)
        if keyword and keyword.value.name == "MCI" and (line[end].word != "mci" or end == start):
            return end
    return at


def is_colorless(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`0854 F30`"""
    token = line[at]
    is_long = len(token.word) > 3 or (line[at + 1].attached and len(line[at + 1].word) > 3)
    if token.attached or not (is_long or token.word in LABELS or "#" in token.gap):
        return False
    tag = patient_tag(line, at, lexicon)
    return tag is not None and tag.clear and _is_whole_person(line, tag.end)


def is_untagged(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`YELLOW F30`"""
    color = lexicon.colors.read(line, at)
    if color is None or line[at].word in EVERYDAY or describes(line, at, color.end):
        return False
    return not line[color.end].after_pause and _is_whole_person(line, color.end)


def drill_prefix(line: Line, at: int, lexicon: Lexicon) -> int | None:
    """Where the command starts in `DRILL RED 0853`. None if DRILL declares one."""
    start = line.skip(at, _DRILL)
    if start in (at, len(line)):
        return None
    rest = line.part(start, start + _LONGEST_LOOK)
    keyword = read_keyword(rest, 0)
    if keyword and keyword.value.name in ("MCI", "DRILL"):
        return None
    if has_prefix(rest, 0, lexicon) or opens_order(rest, 0, lexicon):
        return start
    if only_courtesies(rest) or is_only_findings(rest) or (len(rest) == 1 and rest.has_number):
        return start
    head = opening_head(rest, 0, lexicon)
    is_address = rest[0].word[0] in "123456789" and not read_person(rest, 1)
    is_a_place = doubt(rest, head) == "maybe_report" if head else is_address
    return start if opens_report(rest, 0, lexicon) and not is_a_place else None


def relayed_from(line: Line, at: int, lexicon: Lexicon) -> Mention | None:
    """`FROM M305:`"""
    unit = lexicon.units.read(line, at + 1) if line[at].word == "from" else None
    if unit is None or unit.end >= len(line):
        return None
    return unit if ":" in line[unit.end].gap or opens_statement(line, unit.end, lexicon) else None


def unit_prefix(line: Line, at: int, lexicon: Lexicon) -> Mention | None:
    """`M305: RED 0853`, or with no colon where it could be nothing else: `M305 departing`."""
    unit = lexicon.units.read(line, at)
    if unit is None or lexicon.colors.read(line, at) or read_keyword(line, at):
        return None
    is_sure = unit.listed or unit.shape == "named"
    if ":" in line[unit.end].gap:
        opens = opens_statement if is_sure else opening_head
        return unit if opens(line, unit.end, lexicon) else None
    if not is_sure or (at > 0 and line[unit.end].starts_line):
        return None
    verb = unit.end + (line[unit.end].word in ("is", "has"))
    if keyword := read_keyword(line, verb):
        is_verb = keyword.value.of_a_unit and unit.shape != "bare"
        return replace(unit, end=verb) if is_verb else None
    head = opening_head(line, unit.end, lexicon)
    return unit if head and (head.has_person or not may_be_a_man(line, at)) else None


def has_prefix(line: Line, at: int, lexicon: Lexicon) -> bool:
    return any(read(line, at, lexicon) for read in (relayed_from, unit_prefix, leading_trip))


def _is_whole_person(line: Line, at: int) -> bool:
    person = read_person(line, at)
    return person is not None and person.value.is_whole and person.value.is_possible
