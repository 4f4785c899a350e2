"""The words around a finding that make it none, or not a sure one."""

from parsers.english import CLINICAL, DENIALS, RELATIVES
from parsers.phrases import words
from parsers.tokens import Line

NEGATIONS = DENIALS | words("unable without absent non negative couldnt lost")
_CENTRAL = words("carotid central femoral")
_HEDGES = NEGATIONS | words(
    "was were or nor neither barely hardly stopped maybe possible possibly unknown if too"
    " refuses refused trying tried usually normally wants will"
)
_BEFORE_A_STROLL = words("while whilst when hit struck fell side cross")
_AFTER_A_STROLL = words("dog the his her home across along down in into")
_HELP = words("help assistance assist support difficulty")
_INJURIES = CLINICAL - words("airway apneic breathing pulse shock walking walks")


def is_of_the_story(line: Line, at: int, end: int) -> bool:
    """`hit while walking`, `walking the dog`, `pain following crash`"""
    word, following = line[at].word, line[end]
    if word == "following" and end == at + 1:
        is_led = line[at - 1].word in _INJURIES
        return is_led and not line[at].after_pause and not following.after_pause
    if word not in ("walk", "walking"):
        return False
    is_led = line[at - 1].word in _BEFORE_A_STROLL and not line[at].after_pause
    return is_led or (following.word in _AFTER_A_STROLL and not following.after_pause)


def is_cast_in_doubt(line: Line, at: int, end: int, since: int) -> bool:
    """A finding needs plain words: not `was walking`, `can't really walk` or `walks with help`."""
    is_autocorrected = line[at - 1].word == "now" and line[at].word in ("walk", "obey")
    is_helped = line[end].word == "with" and line[end + 1].word in _HELP
    is_nil = line[at].gap.endswith(" -") or (line[at - 1].word == "0" and not line[at - 1].glued)
    is_anothers = line[at - 1].word in RELATIVES and not line[at].after_pause
    if is_autocorrected or is_helped or is_nil or is_anothers or _is_central(line, at, end):
        return True
    while at > since and not line[at].after_pause:
        at -= 1
        if line[at].word in _HEDGES:
            return True
    return False


def _is_central(line: Line, at: int, end: int) -> bool:
    """START asks for the pulse at the wrist, of which `carotid pulse` says nothing."""
    before = line[at - 1].word in _CENTRAL and not line[at].after_pause
    after = line[end].word in _CENTRAL and line[end + 1].word not in CLINICAL
    return line[at].word.startswith("pulse") and (before or after)
