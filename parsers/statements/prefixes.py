"""What may stand in front of a statement: `DRILL`, `FROM M305:`, `M305:`, `E12 on scene,`."""

from dataclasses import replace

from parsers import english
from parsers.courtesy import only_courtesies
from parsers.findings import is_only_findings
from parsers.lexicon import Lexicon
from parsers.orders import read_keyword
from parsers.persons import may_be_a_man, read_person
from parsers.phrases import words
from parsers.reports.doubts import doubt
from parsers.reports.heads import opening_head, read_head
from parsers.statements.openings import LONGEST_LOOK, opens_order, opens_report, opens_statement
from parsers.statements.trips import leading_trip
from parsers.tokens import Line
from parsers.units import Mention

_DRILL = words("drill")
_MCI = words("mci")
_LONGEST_ANNOUNCEMENT = 12
_ANNOUNCING = words("dispatch command to on scene here and i im am we are is be advised")
_HAILING = words("this is dispatch control command base to from calling here")


def has_prefix(line: Line, at: int, lexicon: Lexicon) -> bool:
    return any(read(line, at, lexicon) for read in (relayed_from, unit_prefix, leading_trip))


def drill_prefix(line: Line, at: int, lexicon: Lexicon) -> int | None:
    """Where the command starts in `DRILL RED 0853`. None if DRILL declares one."""
    start = line.skip(at, _DRILL)
    if start in (at, len(line)):
        return None
    rest = line.part(start, start + LONGEST_LOOK)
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
    if ":" in line[unit.end].gap:
        opens = opens_statement if unit.is_sure else opening_head
        return unit if opens(line, unit.end, lexicon) else None
    if not unit.is_sure or (at > 0 and line[unit.end].starts_line):
        return None
    verb = unit.end + (line[unit.end].word in ("is", "has"))
    if keyword := read_keyword(line, verb):
        is_verb = keyword.value.of_a_unit and unit.shape != "bare"
        return replace(unit, end=verb) if is_verb else None
    head = opening_head(line, unit.end, lexicon)
    return unit if head and (head.has_person or not may_be_a_man(line, at)) else None


def after_hail(line: Line, at: int, lexicon: Lexicon) -> int | None:
    """Where the report starts in `this is M310, RED 0862` and `M310 to dispatch RED 0862`."""
    caller = line.skip(at, _HAILING, most=4)
    unit = lexicon.units.read(line, caller)
    if unit is None or not unit.is_sure or line[at].word in english.QUESTIONS:
        return None
    start = line.skip(unit.end, _HAILING, most=4)
    head = read_head(line, start, lexicon)
    return start if head and not head.tag_first and head.tag.clear else None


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
