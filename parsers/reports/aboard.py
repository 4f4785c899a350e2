"""Which unit a report puts the patient on. `chest, M305` does; `hit by M305` and `HR 72` do not."""

from collections.abc import Set

from parsers import english
from parsers.age_suffixes import OLDEST
from parsers.facilities import GOING, TOWARDS
from parsers.persons import may_be_a_man
from parsers.phrases import words
from parsers.quantities import is_quantity
from parsers.reading import Problem
from parsers.reports.jargon import is_jargon
from parsers.reports.sheet import Sheet
from parsers.units import Mention, is_kind

ABOARD = words("on in onto into aboard via with w")
_LOADING = words("loaded loading load transported transport going")
_LOADED = ABOARD | _LOADING | {"by"}
_ON_THE_WAY = TOWARDS | GOING
_BEFORE_A_NUMBER = english.CLINICAL | ABOARD
_NO_AGENCIES = english.CLINICAL | _LOADED | GOING
_NOT_YET = words("not yet never isnt wasnt cant cannot wont")
_NOT_ON = words("refused refuses refusing missed")
_IN_THE_WRECK = words("driver passenger occupant inside")
_HELD_FAST = words("trapped entrapped pinned stuck found injured")
_FASTEST_BREATHING = 80
_TAKEN = words("taken took pulled got came is now")
_HEDGES = words("maybe possibly probably perhaps or sorry oops mean meant")
_VERBS = words("is was will can could should may might or")
_OF_A_RIDE = words("and with w has code lights departing departed leaving loaded loading now")


def find_units(sheet: Sheet, after_people: Set[int], *, has_age: bool) -> list[Mention]:
    """The words that stand where a unit would."""
    line = sheet.line
    units, resume = [], 0
    for at, token in sheet.free():
        if at < resume or not sheet.lexicon.units.may_start(token, line[at + 1]):
            continue
        opens = not sheet.is_free(at - 1) or at in after_people
        if token.glued and not opens:
            continue
        unit = sheet.lexicon.units.read(line, at)
        if unit is None or not sheet.is_free(unit.end - 1):
            continue
        resume = unit.end
        may_be_jargon = not unit.listed or (unit.shape != "coded" and len(unit.id) < 4)
        if may_be_jargon and is_jargon(line, at):
            continue
        if unit.shape == "bare":
            stands = _closes(sheet, unit) and _is_unit_number(sheet, unit, opens, has_age)
        else:
            stands = _stands_as_unit(sheet, unit, opens)
        if stands:
            units.append(_with_agency(sheet, unit))
    return units


def record_unit(sheet: Sheet, units: list[Mention]) -> int | None:
    """Takes the last of them, and returns where its words end."""
    if not units:
        return None
    unit = units[-1]
    rival = next((other for other in reversed(units) if other.id != unit.id), None)
    if rival and (rival.end + 1 >= unit.start or not _closes(sheet, unit)):
        sheet.ask("two_units", rival.start, rival.end)
        return None
    if _is_unsure(sheet, unit):
        sheet.problems.append(Problem(code="maybe_aboard", word=unit.id, tag=sheet.tag))
        return None
    sheet.fields["unit"] = unit.id
    sheet.take(unit.start, unit.end)
    if not sheet.line[unit.start].after_pause:
        sheet.take_before(unit.start, _LOADED)
    return unit.end


def _is_unsure(sheet: Sheet, unit: Mention) -> bool:
    """`maybe M305`, `M305?`, `M305 is full`, `trapped, E12 extricating`"""
    line = sheet.line
    before = unit.start - 1 - (line[unit.start - 1].word in ABOARD)
    following = line[unit.end]
    if line[unit.start].word == "r" and not unit.listed:  # a rescue, or respirations
        return (line[unit.start + 1].number or 0) <= _FASTEST_BREATHING
    if line[before].word in _HEDGES and not line[before + 1].after_pause:
        return True
    if following.after_pause or _closes(sheet, unit):
        return following.gap.startswith("?")
    opens_a_clause = line[unit.start].after_pause and sheet.is_free(unit.start - 1)
    is_subject = following.word in _VERBS or (opens_a_clause and following.word not in _OF_A_RIDE)
    return is_subject and not line.part(unit.end, unit.end + 3).has(english.CLINICAL)


