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
_NOT_NEEDED = english.CHAT | english.TIME_UNITS | english.DENIALS | words("talk know go get see be")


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
