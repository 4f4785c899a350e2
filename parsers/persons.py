"""Sex and age: `M45`, `45 y/o male`, `F8mo`, `18MOF`, `M40s`, `~60F`, `child`."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

from parsers.age_suffixes import OLDEST, PER_YEAR, SEXES, read_suffix, starts_another_word
from parsers.commands import AgeGroup, Sex
from parsers.english import CLINICAL, MEASURES
from parsers.phrases import Phrases, words
from parsers.quantities import is_quantity, opens_the_complaint
from parsers.tokens import PLACES_REMEMBERED, Line, Match, Token, read_decimal

_GROUPS: dict[str, AgeGroup] = {
    **dict.fromkeys(words("adult elderly"), "adult"),
    **dict.fromkeys(words("child kid peds ped pedi pediatric toddler"), "child"),
    **dict.fromkeys(words("infant baby newborn"), "infant"),
}
_AGES_OF = {"infant": (0, 2), "child": (0, 17), "adult": (15, math.inf)}
_ROUGHLY = words("about approx approximately around abt roughly est maybe mid early late")
_BEFORE_AN_AGE = _ROUGHLY | words("age aged in his her")
_DECADES = {
    word: 10 * tens
    for tens, word in enumerate(
        ["twenties", "thirties", "forties", "fifties", "sixties", "seventies", "eighties"], start=2
    )
}
_AND_A_HALF = Phrases({True: "and a half, and 1/2, 1/2"})
_OPENERS = _ROUGHLY | {*SEXES, *_GROUPS, *_DECADES, "age", "aged"}
_PREGNANT = words("pregnant preg pg gestation gest")
_PARTS = _OPENERS | _BEFORE_AN_AGE
_OLDEST_WITH_MONTHS = 12
_NOT_AN_AGE = _PREGNANT | words("ago along postpartum post prior history hx")

# `45 mom` is a mother, and `F 32 wks` a pregnancy.
_MOST_WITHOUT_OLD: dict[str | None, float] = {"months": 36, "weeks": 16}
# How many make a year, and the most that anyone would count in them.
_BABY_UNITS = {
    **dict.fromkeys(["m", "12"], (12, 24)),
    **dict.fromkeys(["w", "52"], (52, 12)),
    **dict.fromkeys(["d", "days"], (365, 28)),
}
_NOT_A_BABY = _NOT_AN_AGE | words("old o of from away later fall drop")


@dataclass(slots=True)
class Person:
    sex: Sex | None = None
    age: float | None = None
    approximate: bool = False
    group: AgeGroup | None = None
    dated: bool = False  # the age came with a word such as `yo` or `months`

    @property
    def is_whole(self) -> bool:
        return self.sex is not None and self.age is not None

    @property
    def is_possible(self) -> bool:
        return self.age is None or self.age <= OLDEST


def may_start_a_person(token: Token) -> bool:
    return token.number is not None or token.word in _OPENERS


@lru_cache(PLACES_REMEMBERED)
def read_person(line: Line, at: int) -> Match[Person] | None:
    """Sex, age and age group in any order, each at most once. A bare number is not enough."""
    if not may_start_a_person(line[at]):
        return None
    person, start = Person(), at
    while (token := line[at]).number is not None or token.word in _PARTS:
        end = _sex(line, at, person) or _age(line, at, person) or _group(line, at, person)
        if end is None:
            break
        at = end
    says_more = person.sex or person.group or person.dated or person.approximate
    return Match(person, at) if at > start and (says_more or line[start].number is None) else None


def is_a_person(line: Line, at: int) -> bool:
    """A sex or a possible age starts here."""
    person = read_person(line, at)
    return person is not None and person.value.is_possible


def is_whole_person(line: Line, at: int) -> bool:
    person = read_person(line, at)
    return person is not None and person.value.is_whole and person.value.is_possible


def suits(group: AgeGroup | None, years: float) -> bool:
    """In `adult 2 gsw` and `infant 6`, the number is no age in years."""
    youngest, oldest = _AGES_OF[group] if group else (0, math.inf)
    return youngest <= years <= oldest


def read_baby_boy(line: Line, at: int) -> Match[Person] | None:
    """`13MM`, as some coders write 13 months, male. It is millimetres anywhere but first."""
    months, letters = line[at].number or 0, line[at + 1]
    if letters.word != "mm" or not letters.glued or not 10 <= months < 24:
        return None
    if any(line[at + step].word in CLINICAL for step in (2, 3)):
        return None
    return Match(Person("M", round(months / 12, 3), dated=True), at + 2)


def is_like_a_unit(line: Line, at: int, person: Match[Person]) -> bool:
    """`M45`: a man of 45, or Medic 45."""
    plain = person.value.age is not None and not person.value.approximate
    return line[at].word == "m" and person.end == at + 2 and plain


def may_be_a_man(line: Line, at: int) -> bool:
    """Of a unit's name: `M45` may be, and `M305` and `Medic 45` may not."""
    return line[at].word == "m" and (line[at + 1].number or 0) <= OLDEST


