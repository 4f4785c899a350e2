"""Numbers that measure or count something, and so are no tag, age or unit."""

from parsers.english import COUNTED, MEASURES, ORDINALS
from parsers.phrases import Phrases, words
from parsers.tokens import Line

_MOST_COUNTED = 12
_SLOWEST_PULSE = 30
_OF_A_WOUND = words("large big small deep open long entry exit puncture rib")
# Letters and words that measure something only in this company.
_SHORT_MEASURES = Phrases(
    {True: "g iv, g needle, g cath, l o 2, l nrb, l nc, l oxygen, out of 10, palp, by palp"}
)


def is_quantity(line: Line, at: int) -> bool:
    """The number here measures or counts something: `20 ft`, `2 GSW`, `40%`, `80/40`, `3rd`."""
    following = line[at + 1]
    if following.gap.lstrip().startswith(("%", "\u00b0")) or following.gap[:1] in ("'", '"'):
        return following.word != "s"
    if following.gap in ("/", ":") and following.number is not None:
        return len(following.word) > 1 or following.number == 2
    if following.after_pause and following.gap != "-":
        return False
    if following.word == "foot":
        return line[at + 2].word in ("fall", "drop", "ladder") or _is_inches(line, at + 2)
    if following.word in COUNTED:
        return (line[at].number or 0) <= _MOST_COUNTED
    if following.word in MEASURES:
        return following.glued or not _begins_its_own_phrase(line, at + 1)
    return following.glued and following.word in ORDINALS


def opens_the_complaint(line: Line, at: int) -> bool:
    """After a sex, a number may be the complaint's: `male 2 deep cuts`, `one eye`, `18g IV`."""
    number = line[at].number or 0
    if is_quantity(line, at):
        return True
    if line[at + 1].after_pause:
        return False
    if _SHORT_MEASURES.read(line, at + 1):
        return True
    if number > _MOST_COUNTED:
        return False
    counted = line[line.skip(at + 1, _OF_A_WOUND, most=2)].word
    return counted in COUNTED or (number == 1 and f"{counted}s" in COUNTED)


def _begins_its_own_phrase(line: Line, at: int) -> bool:
    """`M 45 hr 130`, `F 30 tbsa 40%`, `M 45 second degree burns`"""
    word, following = line[at].word, line[at + 1]
    if following.after_pause:
        return False
    if word == "hr":
        return (following.number or 0) >= _SLOWEST_PULSE and line[at + 2].word not in MEASURES
    is_a_share = word in ("tbsa", "bsa") and following.number is not None
    return is_a_share or (word, following.word) == ("second", "degree")


def _is_inches(line: Line, at: int) -> bool:
    return line[at].number in range(12) and not line[at].after_pause
