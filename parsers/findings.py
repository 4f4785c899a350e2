"""What the triage aid asks about: `nowalk rr 34 cr 4`, or the same in plain words."""

from dataclasses import dataclass, field
from typing import Any

from parsers.commands import Findings
from parsers.english import CLINICAL, DENIALS
from parsers.phrases import Phrases, near, words
from parsers.reading import Problem
from parsers.tokens import Line, Match, read_decimal

Finding = tuple[str, Any]  # a field of Findings and its value, which is None where it was unclear

_PHRASES: Phrases[Finding] = Phrases(
    {
        ("walks", True): "walks, walk, walking, ambulatory, can walk, able to walk,"
        " walking wounded",
        ("walks", False): "no walk, no walks, cant walk, can not walk, non ambulatory",
        ("apneic", True): "apneic, apnoeic, apnea, apnic, no breathing, not breathing, no resps,"
        " no respirations, no resp, stopped breathing",
        ("apneic", False): "breathing, breathes",
        ("breathes_with_airway", True): "breathes with airway, breathing with airway, breathes"
        " after airway, breathing after airway, breathes once airway, breathing once airway,"
        " airway opened now breathing, airway opened breathing",
        ("breathes_with_airway", False): "apneic after airway, apneic with airway,"
        " not breathing after airway, not breathing with airway, no breathing after airway,"
        " airway opened still not breathing, airway opened not breathing",
        ("breathes_after_breaths", True): "breathes after breaths, breathing after breaths,"
        " breathes after rescue breaths, breathing after rescue breaths,"
        " breathes after 5 breaths, breathing after 5 breaths",
        ("breathes_after_breaths", False): "apneic after breaths, apneic after rescue breaths,"
        " apneic after 5 breaths, not breathing after breaths, not breathing after 5 breaths,"
        " not breathing after rescue breaths",
        ("irregular", True): "irregular, irreg, irregular breathing, breathing irregular, agonal",
        ("pulse", True): "pulse, pulses, radial, radials, radial pulse, radial pulses",
        ("pulse", False): "no pulse, no radial, no radial pulse, no pulses, pulseless",
        ("obeys", True): "obeys, obey, obeying, obeys commands, obey commands, obeying commands,"
        " follows commands, follow commands, following commands, follows, follow, following,"
        " follows simple commands, follow simple commands",
        ("obeys", False): "no obey, no obeys, no commands",
        ("avpu", "a"): "alert",
        ("avpu", "v"): "responds to voice, responds to verbal, responsive to voice",
        ("avpu", "p"): "responds to pain, responsive to pain, responds only to pain",
        ("avpu", "u"): "unresponsive, unconscious, not responsive, not responding, no response",
        ("posturing", True): "posturing, decerebrate, decorticate",
        ("shock", True): "shock, in shock, shocky, signs of shock",
        ("shock", False): "no shock",
    }
)
_MEASUREMENTS = Phrases(
    {
        "respirations": "rr, resp, resps, respirations, resp rate, respiratory rate, breathing",
        "refill_seconds": "cr, crt, cap refill, capillary refill, refill, cap",
    }
)
_LIMITS = {"respirations": 150, "refill_seconds": 30}
_COMPARISONS = {">": 1, "over": 1, "above": 1, "greater": 1, "more": 1}
_COMPARISONS |= {"<": -1, "under": -1, "below": -1, "less": -1}
_BEFORE_A_VALUE = frozenset(_COMPARISONS) | words("is of at about than rate")
_AFTER_A_VALUE = words("s sec secs second seconds bpm min per a minute")
_SIGNED = {"airway": "breathes_with_airway", "breaths": "breathes_after_breaths"}
_SIGNS = {
    **dict.fromkeys(words("+ plus pos positive yes present"), True),
    **dict.fromkeys(words("- minus neg negative absent none"), False),
}
_AVPU = {
    **{letter: letter for letter in "avpu"},
    **{word: word[0] for word in words("alert voice verbal pain painful unresponsive")},
}
_NEGATIONS = DENIALS | words("unable without absent non negative couldnt lost")
_AFTER_A_NEGATION = words("to able a any palpable be feel find get longer")
_FILLERS = words(
    "and but has have is he she pt patient still now good strong weak with a the only opened open"
)
# In a complaint, other words may well mean something else: "was walking", "electric shock".
_UNMISTAKABLE = words(
    "rr resp resps respirations cr crt cap capillary avpu airway breaths walks obeys apneic apnoeic"
    " pulseless unresponsive unconscious posturing nowalk noobey nopulse noshock no not cant cannot"
)
_OF_A_LIMB = words("in to on left right l r below distal distally")
_QUALIFIERS = words("well right normally properly good much")
_HEDGES = _NEGATIONS | words(
    "was were or nor neither barely hardly stopped maybe possible possibly unknown if too"
    " refuses refused trying tried"
)
_HELP = words("help assistance assist support difficulty")
_FOUND = words("palpable present felt found possible")
_WITH_TYPOS = words("nowalk nopulse noobey noshock apneic posturing irregular unresponsive")
_OF_THE_PAST = words("was were initially briefly found knocked earlier")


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
    if in_complaint and not line.has(_UNMISTAKABLE):
        return seen
    at = 0
    while at < len(line):
        found = _in_complaint(line, at) if in_complaint else read_finding(line, at)
        if found is None:
            at += 1
            continue
        name, value = found.value
        since = seen.spans[-1][1] if seen.spans else 0
        if value is True and _is_cast_in_doubt(line, at, found.end, since):
            value = None
        if value is None or seen.values.setdefault(name, value) != value:
            seen.values[name] = None
            seen.problems.append(Problem(code="bad_finding", word=line.quote(at, found.end)))
        seen.spans.append((at, line.skip(found.end, _FILLERS)))
        at = found.end
    if seen.values.get("respirations") == 0:
        seen.values.setdefault("apneic", True)
    return seen


