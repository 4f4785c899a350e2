"""Commands between people: OK, ADMIT and TELL."""

from parsers import english
from parsers.commands import Acknowledge, Admit, Tell
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.orders.numbers import read_numbers
from parsers.phrases import Phrases, words
from parsers.reading import Item
from parsers.tokens import Line, Match

_AUDIENCES = Phrases(
    {
        "hospitals": "hospitals, hospital, hosp, hosps, all hospitals",
        "field": "field, scene, crews, units, medics, all units, all crews",
        "officials": "officials, official",
        "dispatch": "dispatch",
        "all": "all, everyone, everybody",
    }
)
BETWEEN_NOTICES = words("and ok okay")


def acknowledge(rest: Line, lexicon: Lexicon) -> list[Item]:
    if only_courtesies(rest, rest.skip(0, BETWEEN_NOTICES)):
        return [Acknowledge()]
    numbers = read_numbers(rest, 0, BETWEEN_NOTICES)
    facility = lexicon.facilities.read(rest, rest.skip(numbers.end, words("but send to")))
    if not only_courtesies(rest, facility.end if facility else numbers.end):
        return []
    return [Acknowledge(numbers=numbers.value, facility=facility.value if facility else None)]


def admit(rest: Line, lexicon: Lexicon) -> list[Item]:
    numbers = read_numbers(rest, 0, words("and"))
    if only_courtesies(rest, numbers.end):
        return [Admit(number=number) for number in numbers.value]
    if len(numbers.value) != 1 or rest[1].word in english.PATIENTS | {"to", "more"}:
        return []
    return [Admit(number=numbers.value[0], name=rest.typed(1 + (rest[1].word == "as")))]


def tell(rest: Line, lexicon: Lexicon) -> list[Item]:
    at = int(rest[0].word == "the")
    unit = lexicon.units.read(rest, at)
    audience = (
        lexicon.facilities.read(rest, at)
        or _AUDIENCES.read(rest, at)
        or (Match(unit.id, unit.end) if unit else None)
    )
    if audience is None or audience.end >= len(rest):
        return []
    return [Tell(audience=audience.value, text=rest.typed(audience.end))]
