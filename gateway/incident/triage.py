"""The triage aid: START, JumpSTART and ABC.

Findings become signs, and a method is a table whose first row with all of its signs gives the
color. The order of the rows carries the rules:

1. For a patient who is not breathing, that branch decides alone.
2. Otherwise one red sign is enough, even in a walker.
3. Yellow and black need every finding on the way there; until then the next one is asked for.

Exactly 30 breaths and exactly 2 seconds pass, and so do a child's 15 and 45 breaths.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from gateway.plans.model import Triage
from parsers.commands import AgeGroup, Color, Findings

Method = Literal["START", "JumpSTART", "ABC"]

OLDEST_CHILD_YEARS = 8
FASTEST_ADULT_RATE = 30
SLOWEST_CHILD_RATE, FASTEST_CHILD_RATE = 15, 45
SLOWEST_REFILL_SECONDS = 2


@dataclass(frozen=True)
class Assessment:
    """A color and its reason, or else a question. templates/messages/findings.txt words both."""

    method: Method
    color: Color | None = None
    reason: str | None = None
    question: str | None = None


class Row(NamedTuple):
    signs: str
    color: Color | None
    code: str  # the reason for the color or, without one, the question


_REVIVED = (
    Row("airway+", "red", "airway"),
    # START gives no rescue breaths, but whoever breathes after them is alive.
    Row("breaths+", "red", "rescue_breaths"),
)
_ADULT_NOT_BREATHING = (
    *_REVIVED,
    Row("airway-", "black", "not_breathing"),
    Row("apneic", None, "airway"),
)
_ADULT_RED = (
    Row("fast_for_adult", "red", "respirations"),
    Row("shock", "red", "shock"),
    Row("nopulse", "red", "no_pulse"),
    Row("slow_refill", "red", "refill"),
    Row("unresponsive", "red", "unresponsive"),
    Row("posturing", "red", "posturing"),
    Row("pain_only", "red", "not_obeying"),
    Row("noobey", "red", "not_obeying"),
)
_START = (
    *_ADULT_NOT_BREATHING,
    *_ADULT_RED,
    Row("walks", "green", "walks"),
    Row("nowalk rate perfused obeys", "yellow", "cannot_walk"),
    Row("nowalk rate perfused", None, "obeys"),
    Row("nowalk rate", None, "perfusion"),
    Row("nowalk", None, "respirations"),
    Row("", None, "walks"),
)
# ABC asks about shock in place of refill, pulse and commands, but a bad one of those still counts.
_ABC = (
    *_ADULT_NOT_BREATHING,
    *_ADULT_RED,
    Row("walks", "green", "walks"),
    Row("nowalk rate", "yellow", "cannot_walk"),
    Row("nowalk", None, "respirations"),
    Row("", None, "walks"),
)
_JUMPSTART = (
    *_REVIVED,
    Row("airway- nopulse", "black", "not_breathing_no_pulse"),
    Row("airway- pulse breaths-", "black", "not_breathing_after_breaths"),
    Row("airway- pulse", None, "rescue_breaths"),
    Row("airway-", None, "pulse"),
    Row("apneic", None, "airway"),
    Row("odd_for_child", "red", "respirations"),
    Row("irregular", "red", "irregular"),
    Row("shock", "red", "shock"),
    Row("nopulse", "red", "no_pulse"),
    Row("posturing", "red", "posturing"),
    Row("unresponsive", "red", "unresponsive"),
    Row("walks", "green", "walks"),
    # Green needs a look for injuries, which is the medic's to make.
    Row("infant rate pulse responds", "yellow", "infant"),
    Row("nowalk rate pulse responds", "yellow", "cannot_walk"),
    Row("nowalk rate pulse", None, "avpu"),
    Row("nowalk rate", None, "pulse"),
    Row("nowalk", None, "respirations"),
    Row("", None, "walks"),
)
_TABLES: dict[Method, tuple[Row, ...]] = {"START": _START, "JumpSTART": _JUMPSTART, "ABC": _ABC}

# The signs of each finding that is answered yes or no.
_ANSWERS = {
    "walks": ("walks", "nowalk"),
    "apneic": ("apneic", "breathing"),
    "breathes_with_airway": ("airway+", "airway- apneic"),
    "breathes_after_breaths": ("breaths+", "breaths- apneic"),
    "irregular": ("irregular breathing", ""),
    "pulse": ("pulse perfused", "nopulse"),
    "obeys": ("obeys", "noobey"),
    "posturing": ("posturing", ""),
    "shock": ("shock", ""),
}
_AVPU = {
    "a": "responds awake",
    "v": "responds awake",
    "p": "responds pain_only",
    "u": "unresponsive",
}

# A later sign on the left puts an end to the earlier signs on the right.
_OVERTAKES = (
    ("breathing walks obeys awake airway+", "apneic"),
    ("breaths+", "breaths-"),
    ("apneic", "breathing airway+ breaths+ walks obeys awake"),
    ("walks", "airway+ breaths+"),
    ("walks obeys awake", "pain_only unresponsive posturing"),
    ("pain_only unresponsive posturing", "walks obeys awake"),
)


def assess(
    findings: Findings, *, age_years: float | None, age_group: AgeGroup | None, rules: Triage
) -> Assessment:
    method = _method(findings, age_years, age_group, rules)
    signs = _signs(findings)
    if not (rules.abc or rules.shock_is_red):
        signs.discard("shock")
    if age_group == "infant" or (age_years is not None and age_years < 1):
        signs |= {"infant", "nowalk"}  # nobody asks whether a baby walks
    row = next(row for row in _TABLES[method] if signs.issuperset(row.signs.split()))
    if row.color is None:
        return Assessment(method, question=row.code)
    return Assessment(method, row.color, reason=row.code)


def combine(earlier: Findings, later: Findings) -> Findings:
    """All that is known: the later findings, and the earlier ones that they leave standing."""
    news = _signs(later)
    ended = {
        sign for new, old in _OVERTAKES if news.intersection(new.split()) for sign in old.split()
    }
    standing = {
        name: value
        for name, value in _given(earlier).items()
        if ended.isdisjoint(_signs_of(name, value))
    }
    return Findings(**(standing | _given(later)))


def _method(
    findings: Findings, age_years: float | None, age_group: AgeGroup | None, rules: Triage
) -> Method:
    if rules.abc and findings.shock is not None:
        return "ABC"
    young = age_years is not None and int(age_years) <= OLDEST_CHILD_YEARS
    return "JumpSTART" if young or age_group in ("child", "infant") else "START"


def _given(findings: Findings) -> dict[str, Any]:
    return {name: value for name, value in vars(findings).items() if value is not None}


def _signs(findings: Findings) -> set[str]:
    return {sign for name, value in _given(findings).items() for sign in _signs_of(name, value)}


def _signs_of(name: str, value: Any) -> list[str]:
    match name:
        case "respirations":
            return list(_signs_of_rate(value))
        case "refill_seconds":
            return ["slow_refill" if value > SLOWEST_REFILL_SECONDS else "perfused"]
        case "avpu":
            return _AVPU[value].split()
        case _:
            yes, no = _ANSWERS[name]
            return (yes if value else no).split()


def _signs_of_rate(rate: int) -> Iterator[str]:
    if rate == 0:
        yield "apneic"
        return
    yield from ("rate", "breathing")
    if rate > FASTEST_ADULT_RATE:
        yield "fast_for_adult"
    if not SLOWEST_CHILD_RATE <= rate <= FASTEST_CHILD_RATE:
        yield "odd_for_child"