def _closes(sheet: Sheet, unit: Mention) -> bool:
    return sheet.closes(unit.end) or sheet.line[unit.end].word in _ON_THE_WAY


def _stands_as_unit(sheet: Sheet, unit: Mention, opens: bool) -> bool:
    line = sheet.line
    before, earlier = line[unit.start - 1].word, line[unit.start - 2].word
    set_off = line[unit.start].after_pause
    if before in _LOADED and earlier in _LOADING:
        return line[unit.start - 3].word not in _NOT_YET
    is_denied = before in _NOT_ON or (before in _LOADED and earlier in _NOT_YET)
    is_denied |= before == "off" and (line[unit.start - 1].after_pause or earlier in _TAKEN)
    is_denied |= before in ABOARD and earlier in ("room", "space")
    is_denied |= before in _IN_THE_WRECK or (
        before in ABOARD and earlier in _IN_THE_WRECK | _HELD_FAST
    )
    if not set_off and (is_denied or before in english.IN_THE_STORY or earlier == "waiting"):
        return False
    if unit.shape == "named":
        is_plain = before == "on" or (unit.listed and before in english.CLINICAL and not set_off)
        is_field = set_off and not may_be_a_man(line, unit.start)
        is_field = is_field and not is_quantity(line, unit.end - 1)  # `rescue 20 min`
        return opens or is_plain or is_field or line[unit.end].after_pause or _closes(sheet, unit)
    number = line[unit.start + 1].word
    is_long = len(number) > 2 or number[:1] == "0"
    is_field = set_off and line[unit.start].gap not in ("(", ":", "/", ".")
    return _closes(sheet, unit) and (is_field or (is_long and before not in ABOARD))


def _is_unit_number(sheet: Sheet, unit: Mention, opens: bool, has_age: bool) -> bool:
    line = sheet.line
    token, before = line[unit.start], line[unit.start - 1]
    if is_quantity(line, unit.start) or (not opens and _ends_a_reading(sheet, unit)):
        return False
    may_be_the_age = not has_age and (token.number or 0) <= OLDEST
    if opens and may_be_the_age:
        return False
    if unit.listed:
        is_plain = opens or token.after_pause or before.word in _BEFORE_A_NUMBER
        if not is_plain:
            sheet.ask("stray_number", unit.start, unit.end)
        return is_plain
    if before.word in ABOARD and line[unit.start - 2].word in _LOADING:
        return True
    if unit.id != token.word and (opens or before.word in english.CLINICAL):
        return True  # `305` for M305
    if not token.after_pause or len(token.word) < 2:
        return False
    if may_be_the_age:
        sheet.ask("patient_or_unit", unit.start, unit.end)
    return not may_be_the_age


def _ends_a_reading(sheet: Sheet, unit: Mention) -> bool:
    """`HR 72`, `BP 110/72`"""
    token, before = sheet.line[unit.start], sheet.line[unit.start - 1]
    is_set_off = token.gap == ", " or token.starts_line
    if before.number is not None:
        return not (is_set_off and unit.listed)
    return before.word in english.MEASURED and not (is_set_off and unit.listed)


def _with_agency(sheet: Sheet, unit: Mention) -> Mention:
    """`, Kings Medic 7` is not this county's Medic 7."""
    if unit.listed:
        return unit
    line, start = sheet.line, unit.start - 1
    agency, kind = line[start], line[unit.start]
    is_field = sheet.is_free(start) and "," in agency.gap and not kind.after_pause
    is_a_name = agency.number is None and agency.word not in _NO_AGENCIES
    if not (is_field and is_a_name and is_kind(kind.word)):
        return unit
    name = "".join(line.words[start : unit.end]).upper()
    return Mention(name, start, unit.end, False, "named")
