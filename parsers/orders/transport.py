"""Commands about units, loads and hospitals."""

from typing import Literal

from parsers import english
from parsers.commands import (
    Arrived,
    Depart,
    Dest,
    Eta,
    Handoff,
    Load,
    Need,
    Patient,
    Ref,
    Script,
    UnitStatus,
)
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.orders.arguments import Arguments, read_arguments
from parsers.orders.incident import bare
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.tags import tag_at
from parsers.tokens import Line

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
_RADIO_WORDS = words("is are loaded aboard redirect reroute take")
_UNDER_WAY = words("en enroute transporting")
_NOT_NEEDED = english.CHAT | english.TIME_UNITS | english.DENIALS | words("talk know go get see be")


def load(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = read_arguments(rest, lexicon)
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
    # A red is recorded wherever it is said. Any other color may be an old one, copied.
    reds = [Patient(color="red", tag=tag) for tag in tags if given.colors.get(tag) == "red"]
    return [*reds, command, *given.problems, *given.unknown_facility()]


def depart(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = read_arguments(rest, lexicon)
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
    given = read_arguments(rest, lexicon)
    if rest.has(words("scene staging")) or given.eta != Eta():
        return []  # ARRIVED means at a hospital
    if given.left_over and not _is_a_complaint(given):
        return [*given.unknown_facility()] if given.names_a_place and given.refs else []
    return [Arrived(refs=tuple(given.refs), facility=given.facility)]


def _is_a_complaint(given: Arguments) -> bool:
    """What is left over of `ARRIVED RED 0853 M45 chest`."""
    rest = given.left_over
    if not rest or not given.colors or given.names_a_place or rest.has_number:
        return False
    return rest.has(english.CLINICAL) and not rest.has(english.DENIALS)


def redirect(rest: Line, lexicon: Lexicon) -> list[Item]:
    """`M305 to SAMC` may order, ask or tell, whatever word is in front. It is shown DEST."""
    given = read_arguments(rest, lexicon)
    if given.left_over or given.facility is None or len(given.refs) != 1:
        return []
    (ref,) = given.refs
    if not ref.unit and len(ref.tag or "") < 3:
        return []
    return [Problem(code="maybe_dest", word=f"{ref.tag or ref.unit} {given.facility}")]


def without_command(line: Line, lexicon: Lexicon) -> list[Item]:
    """Transport as it is said on the radio: `0853 loaded M305`, `M305 en route RMC eta 12`."""
    if line.is_question or line[0].word in english.QUESTIONS:
        return []
    said = line.with_tokens([token for token in line if token.word not in _RADIO_WORDS])
    given = read_arguments(said, lexicon)
    if given.left_over or given.colors:
        return []
    has_unit = any(ref.tag is None for ref in given.refs)
    tag = tag_at(line, 0)
    is_loaded = line.has(words("loaded aboard")) or (has_unit and line.has(words("on onto")))
    if tag and tag.clear and is_loaded and (loaded := load(said, lexicon)):
        return loaded
    if given.facility and line.has(_UNDER_WAY) and (departed := depart(said, lexicon)):
        return departed
    if has_unit and given.eta != Eta() and not given.facility:
        return [Problem(code="usage", word="DEPART")]
    if given.refs and given.facility and line.has(words("at")):
        return [Problem(code="usage", word="ARRIVED")]
    return redirect(said, lexicon)


def dest(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = read_arguments(rest, lexicon)
    if not given.refs:
        return []
    if given.left_over or given.facility is None:
        return [] if given.facility else [*given.unknown_facility()]
    return [Dest(refs=tuple(given.refs), facility=given.facility)]


def divert(rest: Line, lexicon: Lexicon) -> list[Item]:
    if rest[0].word == "to" and lexicon.facilities.read(rest, 1):
        return [Problem(code="usage", word="DEST")]
    return bare("divert", rest, lexicon) or redirect(rest, lexicon)


def script(rest: Line, lexicon: Lexicon) -> list[Item]:
    given = read_arguments(rest, lexicon)
    return [] if given.left_over else [Script(ref=ref) for ref in given.refs] or [Script()]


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
    if kind == "send" and (shown := redirect(rest, lexicon)):
        return shown
    given = read_arguments(rest, lexicon)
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
