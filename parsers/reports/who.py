"""Who the patient is, and which unit has them. One rule, because `M45` may be either.

- With two such words, the first is the patient and the last the unit.
- Alone, it is the patient if it directly follows color and tag and is no unit of the site.
- It is the unit if it cannot be an age, or is a unit of the site and follows the complaint.
- Otherwise the sender is asked.
"""

from dataclasses import dataclass
from typing import Any

from parsers import english
from parsers.age_suffixes import OLDEST, is_a_unit_of_age
from parsers.persons import (
    Person,
    is_like_a_unit,
    may_start_a_person,
    read_baby_boy,
    read_person,
    suits,
)
from parsers.phrases import words
from parsers.quantities import opens_the_complaint
from parsers.reading import Problem
from parsers.reports.aboard import ABOARD, find_units, record_unit
from parsers.reports.jargon import is_jargon
from parsers.reports.sheet import Sheet
from parsers.tokens import Line, Match
from parsers.units import Mention, is_kind

_BEFORE_A_PERSON = words("a an is pt patient sex now")
_LABELS = words("sex gender")
_OF_ANOTHER = english.RELATIVES | words("dog wound injury")
_FALLS = words("fell fall falls dropped thrown ejected dragged jumped")
_TOO_HOT_OR_COLD = words("hypothermic hypothermia hyperthermic hyperthermia febrile core")
_COLDEST = 75  # degrees Fahrenheit
_BEFORE_A_THING = english.IN_THE_STORY | words("the a an")
_BEFORE_A_BYSTANDER = english.IN_THE_STORY | words("with and")
_AGE_OR_SEX_WORDS = words("male female yo o old age aged")
_UNLIKELY_COUNTS = range(13, OLDEST + 1)


@dataclass(slots=True)
class _Sighting:
    person: Person
    start: int
    end: int
    leads: bool  # it directly follows color and tag


def take_person_and_unit(sheet: Sheet, *, unit_known: bool) -> int | None:
    """Fills in sex, age and unit. Returns where the unit's words end."""
    certain, either = _people(sheet)
    if either and either[0].leads and certain and not _is_listed(sheet, either[0]):
        certain.insert(0, either.pop(0))
    has_age = _record(sheet, certain)
    after_people = {seen.end for seen in either}
    units = find_units(sheet, after_people, has_age=has_age or bool(either))
    if either and not has_age:
        others = [unit for unit in units if unit.start != either[0].start]
        units = _settle(sheet, either[0], units, others, unit_known=unit_known)
    after_unit = record_unit(sheet, units)
    if not has_age and not either:
        _take_bare_age(sheet)
    return after_unit


def _settle(
    sheet: Sheet, first: _Sighting, units: list[Mention], others: list[Mention], *, unit_known: bool
) -> list[Mention]:
    """Decides what the first `M45` is, and returns the units that remain."""
    listed = _is_listed(sheet, first)
    unit_follows = any(unit.start > first.start for unit in others)
    is_woman = sheet.fields.get("sex") == "F"
    is_patient = unit_follows or (first.leads and (unit_known or not listed))
    if (is_patient or (others and not listed)) and not is_woman:
        _record(sheet, [first])
        return others
    is_cued = sheet.line[first.start - 1].word in ABOARD
    if len(others) < len(units) and (is_woman or is_cued or (listed and not first.leads)):
        return units
    sheet.ask("patient_or_unit", first.start, first.end)
    sheet.take(first.start, first.end)
    return others


def _is_listed(sheet: Sheet, seen: _Sighting) -> bool:
    unit = sheet.lexicon.units.read(sheet.line, seen.start)
    return unit is not None and unit.listed


def _people(sheet: Sheet) -> tuple[list[_Sighting], list[_Sighting]]:
    """Those that are certainly people, and those that may be either a man or a unit."""
    line = sheet.line
    first = sheet.first_free()
    lead = line.skip(first, _BEFORE_A_PERSON, most=3)
    certain: list[_Sighting] = []
    either: list[_Sighting] = []
    resume = 0
    for at, token in sheet.free():
        if at < resume or not may_start_a_person(token):
            continue
        if token.glued and at != lead and sheet.is_free(at - 1):
            continue
        found = _person_at(sheet, at) or (read_baby_boy(line, at) if at == lead else None)
        if found is None:
            continue
        like_a_unit = is_like_a_unit(line, at, found)
        people = either if like_a_unit else certain
        if at == lead:
            people.append(_Sighting(found.value, first, found.end, leads=True))
        elif _is_unmistakable(line, at, found) or (like_a_unit and _is_apart(line, at, found.end)):
            people.append(_Sighting(found.value, at, found.end, leads=False))
        resume = found.end
    return certain, either


