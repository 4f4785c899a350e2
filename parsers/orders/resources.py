"""Asking for resources, and what units say of themselves: NEED, SEND, STAGED, AVAIL and OOS."""

from typing import Literal

from parsers import english
from parsers.commands import Need, UnitStatus
from parsers.lexicon import Lexicon
from parsers.orders.arguments import read_arguments
from parsers.orders.transport import redirect
from parsers.phrases import words
from parsers.reading import Item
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
_ONE = words("a an another")
_NOT_NOW = english.DENIALS | english.LATER
_NOT_NEEDED = english.CHAT | english.TIME_UNITS | english.DENIALS | words("talk know go get see be")


def need(rest: Line, lexicon: Lexicon) -> list[Item]:
    """`NEED 2 ambulances and 1 bus` is two requests."""
    starts = [0, *(at for at in range(2, len(rest) - 1) if _starts_a_need(rest, at))]
    needs = [
        _need(rest.part(start, end - (rest[end - 1].word == "and")))
        for start, end in zip(starts, [*starts[1:], len(rest)], strict=True)
    ]
    return [need for need in needs if need] if all(needs) else []


def _starts_a_need(line: Line, at: int) -> bool:
    token, before, what = line[at], line[at - 1].word, line[at + 1].word
    is_listed = "," in token.gap or "&" in token.gap or before == "and"
    if token.word in _ONE:
        return is_listed and what in _RESOURCES
    if token.number is None or token.attached or what in english.PATIENTS | english.MEASURES:
        return False
    # In `2 als 3 bls`, but not in `Engine 12 crew`.
    follows_a_need = before in _RESOURCES and line[at - 2].number is not None
    return is_listed or (follows_a_need and what in _RESOURCES)


def _count(line: Line) -> tuple[int | None, Line]:
    """How many, and of what: `2 more ambulances`, `2-3 buses` (the larger), `medics x4`."""
    size = len(line)
    if size > 2 and line[0].number is None and line[size - 2].word == "x" and line[size - 1].number:
        return line[size - 1].number, line.part(0, size - 2)
    upper = 1 + (line[1].word in ("to", "or"))
    is_range = (upper > 1 or line[1].gap.strip() == "-") and line[0].number and line[upper].number
    at = upper if is_range else 0
    count = 1 if line[0].word in _ONE else line[at].number
    if count is None:
        return None, line
    return count, line.part(line.skip(at + 1, words("more x additional extra"), most=1))


def _need(line: Line) -> Need | None:
    count, what = _count(line)
    if not len(what) or what[0].word in _NOT_NEEDED or (count or 0) > 9999 or count == 0:
        return None
    if line[0].number is None and not what.has(_RESOURCES):
        return None
    return Need(count=count, what=what.typed())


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
    if remark and (not is_a_unit or remark.has(_NOT_NOW) or remark.has_number):
        return []
    command = UnitStatus(kind=kind, units=units, request=request, **vars(given.eta))
    return [command, *given.problems]
