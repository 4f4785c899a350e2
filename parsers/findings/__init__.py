"""What the triage aid asks about: `nowalk rr 34 cr 4`, or the same in plain words."""

from dataclasses import dataclass, field
from typing import Any

from parsers.commands import Findings
from parsers.findings.hedges import NEGATIONS, is_cast_in_doubt
from parsers.findings.wording import SIGNED, UNMISTAKABLE, Finding, read_finding
from parsers.phrases import words
from parsers.reading import Problem
from parsers.tokens import Line, Match

_FILLERS = words(
    "and but has have is he she pt patient still now good strong weak with a the only opened open"
)
_AUXILIARIES = words("does do did is has")
_OF_A_LIMB = words("in to on left right l r below distal distally")
_NOT_NOW = words("or nor was")  # `no pulse or breathing`
_OF_THE_PAST = words("was were initially briefly found knocked earlier")
_MAY_BE_ALIVE = words("gasp gasps gasping agonal maybe possibly probably think unsure")


@dataclass
class Examination:
    values: dict[str, Any] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    spans: list[tuple[int, int]] = field(default_factory=list)

    @property
    def findings(self) -> Findings:
        return Findings(**self.values)


def examine(line: Line, *, in_complaint: bool = False) -> Examination:
    """Every finding in the line. One that is said both ways is asked about, and not kept."""
    seen = Examination()
    at = 0
    while at < len(line):
        found = _in_complaint(line, at) if in_complaint else read_finding(line, at)
        if found is None:
            at += 1
            continue
        name, value = found.value
        since = seen.spans[-1][1] if seen.spans else 0
        is_ruled_out = found.value == ("apneic", False) and line[at - 1].word in _NOT_NOW
        if is_ruled_out or (value is True and is_cast_in_doubt(line, at, found.end, since)):
            value = None
        if value is None or seen.values.setdefault(name, value) != value:
            seen.values[name] = None
            seen.problems.append(Problem(code="bad_finding", word=line.quote(at, found.end)))
        start = at - (at > since and line[at - 1].word in _AUXILIARIES)
        seen.spans.append((start, line.skip(found.end, _FILLERS)))
        at = found.end
    if seen.values:
        _doubt_death(line, seen)
    if seen.values.get("respirations") == 0:
        seen.values.setdefault("apneic", True)
    return seen


def findings_in_complaint(line: Line) -> Findings | None:
    if not line.has(UNMISTAKABLE):
        return None
    findings = examine(line, in_complaint=True).findings
    return None if findings == Findings() else findings


def is_only_findings(line: Line) -> bool:
    at = line.skip(0, _FILLERS | _AUXILIARIES)
    found = None
    while at < len(line):
        found = read_finding(line, at)
        if found is None or (found.value[1] is None and len(line) > 3):
            return False
        at = line.skip(found.end, _FILLERS)
    return found is not None


def _doubt_death(line: Line, seen: Examination) -> None:
    """`airway-` and `breaths-` lead to black, so neither is kept beside a doubt or a breath."""
    values = seen.values
    may_breathe = values.get("apneic", True) is not True or values.get("respirations")
    is_unsure = line.has(_MAY_BE_ALIVE) or line.is_question
    if values.get("breathes_after_breaths") or not (may_breathe or is_unsure):
        return
    for word, name in SIGNED.items():
        if values.get(name) is False:
            values[name] = None
            seen.problems.append(Problem(code="bad_finding", word=f"{word}-"))


def _in_complaint(line: Line, at: int) -> Match[Finding] | None:
    before = line[at - 1].word
    if line[at].word not in UNMISTAKABLE or before in _OF_THE_PAST or before in NEGATIONS:
        return None
    found = read_finding(line, at)
    if found is None or found.value[1] is None:
        return None
    following = line[found.end]
    is_local = found.value[0] == "pulse" and following.word in _OF_A_LIMB
    return None if is_local and not following.after_pause else found