# Each of these adds one fact to the person and returns where its words end, or returns None.


def _group(line: Line, at: int, person: Person) -> int | None:
    group = _GROUPS.get(line[at].word)
    if group is None or person.group or line[at + 1].word in ("seat", "vs", "struck"):
        return None
    if person.age is not None and (person.age >= 18) != (group == "adult"):
        return None
    person.group = group
    return at + 1


def _sex(line: Line, at: int, person: Person) -> int | None:
    word = line[at].word
    sex = SEXES.get(word)
    if sex is None or person.sex or (word == "mail" and line[at + 1].number is None):
        return None
    if len(word) == 1 and starts_another_word(line, at, has_age=person.age is not None):
        return None
    person.sex = sex
    return at + 1


def _age(line: Line, at: int, person: Person) -> int | None:
    if person.age is not None:
        return None
    start = line.skip(at, _BEFORE_AN_AGE, most=3)
    number = _number(line, start)
    if number is None or (line[at].word == "in" and not number.value.approximate):
        return None
    found: Match[Person] | None = number
    token, following = line[start], line[start + 1]
    if following.word in _BABY_UNITS and (
        baby := _baby(line, start, has_sex=person.sex is not None)
    ):
        found = baby
    elif suffix := read_suffix(line, number.end, has_sex=person.sex is not None):
        found = _with_suffix(line, number.value, suffix)
        if found and suffix.value.lastgroup == "years":
            found = _with_months(line, found, has_sex=person.sex is not None)
    elif not (token.glued and following.gap.isspace()) and opens_the_complaint(line, start):
        return None
    if found is None or not (found.value.dated or suits(person.group, found.value.age or 0)):
        return None
    is_rough = "~" in token.gap or "~" in line[at - 1].gap or line[start - 1].word in _ROUGHLY
    person.age, person.dated = found.value.age, found.value.dated
    person.sex = person.sex or found.value.sex
    person.approximate = found.value.approximate or is_rough
    return found.end


def _baby(line: Line, at: int, *, has_sex: bool) -> Match[Person] | None:
    """Short forms that are an age only beside a sex: `F6m`, `M 3 days`, `6/12 F`."""
    count, unit, following = line[at].number, line[at + 1], line[at + 2]
    if not count or count > _BABY_UNITS[unit.word][1]:
        return None
    if unit.number is not None:
        is_age = unit.gap == "/" != following.gap and (has_sex or following.word in SEXES)
    else:
        # `F22` is whole as it stands, so a word after it is the complaint's.
        is_spaced_out = unit.gap == " " and unit.word in ("m", "days") and not line[at].glued
        runs_on = following.gap[:1] in ("/", "-") or following.word in _NOT_A_BABY
        is_a_unit = following.number is not None and "," not in following.gap
        is_age = has_sex and (unit.glued or is_spaced_out) and not (runs_on or is_a_unit)
    age = _in_years(count, _BABY_UNITS[unit.word][0])
    return Match(Person(age=age, dated=True), at + 2) if is_age else None


