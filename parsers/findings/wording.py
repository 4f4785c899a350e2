"""The ways to say one finding: `rr 34`, `airway+`, `pulse absent`, `can't walk`."""

from typing import Any

from parsers.english import CLINICAL
from parsers.findings.hedges import NEGATIONS, is_of_the_story
from parsers.persons import may_start_a_person
from parsers.phrases import Phrases, near, words
from parsers.tokens import Line, Match, Token, read_decimal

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
_AFTER_THEIR_VALUE = Phrases(
    {
        "respirations": "rr, resps, respirations, breaths a minute, breaths per minute,"
        " breaths per min, breaths min",
        "refill_seconds": "cr, crt, cap refill, capillary refill, refill",
    }
)
_OR_MORE = Phrases({True: "plus, or more, or higher, or longer"})
_LIMITS = {"respirations": 150, "refill_seconds": 30}
_COMPARISONS = {">": 1, "over": 1, "above": 1, "greater": 1, "more": 1}
_COMPARISONS |= {"<": -1, "under": -1, "below": -1, "less": -1}
_BEFORE_A_VALUE = frozenset(_COMPARISONS) | words("is of at about than rate")
_AFTER_A_VALUE = words("s sec secs second seconds bpm min per a minute")
SIGNED = {"airway": "breathes_with_airway", "breaths": "breathes_after_breaths"}
_SIGNS = {
    **dict.fromkeys(words("+ plus pos positive yes present"), True),
    **dict.fromkeys(words("- minus neg negative absent none"), False),
}
_AVPU = {
    **{letter: letter for letter in "avpu"},
    **{word: word[0] for word in words("alert voice verbal pain painful unresponsive")},
}
_AFTER_A_NEGATION = words("to able a any palpable be feel find get longer")
# In a complaint, other words may well mean something else: "was walking", "electric shock".
UNMISTAKABLE = words(
    "rr resp resps respirations cr crt cap capillary avpu airway breaths walks obeys apneic apnoeic"
    " pulseless unresponsive unconscious posturing nowalk noobey nopulse noshock no not cant cannot"
)
_QUALIFIERS = words("well right normally properly good much")
_NOES = words("no n nope 0 unable impossible gone lost stopped")
_FOUND = words("palpable present felt found possible")
_WITH_TYPOS = words("nowalk nopulse noobey noshock apneic posturing irregular unresponsive")


def read_finding(line: Line, at: int) -> Match[Finding] | None:
    return (
        _measurement(line, at)
        or _value_first(line, at)
        or _avpu(line, at)
        or _phrase(line, at)
        or _signed(line, at)
        or _negated(line, at)
        or _mistyped(line, at)
    )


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
    signs = [*line.words[name.end : start], line[start].gap.strip()]
    more = _OR_MORE.read(line, number.end)
    following = line[number.end]
    has_plus = following.gap[:1] == "+" and (following.gap != "+" or not following.word)
    is_more = more is not None or has_plus
    shift = sum(_COMPARISONS.get(sign, 0) for sign in signs) or is_more
    if vague := _vague_end(line, name.value, number.end):
        return Match((name.value, None), vague)
    end = line.skip(more.end if more else number.end, _AFTER_A_VALUE, most=2)
    return Match(_measured(name.value, max(number.value + shift, 0)), end)


def _vague_end(line: Line, name: str, at: int) -> int | None:
    """What follows a number and makes it no one value: `28-32`, `30s`, `10 in 15 sec`."""
    following = line[at]
    if following.gap == "-" and following.number is not None:
        return at + 1
    if name != "respirations":
        return None
    if following.word == "s" and following.gap in ("", "'"):
        return at + 1
    is_part = following.word in ("in", "per") and line[at + 1].number in (10, 15, 20, 30)
    return line.skip(at + 2, _AFTER_A_VALUE, most=1) if is_part else None


def _value_first(line: Line, at: int) -> Match[Finding] | None:
    """`34 rr`, `4 sec cap refill`. A number that opens the line is the tag."""
    number = read_decimal(line, at) if at and not line[at].attached else None
    is_an_age = line[at - 1].number is None and may_start_a_person(line[at - 1])
    if number is None or len(line[at].word) > 2 or is_an_age:
        return None
    start = line.skip(number.end, _AFTER_A_VALUE, most=1)
    name = _AFTER_THEIR_VALUE.read(line, start)
    if name is None or line[start].after_pause:
        return None
    end = name.end
    if line[line.skip(end, _BEFORE_A_VALUE)].number is not None:
        return None  # it has a value of its own
    is_whole = line[end].after_pause or _PHRASES.read(line, end) or _MEASUREMENTS.read(line, end)
    return Match(_measured(name.value, number.value), end) if is_whole else None


