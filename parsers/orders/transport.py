"""Taking patients to hospital: LOAD, DEPART, DEST, ARRIVED and the like."""

from parsers import english
from parsers.commands import Arrived, Depart, Dest, Eta, Handoff, Load, Patient, Ref, Script
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.orders.arguments import Arguments, read_arguments
from parsers.orders.simple import bare
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.tags import tag_at
from parsers.tokens import Line

_RADIO_WORDS = words("is are loaded aboard redirect reroute take")
_UNDER_WAY = words("en enroute transporting")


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
