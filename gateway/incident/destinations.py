"""Which hospital to suggest for a unit's patients, and why.

Hospitals are compared on each of these in turn, and the first difference decides:

1. It is not on diversion.
2. It takes adults, if anyone aboard may be one.
3. It has a bed for each red.
4. It is a trauma center, if there is a red.
5. It has a bed for everyone else.
6. It can treat their burns, smoke, head injury, pregnancy or age.
7. The field asked for it.
8. Their family has gone there.
9. It is not the nearest hospital's last room, which those who come on their own will need.
10. The load is spread.
"""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from gateway.incident.describe import is_child
from gateway.incident.state import Patient
from gateway.plans.model import NoContact
from gateway.site.settings import Capability
from gateway.values import value
from parsers.commands import Color

_SPECIALTIES: dict[Capability, str] = {
    "burn": "burn burns burned burnt scald scalded scalds tbsa",
    "hyperbaric": "smoke inhalation monoxide",
    "obstetric": "pregnant pregnancy preg ob labor labour gravid contractions",
    "neuro": "head tbi skull brain spine spinal paralysis paralyzed paralysed stroke neuro",
}
_SPECIALTY_OF = {word: need for need, words in _SPECIALTIES.items() for word in words.split()}
_EVEN_FOR_GREENS = {"obstetric", "pediatric"}
_DENIALS = {"no", "not", "denies", "without", "neg"}

_ADULT_FROM = 18

_ASSUMED_BEDS: dict[Color, int] = {"red": 2, "yellow": 5, "green": 10}  # until it reports
_KEPT_AT_NEAREST = 0.25  # of its beds
_HOUR_OF_DRIVING = {True: 3.0, False: 0.5}  # weighs as much as so many full wards, by "has a red"
_SPARE_THE_TRAUMA_CENTER = 0.2  # of a ward, when nobody aboard needs it


@value
class Option:
    """A hospital, as it stands without the patients being placed."""

    facility: str
    minutes: float
    beds: Mapping[Color, int]  # as reported
    left: Mapping[Color, int]
    sent: Mapping[str, int]  # by color
    capabilities: Sequence[Capability] = ()
    children_only: bool = False
    diverting: bool = False
    has_family: bool = False


class Suggestion(NamedTuple):
    facility: str
    reason: str  # a code for `parts.reason`


class _Fit(NamedTuple):
    diverting: bool
    no_adults: bool
    reds_over: int
    lacks_trauma: bool
    others_over: int
    lacks: int
    not_requested: bool
    not_family: bool
    takes_last_room: bool
    load: float

    @property
    def essentials(self) -> tuple[object, ...]:
        return self[:6]

    @property
    def has_room(self) -> bool:
        return not (self.diverting or self.no_adults or self.reds_over or self.others_over)


def needs(patient: Patient) -> set[Capability]:
    found = set(_specialties_in(patient.complaint or ""))
    if is_child(patient):
        found.add("pediatric")
    return {need for need in found if patient.color != "green" or need in _EVEN_FOR_GREENS}


@lru_cache(maxsize=1024)
def _specialties_in(complaint: str) -> frozenset[Capability]:
    words = re.findall(r"[a-z]+", complaint.lower())
    return frozenset(
        _SPECIALTY_OF[word]
        for before, word in zip(["", *words], words, strict=False)
        if word in _SPECIALTY_OF and before not in _DENIALS
    )