def _person_at(sheet: Sheet, at: int) -> Match[Person] | None:
    line = sheet.line
    found = read_person(line, at)
    if found and is_kind(line[at - 1].word) and not line[at].after_pause and not found.value.dated:
        return None  # `medic 45 F`, `unit M45`
    if found and not sheet.is_free(found.end - 1):
        end = next(index for index in range(at, found.end) if not sheet.is_free(index))
        found = read_person(line.part(at, end), 0)
        return found and Match(found.value, at + found.end)
    return found


def _is_apart(line: Line, at: int, end: int) -> bool:
    """Not part of the story, as in `hit by M45` or `crash on the M6`."""
    in_story = line[at - 1].word in _BEFORE_A_THING and not line[at].after_pause
    is_a_word = line[at + 1].attached or line[end].after_pause
    return is_a_word and not in_story and not is_jargon(line, at)


def _is_unmistakable(line: Line, at: int, found: Match[Person]) -> bool:
    """Among the words of a complaint, a form must be one that means nothing else."""
    person, before, after = found.value, line[at - 1].word, line[found.end]
    if is_like_a_unit(line, at, found):
        return False
    if len(before) > 3 and before[0] == "0" and line[at - 2].word not in english.MEASURED - {"of"}:
        return False  # it is said of that other tag
    if before in ("a", "an"):
        before = line[at - 2].word
    if not line[at].after_pause and before in _BEFORE_A_BYSTANDER:
        is_plain = person.dated or (before == "and" and line[at].number is None)
        return person.is_whole and is_plain and before not in ("by", "his", "her", "of", "with")
    if after.word in _OF_ANOTHER and not after.after_pause and not person.is_whole:
        return False
    if person.is_whole:
        return person.dated or not _is_a_reading(line, at, found)
    is_field = line[at].after_pause and after.after_pause
    return is_field or line.part(at, found.end).has(_AGE_OR_SEX_WORDS)


def _is_a_reading(line: Line, at: int, found: Match[Person]) -> bool:
    """`temp 102F`, `fell 10m`, `F150`, `GCS 3 male`"""
    before = line[at - 1].word
    if not found.value.is_possible:
        return True
    if line[at].number is None or line[at].after_pause:
        return False
    is_metres = line[found.end - 1].word == "m" and (
        before in _FALLS or line[found.end].word in ("fall", "drop", "away", "from")
    )
    is_degrees = before in _TOO_HOT_OR_COLD and (line[at].number or 0) > _COLDEST
    return is_metres or is_degrees or before in english.MEASURED


def _record(sheet: Sheet, people: list[_Sighting]) -> bool:
    """Keeps what agrees with the first of them. Returns whether an age was stated."""
    fields, has_age = sheet.fields, False
    ages = [seen.person.age for seen in people if seen.person.age is not None][:1]
    for seen in people:
        person = seen.person
        if person.age is None and not all(suits(person.group, age) for age in ages):
            continue  # `baby coming F30`
        other_sex = person.sex and fields.get("sex", person.sex) != person.sex
        other_age = person.age is not None and fields.get("age_years", person.age) != person.age
        if other_sex or other_age:
            if person.is_whole:
                sheet.ask("second_person", seen.start, seen.end)
            continue
        if not seen.leads and has_age and (person.sex is None or "sex" in fields):
            continue
        sheet.take(seen.start, seen.end)
        sheet.take_before(seen.start, _LABELS)
        has_age |= person.age is not None
        _write_down(person, fields)
        if not person.is_possible:
            sheet.ask("bad_age", seen.start, seen.end)
    return has_age


def _write_down(person: Person, fields: dict[str, Any]) -> None:
    if person.sex:
        fields["sex"] = person.sex
    if person.group:
        fields["age_group"] = person.group
    if person.age is not None and person.is_possible:
        fields["age_years"] = person.age
        if person.approximate:
            fields["age_approximate"] = True


def _take_bare_age(sheet: Sheet) -> None:
    """`RED 0853 45 chest`"""
    line, at = sheet.line, sheet.first_free()
    token, following = line[at], line[at + 1]
    if token.number is None or len(token.word) > 3 or following.glued:
        return
    if opens_the_complaint(line, at) or is_a_unit_of_age(line, at + 1):
        return  # in `18 mo hx` it is no 18 years, whatever else it is
    if not suits(sheet.fields.get("age_group"), token.number):
        return
    unit = sheet.lexicon.units.read(line, at)
    if following.number is not None and len(following.gap) == 1 and following.gap not in " ,\n":
        return
    if unit and unit.listed:
        sheet.ask("patient_or_unit", at, at + 1)
    elif token.number in _UNLIKELY_COUNTS or (token.number <= OLDEST and following.after_pause):
        sheet.fields["age_years"] = token.number
    else:
        if following.word.endswith("s") or following.word == "x":
            return
        sheet.problems.append(Problem(code="stray_number", word=token.word, tag=sheet.tag))
    sheet.take(at, at + 1)
