"""Commands about units, loads and hospitals."""

from dataclasses import dataclass, field
from typing import Literal

from parsers import english
from parsers.clocks import read_duration, read_eta
from parsers.commands import (
    Arrived,
    Depart,
    Dest,
    Eta,
    Handoff,
    Load,
    Need,
    Ref,
    Script,
    UnitStatus,
)
from parsers.courtesy import only_courtesies
from parsers.details import GOING, TOWARDS
from parsers.lexicon import Lexicon
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.tags import tag_at
from parsers.tokens import Line, Match

_FILLERS = (
    GOING
    | TOWARDS
    | words("and with w on in onto into at for the scene now pt pts patient patients")
)
_BEFORE_A_PLACE = TOWARDS | words("at for")
_RESOURCES = words(
    "ambulance ambulances amb ambs als bls medic medics paramedic paramedics emt emts unit units"
    " rig rigs bus buses busses helicopter helicopters helo helos air medevac engine engines truck"
    " trucks rescue extrication jaws hazmat decon police pd law sheriff fire coroner supervisor"
    " strike task team teams crew crews personnel manpower hands rescuers litter litters"
    " backboard backboards boards stretcher stretchers gurney gurneys oxygen o tourniquets blood"
    " blankets water tags supplies splints lighting lights generator tarps tent traffic"
    " transport interpreter translator chaplain doctor surgeon nurses trailer crane tow utility"
    " power gas backup aid bandages dressings gauze iv ivs fluids narcan saline kits"
)
_NOT_NEEDED = english.CHAT | english.TIME_UNITS | english.DENIALS | words("talk know go get see be")


@dataclass
class _Arguments:
    """Units, tags, a hospital and an ETA, in any order."""

    refs: list[Ref] = field(default_factory=list)
    facility: str | None = None
    eta: Eta = field(default_factory=Eta)
    problems: list[Problem] = field(default_factory=list)
    left_over: Line | None = None
    names_a_place: bool = False  # what is left over came after `to` or `at`

    def unknown_facility(self) -> list[Problem]:
        words = self.left_over
        return [Problem(code="unknown_facility", word=words.quote())] if words else []