def suggest(
    patients: Sequence[Patient],
    options: Sequence[Option],
    *,
    spread: Literal["by_room", "evenly"] = "by_room",
    staying: str | None = None,
) -> Suggestion:
    """`staying` is where the unit is bound already; only the first six tests overturn that."""
    colors = Counter(_bed(patient) for patient in patients)
    wanted = {need for patient in patients for need in needs(patient)}
    requested = {patient.requested for patient in patients}
    nearest = min(options, key=lambda option: option.minutes)

    def fit(option: Option) -> _Fit:
        return _Fit(
            diverting=option.diverting,
            no_adults=not _takes(option, patients),
            reds_over=_over(option, colors, "red"),
            lacks_trauma="red" in colors and "trauma" not in option.capabilities,
            others_over=_over(option, colors, "yellow") + _over(option, colors, "green"),
            lacks=len(wanted.difference(option.capabilities)),
            not_requested=option.facility not in requested,
            not_family=not option.has_family,
            takes_last_room=option is nearest and _takes_last_room(option, colors),
            load=_even_load(option) if spread == "evenly" else _load(option, colors),
        )

    fits = {option.facility: fit(option) for option in options}
    best = min(options, key=lambda option: fits[option.facility])
    if staying in fits and fits[staying].essentials == fits[best.facility].essentials:
        return Suggestion(staying, _trouble(fits[staying], fits.values()) or "same_unit")
    reason = _trouble(fits[best.facility], fits.values())
    return Suggestion(best.facility, reason or _merit(best, fits[best.facility], colors, wanted))


def without_contact(
    patients: Sequence[Patient], options: Sequence[Option], rule: NoContact, primary: str
) -> str | None:
    """Where a plan sends patients when control cannot be reached, if it says."""
    reds = sum(patient.color == "red" for patient in patients)
    taking = [option for option in options if not option.diverting and _takes(option, patients)]
    for option in taking:
        if option.facility == primary and sum(option.sent.values()) < rule.first_to_primary:
            return primary
    others = [
        option
        for option in taking
        if option.facility != primary
        and "trauma" in option.capabilities
        and option.sent.get("red", 0) + reds <= rule.reds_to_each_other
    ]
    return min(others, key=lambda option: option.minutes).facility if reds and others else None


def _takes(option: Option, patients: Sequence[Patient]) -> bool:
    return not option.children_only or all(map(_is_minor, patients))


def _is_minor(patient: Patient) -> bool:
    return bool(is_child(patient)) if patient.age_years is None else patient.age_years < _ADULT_FROM


def _bed(patient: Patient) -> Color:
    return patient.color if patient.color in _ASSUMED_BEDS else "yellow"


def _over(option: Option, colors: Counter[Color], color: Color) -> int:
    known = color in colors and color in option.left
    return max(0, colors[color] - option.left[color]) if known else 0


def _takes_last_room(option: Option, colors: Counter[Color]) -> bool:
    return "red" not in colors and any(
        option.left[color] - colors[color] < option.beds[color] * _KEPT_AT_NEAREST
        for color in colors.keys() & option.left.keys()
    )


def _load(option: Option, colors: Counter[Color]) -> float:
    def fullness(color: Color) -> float:
        if color in option.beds:
            return 1 - (option.left[color] - colors[color]) / max(1, option.beds[color])
        return (option.sent.get(color, 0) + colors[color]) / _ASSUMED_BEDS[color]

    red = "red" in colors
    spare = _SPARE_THE_TRAUMA_CENTER * (not red and "trauma" in option.capabilities)
    return max(map(fullness, colors)) + spare + _HOUR_OF_DRIVING[red] * option.minutes / 60


def _even_load(option: Option) -> float:
    return sum(option.sent.values()) + option.minutes / 1000  # the drive only breaks a tie


def _trouble(chosen: _Fit, everyone: Collection[_Fit]) -> str | None:
    if chosen.diverting:
        return "all_diverting"
    if chosen.no_adults:
        return "children_only"
    if chosen.reds_over or chosen.others_over:
        return "trauma_over_beds" if any(fit.has_room for fit in everyone) else "all_full"
    if chosen.lacks_trauma:
        listed = any(not (fit.lacks_trauma or fit.no_adults) for fit in everyone)
        return "no_trauma_bed" if listed else "no_trauma"
    return None


def _merit(option: Option, fit: _Fit, colors: Counter[Color], wanted: set[Capability]) -> str:
    if not fit.not_requested:
        return "requested"
    if treats := sorted(wanted & set(option.capabilities)):
        return treats[0]
    if "red" in colors:
        return "trauma"
    if not fit.not_family:
        return "family"
    return "room" if colors.keys() <= option.left.keys() else "spread"
