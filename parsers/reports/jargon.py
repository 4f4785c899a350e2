"""Letters and digits that only look like a unit or a patient: `SBP80`, `E2 V2 M4`, `AK-47`."""

from parsers import english
from parsers.persons import may_be_a_man
from parsers.phrases import words
from parsers.tokens import Line

# Trucks, rescues and some private ambulances have these letters too.
_READINGS = (english.MEASURED | english.CLINICAL | english.TIMED) - words("t r bs")
_NAMES = _READINGS | words("ak nrb nc ett dm")
_RIFLES = {("ar", 15), ("mp", 5)}
_HARMED = words("shot hit struck stabbed gsw beaten injured")
_BEST_MOTOR_SCORE = 6


def is_jargon(line: Line, at: int) -> bool:
    word, number = line[at].word, line[at + 1].number
    if word in _NAMES or (word, number) in _RIFLES or _is_part_of_a_word(line, at):
        return True
    return may_be_a_man(line, at) and (_is_a_weapon(line, at) or _is_a_motor_score(line, at))


def _is_a_weapon(line: Line, at: int) -> bool:
    """`shot with M16`"""
    joint = line[at - 1]
    return joint.word in ("with", "w") and not joint.after_pause and line[at - 2].word in _HARMED


def _is_part_of_a_word(line: Line, at: int) -> bool:
    """`F-150`, `covid-19`, `.45`, `@905`"""
    token, before = line[at], line[at - 1]
    if token.number is None:
        return False
    is_hyphenated = (
        token.gap == "-" and before.word.isalpha() and before.word not in english.CLINICAL
    )
    return is_hyphenated or token.gap.endswith((" .", "@"))


def _is_a_motor_score(line: Line, at: int) -> bool:
    """The last part of a Glasgow Coma Scale: `V2 M4`, `GCS 8 (M4)`."""
    if not 0 < (line[at + 1].number or 0) <= _BEST_MOTOR_SCORE:
        return False
    scale = line[at - 2].word
    return scale == "v" or line[at - 1].word == "vt" or (scale == "gcs" and "(" in line[at].gap)