def load(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = _arguments(rest, lexicon)
    if (given.left_over and not given.names_a_place) or not given.refs:
        return []
    units = [ref for ref in given.refs if not ref.tag] or _numbered_unit(given.refs, lexicon)
    tags = tuple(dict.fromkeys(ref.tag for ref in given.refs if ref.tag and ref not in units))
    if len(units) > 1 or not tags:
        return []
    first = given.refs[0]
    if first.tag and first.unit and units in ([], [first]) and _is_either(first, tags, lexicon):
        return [Problem(code="tag_or_unit", word=first.tag)]
    unit = units[0].unit if units else None
    command = Load(unit=unit, tags=tags, destination=given.facility, **vars(given.eta))
    return [command, *given.problems, *given.unknown_facility()]


def depart(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = _arguments(rest, lexicon)
    units = [ref.unit for ref in given.refs]
    if (given.left_over and not given.names_a_place) or None in units:
        return []
    if len(units) > 1 and any(ref.tag and not lexicon.units.lists(ref.unit) for ref in given.refs):
        return []
    if given.left_over and not units and given.left_over[0].word in english.CHAT:
        return []
    commands = [
        Depart(unit=unit, destination=given.facility, **vars(given.eta)) for unit in units or [None]
    ]
    return [*commands, *given.problems, *given.unknown_facility()]


def arrived(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = _arguments(rest, lexicon)
    if rest.has(words("scene staging")) or given.eta != Eta():
        return []  # ARRIVED means at a hospital
    if given.left_over:
        return [*given.unknown_facility()] if given.names_a_place and given.refs else []
    return [Arrived(refs=tuple(given.refs), facility=given.facility)]


def dest(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = _arguments(rest, lexicon)
    if not given.refs:
        return []
    if given.left_over or given.facility is None:
        return [] if given.facility else [*given.unknown_facility()]
    return [Dest(refs=tuple(given.refs), facility=given.facility)]


def script(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = _arguments(rest, lexicon)
    return [] if given.left_over else [Script(ref=ref) for ref in given.refs or [None]]


def handoff(rest: Line, lexicon: Lexicon) -> list[Item]:
    start = rest.skip(0, words("control to"))
    facility = lexicon.facilities.read(rest, start)
    if facility and only_courtesies(rest, facility.end):
        return [Handoff(facility=facility.value)]
    is_a_name = 0 < len(rest) - start <= 4 and rest[start].word not in english.CHAT
    return [Problem(code="unknown_facility", word=rest.quote(start))] if is_a_name else []


def unit_status(
    kind: Literal["send", "staged", "avail", "oos"], rest: Line, lexicon: Lexicon
) -> list[Item]:
    request = None
    for at in range(len(rest) if kind == "send" else 0):
        if rest[at].word in ("for", "request", "req") and rest[at + 1].number is not None:
            request = rest[at + 1].number
            start = at - (rest[at - 1].word == "for")
            rest = rest.with_tokens([*rest.part(0, start), *rest.part(at + 2)])
            break
    given = _arguments(rest, lexicon)
    units = tuple(dict.fromkeys(ref.unit for ref in given.refs if ref.unit))
    if any(ref.unit is None for ref in given.refs) or (kind == "send" and not units):
        return []
    # A remark may follow a unit (`OOS M310 flat tire`), but `SEND 2 ambulances` names none.
    last = given.refs[-1] if given.refs else None
    is_a_unit = last is not None and (
        last.tag is None or (kind != "send" and lexicon.units.lists(last.unit))
    )
    remark = given.left_over
    is_a_unit = is_a_unit or (kind == "staged" and not units and given.names_a_place)
    if remark and (not is_a_unit or remark.has(english.DENIALS) or remark.has_number):
        return []
    command = UnitStatus(kind=kind, units=units, request=request, **vars(given.eta))
    return [command, *given.problems]


def need(rest: Line, lexicon: Lexicon) -> list[Item]:
    """`NEED 2 ambulances and 1 bus` is two requests."""
    starts = [0] + [
        at
        for at in range(2, len(rest) - 1)
        if rest[at].number is not None
        and not rest[at].attached
        and ("," in rest[at].gap or "&" in rest[at].gap or rest[at - 1].word == "and")
        and rest[at + 1].word not in english.PATIENTS | english.MEASURES
    ]
    needs = [
        _need(rest.part(start, end - (rest[end - 1].word == "and")))
        for start, end in zip(starts, [*starts[1:], len(rest)], strict=True)
    ]
    return [need for need in needs if need] if all(needs) else []


def _need(line: Line) -> Need | None:
    count = 1 if line[0].word in ("a", "an", "another") else line[0].number
    start = line.skip(
        int(count is not None), words("more x additional extra"), most=1 if count else 0
    )
    what = line.part(start)
    if not len(what) or what[0].word in _NOT_NEEDED or (count or 0) > 9999 or count == 0:
        return None
    if line[0].number is None and not what.has(_RESOURCES):
        return None
    return Need(count=count, what=what.typed())


def _is_either(first: Ref, tags: tuple[str, ...], lexicon: Lexicon) -> bool:
    """`LOAD 55 0853` with no unit 55, and `LOAD 101 102` with a unit M101."""
    size = len(first.tag or "")
    if first.tag != first.unit:
        return any(len(tag) == size and tag[0] != "0" for tag in tags)
    is_unknown = (first.tag or "").isdigit() and not lexicon.units.lists(first.unit)
    return is_unknown and any(len(tag) > size + 1 for tag in tags)


def _numbered_unit(refs: list[Ref], lexicon: Lexicon) -> list[Ref]:
    """Of words that could all be tags, the one that is the unit: `LOAD 72 0853`."""
    first, last = refs[0], refs[-1]
    is_coded = first.unit is not None and not first.unit.isdigit() and len(refs) > 1
    if lexicon.units.lists(first.unit) or (is_coded and not refs[1].unit):
        return [first]
    others_are_tags = not any(ref.unit for ref in refs[:-1])
    return [last] if others_are_tags and lexicon.units.lists(last.unit) else []


def _arguments(line: Line, lexicon: Lexicon) -> _Arguments:
    given = _Arguments()
    at = 0
    while not only_courtesies(line, at):
        end = _argument(line, at, lexicon, given)
        if end is None:
            stop = next((i for i in range(at, len(line)) if line[i].word == "eta"), len(line))
            if given.left_over is None:
                given.left_over = line.part(at, stop)
                before = line[at - 1 - (line[at - 1].word == "the")]
                given.names_a_place = before.word in _BEFORE_A_PLACE and line[at].number is None
            end = stop
        at = end
    return given


def _argument(line: Line, at: int, lexicon: Lexicon, given: _Arguments) -> int | None:
    is_a_wait = line[at - 1].word == "in" and line[at].number is not None  # `departing in 5`
    if is_a_wait and not lexicon.units.lists(line[at].word):
        return None
    if eta := read_eta(line, at) or read_duration(line, at):
        if isinstance(eta.value, Problem):
            given.problems.append(eta.value)
        else:
            given.eta = eta.value
        return eta.end
    if given.facility is None and (facility := lexicon.facilities.read(line, at)):
        following = line[facility.end]
        is_whole = following.word in _FILLERS | {"eta"} or only_courtesies(line, facility.end)
        if is_whole or following.after_pause or _ref(line, facility.end, lexicon):
            given.facility = facility.value
            return facility.end
    is_range = line[at].gap == "-" and line[at - 1].number is not None
    is_a_time = line[at - 1].word == "at" and line[at].number is not None
    if not is_range and not is_a_time and (ref := _ref(line, at, lexicon)):
        given.refs.append(ref.value)
        return ref.end
    return at + 1 if line[at].word in _FILLERS else None


def _ref(line: Line, at: int, lexicon: Lexicon) -> Match[Ref] | None:
    unit = lexicon.units.read(line, at) if "#" not in line[at].gap else None
    tag = tag_at(line, at)
    if tag and not tag.clear and line[tag.end].word in english.PATIENTS:
        return None  # `2 pts`
    if unit and unit.shape == "bare" and len(unit.id) == 1 and not unit.listed:
        unit = None
    if unit and (unit.shape == "named" or tag is None or line[at - 1].word in ("on", "onto")):
        return Match(Ref(unit=unit.id), unit.end)
    if tag is None:
        return None
    return Match(Ref(tag=tag.text, unit=unit.id if unit else None), tag.end)