def _number(line: Line, at: int) -> Match[Person] | None:
    """`45`, `1.5`, `40s`, `forties`, `45ish` or `40-50`."""
    token = line[at]
    if token.number is None:
        decade = _DECADES.get(token.word)
        return Match(Person(age=decade, approximate=True), at + 1) if decade else None
    number, following = read_decimal(line, at), line[at + 1]
    if number is None or len(token.word) > 3 or "#" in token.gap:
        return None
    if len(token.word) == 3 and token.word[0] == "0":
        return None
    is_decade = following.word == "s" and following.gap in ("", "'") and number.value % 10 == 0
    if is_decade or following.word in ("ish", "something"):
        return Match(Person(age=number.value, approximate=True), at + 2)
    if number.value <= _OLDEST_WITH_MONTHS and (half := _half(line, at + 1)):
        return Match(Person(age=number.value + 0.5), half.end)
    last = at + 1 + (following.word in ("to", "or") and not token.glued)
    upper = line[last].number or 0
    if (following.gap == "-" or last > at + 1) and 0 < upper - number.value <= 10:
        found = Match(Person(age=(int(number.value) + upper) // 2, approximate=True), last + 1)
        return None if is_quantity(line, last) and not read_suffix(line, last + 1) else found
    return Match(Person(age=number.value), number.end)


def _half(line: Line, at: int) -> Match[bool] | None:
    """Of a year, and not of an inch."""
    half = _AND_A_HALF.read(line, at)
    if half is None or line[at].after_pause:
        return None
    last = line[half.end - 1]
    is_two_numbers = last.word == "2" and last.gap != "/"
    is_measured = line[half.end].word in MEASURES and not read_suffix(line, half.end)
    return None if is_two_numbers or is_measured else half


def _with_suffix(line: Line, aged: Person, suffix: Match[re.Match[str]]) -> Match[Person] | None:
    found, years = suffix.value, aged.age or 0
    unit = next((unit for unit in PER_YEAR if found[unit]), None)
    is_a_term = unit in _MOST_WITHOUT_OLD and line.has(_PREGNANT)
    is_one_word = line[suffix.end - 1].glued and line[suffix.end - 2].glued  # `F8mo post ictal`
    is_a_duration = is_a_term or (line[suffix.end].word in _NOT_AN_AGE and not is_one_word)
    if unit and not found["sex"] and not found["old"] and is_a_duration:
        return None
    if years > _MOST_WITHOUT_OLD.get(unit, years) and found["old"] != "old":
        return None
    years = _in_years(years, PER_YEAR[unit or "years"])
    sex = SEXES[found["sex"]] if found["sex"] else aged.sex
    return Match(replace(aged, sex=sex, age=years, dated=unit is not None), suffix.end)


def _with_months(line: Line, years: Match[Person], *, has_sex: bool) -> Match[Person]:
    """`1 yr 6 mo`, `2 years and 3 months old`"""
    at = years.end + (line[years.end].word == "and")
    count = line[at].number if not line[at].after_pause else None
    suffix = read_suffix(line, at + 1, has_sex=has_sex) if count in range(1, 12) else None
    if not suffix or not suffix.value["months"] or (years.value.age or 0) > _OLDEST_WITH_MONTHS:
        return years
    months = _with_suffix(line, Person(age=count), suffix)
    if months is None:
        return years
    age = round((years.value.age or 0) + (months.value.age or 0), 3)
    return Match(replace(months.value, age=age), months.end)


def _in_years(count: float, per_year: int) -> float:
    years = count / per_year
    return int(years) if years == int(years) else round(years, 3)
