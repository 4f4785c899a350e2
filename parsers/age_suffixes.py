"""The words after an age's number, however they are spaced: `yom`, `y/o W M`, `months old`."""

import re
from functools import lru_cache

from parsers.commands import Sex
from parsers.phrases import words
from parsers.tokens import WORDS_REMEMBERED, Line, Match

OLDEST = 120
SEXES: dict[str, Sex] = {
    **dict.fromkeys(words("m male mail man boy gentleman"), "M"),
    **dict.fromkeys(words("f female fem femal femail woman girl lady"), "F"),
}
PER_YEAR = {"years": 1, "months": 12, "weeks": 52, "days": 365}

# What may follow the number, with spaces and punctuation taken out: `45 y/o W M` is `yowm`.
_YEARS = r"(?P<years>years?|yrs?|y)"
_MONTHS = r"(?P<months>months?|mths?|mons?|mos?|m(?=f$))"
_WEEKS = r"(?P<weeks>weeks?|wks?|w(?=o[mf]))"
_DAYS = r"(?P<days>days?(?=[omf]))"
_OLD = r"(?P<old>old|o|oa|ofage)"
_RACE = r"(?:[wbha]|aa|na|white|black|hispanic|asian)"
_SEX = rf"(?P<sex>{'|'.join(sorted(SEXES))})"
_SUFFIX = re.compile(rf"(?:(?:{_YEARS}|{_MONTHS}|{_WEEKS}|{_DAYS}){_OLD}?)?(?:{_RACE}??{_SEX})?")
_SUFFIX_INITIALS = tuple("ymwdfbha")
_MOST_SUFFIX_WORDS = 5
# A weak pulse, and somebody's mother.
_OTHER_ABBREVIATIONS = {("wk", "pulse"), ("wk", "pulses"), ("wk", "radial"), ("mo", "of")}


@lru_cache(WORDS_REMEMBERED)
def _may_start_a_suffix(word: str) -> bool:
    """It is one, or the rest of one would make it so: `yo`, `white` (male), `days` (old)."""
    is_whole = any(_SUFFIX.fullmatch(word + rest) for rest in ("", "f", "of"))
    return word.startswith(_SUFFIX_INITIALS) and (is_whole or word[:3] in ("yom", "yof"))


def read_suffix(line: Line, at: int, *, has_sex: bool = False) -> Match[re.Match[str]] | None:
    if not _may_start_a_suffix(line[at].word):
        return None
    letters, longest, joints = "", None, []
    for end in range(at + 1, at + 1 + _MOST_SUFFIX_WORDS):
        token = line[end - 1]
        if not token.word.isalpha():
            break
        if token.gap.isspace() and len(token.word) > 1:  # `m o` and `M/OM` are spelled out
            joints.append(len(letters))
        letters += token.word
        if token.glued and letters[:3] in ("yom", "yof") and not _SUFFIX.fullmatch(letters):
            letters = letters[:3]  # the next word is glued on: 45YOMC
        found = _SUFFIX.fullmatch(letters)
        if found and not _joins_words(found, joints) and _is_suffix(line, end, found, has_sex):
            longest = Match(found, end)
    return longest


def _joins_words(found: re.Match[str], joints: list[int]) -> bool:
    """`8 mo no pulse` is not `8 mon o`, nor is `45 y ear cut` a `year`."""
    spans = [found.span(part) for part in (*PER_YEAR, "sex")]
    return any(start < joint < end for start, end in spans for joint in joints)


def _is_suffix(line: Line, end: int, found: re.Match[str], has_sex: bool) -> bool:
    last = line[end - 1].word
    if (last, line[end].word) in _OTHER_ABBREVIATIONS and line[end + 1].word != "age":
        return line[end - 1].glued or line[end].after_pause
    if not found["sex"]:
        return not (last == "o" and line[end].gap == "/")
    if has_sex or last in ("am", "ham") or (last == "of" and line[end - 2].word != "y"):
        return False
    return len(last) > 1 or not starts_another_word(line, end - 1, has_age=True)


def is_a_unit_of_age(line: Line, at: int) -> bool:
    return (found := read_suffix(line, at)) is not None and any(map(found.value.group, PER_YEAR))


def starts_another_word(line: Line, at: int, *, has_age: bool) -> bool:
    """The M or F here belongs to `M305`, `f/u` or `F150`."""
    following = line[at + 1]
    if following.number is None:
        return following.gap == "/" and len(following.word) == 1
    if line[at].word == "m" and following.number > OLDEST and "," not in following.gap:
        return following.attached or following.word[0] != "0"
    return has_age and following.attached