def is_only_findings(line: Line) -> bool:
    at = line.skip(0, _FILLERS)
    found = None
    while at < len(line):
        found = read_finding(line, at)
        if found is None or (found.value[1] is None and len(line) > 3):
            return False
        at = line.skip(found.end, _FILLERS)
    return found is not None


def read_finding(line: Line, at: int) -> Match[Finding] | None:
    return (
        _measurement(line, at)
        or _avpu(line, at)
        or _phrase(line, at)
        or _signed(line, at)
        or _negated(line, at)
        or _mistyped(line, at)
    )


def _in_complaint(line: Line, at: int) -> Match[Finding] | None:
    before = line[at - 1].word
    if line[at].word not in _UNMISTAKABLE or before in _OF_THE_PAST or before in _NEGATIONS:
        return None
    found = read_finding(line, at)
    if found is None or found.value[1] is None:
        return None
    following = line[found.end]
    is_local = found.value[0] == "pulse" and following.word in _OF_A_LIMB
    return None if is_local and not following.after_pause else found


def _measurement(line: Line, at: int) -> Match[Finding] | None:
    name = _MEASUREMENTS.read(line, at)
    if name is None:
        return None
    start = line.skip(name.end, _BEFORE_A_VALUE, most=3)
    number = read_decimal(line, start)
    if number is None:
        is_unclear = line[at].word not in ("breathing", "cap") and not _phrase(line, name.end)
        return Match((name.value, None), name.end) if is_unclear else None
    # "over 30" is kept as 31, which falls on the same side of the method's limit.
    signs = [line[index].word for index in range(name.end, start)] + [line[start].gap.strip()]
    value = max(number.value + sum(_COMPARISONS.get(sign, 0) for sign in signs), 0)
    is_range = line[number.end].gap == "-" and line[number.end].number is not None
    if value > _LIMITS[name.value] or is_range:
        return Match((name.value, None), number.end + is_range)
    value = round(value) if name.value == "respirations" else value
    return Match((name.value, value), line.skip(number.end, _AFTER_A_VALUE, most=2))


def _avpu(line: Line, at: int) -> Match[Finding] | None:
    word = line[at].word
    if word == "avpu":
        level = _AVPU.get(line[at + 1].word)
        return Match(("avpu", level), at + 2 if level else at + 1)
    return (
        Match(("avpu", _AVPU[word[4:]]), at + 1)
        if word[:4] == "avpu" and word[4:] in _AVPU
        else None
    )


def _signed(line: Line, at: int) -> Match[Finding] | None:
    name = _SIGNED.get(line[at].word)
    if name is None:
        return None
    following = line[at + 1]
    mark = following.gap.strip()[:1]
    if mark in _SIGNS and not (following.gap == "-" and following.word):
        return Match((name, _SIGNS[mark]), at + 1)
    if following.word in _SIGNS:
        return Match((name, _SIGNS[following.word]), at + 2)
    return None if following.word in CLINICAL - _UNMISTAKABLE else Match((name, None), at + 1)


def _phrase(line: Line, at: int) -> Match[Finding] | None:
    found = _PHRASES.read(line, at)
    if found is None:
        return None
    (name, value), following = found.value, line[found.end]
    if name == "apneic" and following.word in _QUALIFIERS and not following.after_pause:
        return Match((name, False), found.end + 1)  # "not breathing well"
    if following.word == "ox":
        return None
    return _answered(line, name, found.end) if value is True else found


def _is_cast_in_doubt(line: Line, at: int, end: int, since: int) -> bool:
    """A finding needs plain words: not `was walking`, `can't really walk` or `walks with help`."""
    is_autocorrected = line[at - 1].word == "now" and line[at].word in ("walk", "obey")
    is_helped = line[end].word == "with" and line[end + 1].word in _HELP
    is_nil = line[at].gap.endswith(" -") or (line[at - 1].word == "0" and not line[at - 1].glued)
    if is_autocorrected or is_helped or is_nil:
        return True
    while at > since and not line[at].after_pause:
        at -= 1
        if line[at].word in _HEDGES:
            return True
    return False


def _answered(line: Line, name: str, end: int) -> Match[Finding]:
    """A finding may be followed by its answer: `pulse absent`, `pulse 120`, `pulse-`, `walk no`."""
    following = line[end]
    if following.gap[:1] == "-" and (following.gap != "-" or not following.word):
        return Match((name, False), end)
    if "?" in following.gap and following.word != "no":
        return Match((name, None), end)
    if "," not in following.gap and not following.starts_line:
        if following.word in _SIGNS:
            return Match((name, _SIGNS[following.word]), end + 1)
        if following.word == "not" and line[end + 1].word in _FOUND:
            return Match((name, False), end + 2)
        if following.word == "no" and (":" in following.gap or line[end + 1].after_pause):
            return Match((name, False), end + 1)
        if name == "pulse" and following.number is not None:
            return Match((name, following.number > 0), end + 1)
    return Match((name, True), end)


def _negated(line: Line, at: int) -> Match[Finding] | None:
    if line[at].word not in _NEGATIONS or "," in line[at + 1].gap:
        return None
    found = _PHRASES.read(line, line.skip(at + 1, _AFTER_A_NEGATION, most=3))
    if found is None:
        return None
    name, value = found.value
    return Match((name, not value if isinstance(value, bool) else None), found.end)


def _mistyped(line: Line, at: int) -> Match[Finding] | None:
    word = line[at].word
    candidates = near(word, _WITH_TYPOS) if len(word) > 4 and word[0] in "napiu" else []
    return Match(_PHRASES.single_words()[candidates[0]], at + 1) if candidates else None