def _measured(name: str, value: float) -> Finding:
    if value > _LIMITS[name]:
        return name, None
    return name, round(value) if name == "respirations" else value


def _avpu(line: Line, at: int) -> Match[Finding] | None:
    word = line[at].word
    if word == "avpu":
        level = _AVPU.get(line[at + 1].word)
        return Match(("avpu", level), at + 2 if level else at + 1)
    level = _AVPU.get(word.removeprefix("avpu")) if word.startswith("avpu") else None
    return Match(("avpu", level), at + 1) if level else None


def _signed(line: Line, at: int) -> Match[Finding] | None:
    name = SIGNED.get(line[at].word)
    if name is None:
        return None
    following = line[at + 1]
    mark = following.gap.strip()[:1]
    if mark == "-" and ("?" in following.gap or _is_a_dash(line, at + 1)):
        return Match((name, None), at + 1)
    if mark in _SIGNS and not (following.gap == "-" and following.word):
        return Match((name, _SIGNS[mark]), at + 1)
    if following.word in _SIGNS:
        return Match((name, _SIGNS[following.word]), at + 2)
    return None if following.word in CLINICAL - UNMISTAKABLE else Match((name, None), at + 1)


def _is_a_dash(line: Line, at: int) -> bool:
    """In `airway - opened` it only leads on. In `airway - nopulse` it is a minus."""
    token = line[at]
    if not token.word or token.gap not in (" - ", " -", " -- ") or token.word in SIGNED:
        return False
    found = _PHRASES.read(line, at)
    return found is None or found.value == ("apneic", False)


def _phrase(line: Line, at: int) -> Match[Finding] | None:
    found = _PHRASES.read(line, at)
    if found is None:
        return None
    (name, value), following = found.value, line[found.end]
    if name == "apneic" and following.word in _QUALIFIERS and not following.after_pause:
        return Match((name, False), found.end + 1)  # "not breathing well"
    if following.word == "ox" or is_of_the_story(line, at, found.end):
        return None
    if value is not True and found.value != ("apneic", False):
        return found
    answer = _answer(line, name, found.end)
    return Match((name, None if answer.value is None else answer.value == value), answer.end)


def _answer(line: Line, name: str, end: int) -> Match[bool | None]:
    """A finding may be followed by its answer: `pulse absent`, `pulse 120`, `pulse-`, `walk no`."""
    following = line[end]
    if following.gap[:1] == "-" and (following.gap != "-" or not following.word):
        return Match(False, end)
    if "?" in following.gap and following.word != "no":
        return Match(None, end)
    if following.gap.strip(" ") == "-" and following.gap != "-" and not _answers(following):
        return Match(None, end)  # `pulse - obeys`: a minus, or only a dash
    is_last_word = following.word == "no" and end + 1 == len(line)
    if ("," in following.gap or following.starts_line) and not is_last_word:
        return Match(True, end)
    at = end + (following.word == "is")
    answer = line[at]
    if answer.word in _SIGNS:
        return Match(_SIGNS[answer.word], at + 1)
    if answer.word == "not" and line[at + 1].word in _FOUND:
        return Match(False, at + 2)
    if answer.word in _NOES and (":" in answer.gap or _ends_an_answer(line, at + 1)):
        return Match(False, at + 1)
    if name == "pulse" and answer.number is not None:
        return Match(answer.number > 0, at + 1)
    return Match(True, end)


def _answers(token: Token) -> bool:
    return token.word in _SIGNS or token.word in _NOES or token.number is not None


def _ends_an_answer(line: Line, at: int) -> bool:
    """The `no` before this looks back in `pulse no obeys yes`, and ahead in `walks no pulse`."""
    if line[at].after_pause:
        return True
    measurement = _MEASUREMENTS.read(line, at)
    if measurement and line[measurement.end].number is not None:
        return True
    found = _PHRASES.read(line, at)
    if found is None:
        return False
    answer = line[found.end].word
    is_answered = answer == "yes" or (answer == "no" and line[found.end + 1].after_pause)
    return is_answered or read_finding(line.part(at - 1, found.end), 0) is None


def _negated(line: Line, at: int) -> Match[Finding] | None:
    if line[at].word not in NEGATIONS or "," in line[at + 1].gap:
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
