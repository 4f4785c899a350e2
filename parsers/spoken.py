"""What dictation writes in words: "zero eight five three", "three oh five", "forty five"."""

import re

from parsers.phrases import words
from parsers.tokens import Line, Match, Token

_SMALL = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen"
    " fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_VALUES = {
    **{word: value for value, word in enumerate(_SMALL.split())},
    **{word: 10 * value for value, word in enumerate(_TENS.split(), start=2)},
    "niner": 9,
    "fourty": 40,
}
_SCALES = {"thousand": 1000, "hundred": 100}
_NUMBER_WORDS = frozenset(_VALUES | _SCALES)
_OH = words("oh o")
_REPEATS = {"double": 2, "triple": 3}
_AGE_UNITS = words("year years yr yrs y yo yom yof month months week weeks day days")
_SEXES = words("male female mail man woman m f")
# After these, the first number is whole: "priority one", then the tag.
_ONE_NUMBER = words("p t priority male female mail man woman age")
_MARKS = {"comma": ",", "semicolon": ";", "hashtag": "#"}
_MARK = re.compile(rf"\b(?:{'|'.join(_MARKS)})\b", re.IGNORECASE | re.ASCII)
_LISTS = words("ok okay done")


def with_spoken_marks(text: str) -> str:
    """Some phones write out the punctuation that was dictated."""
    if not any(map(text.lower().count, _MARKS)):
        return text
    return _MARK.sub(lambda found: _MARKS[found[0].lower()], text)


def with_spoken_numbers(line: Line) -> Line:
    """The line with each number in words as one token of digits."""
    if not line.has(_NUMBER_WORDS):
        return line
    tokens: list[Token] = []
    at = 0
    while at < len(line):
        groups = _groups(line, at)
        for run in _runs(line, at, groups):
            digits = "".join(group.value for group in run)
            tokens.append(Token(line[at].gap, line.verbatim(at, run[-1].end), digits, spoken=True))
            at = run[-1].end
        if not groups:
            tokens.append(line[at])
            at += 1
    return line.with_tokens(tokens)


def is_the_word_one(token: Token) -> bool:
    """More often "the red one" or "one more" than a number."""
    return token.spoken and token.word == "1"


def _groups(line: Line, at: int) -> list[Match[str]]:
    """The numbers said one after another from here: 0, 8, 53."""
    groups: list[Match[str]] = []
    while group := _group(line, at, follows_number=bool(groups)):
        groups.append(group)
        at = group.end
        if line[at].gap.strip(" ") not in ("", "-"):
            break
    return groups


def _group(line: Line, at: int, *, follows_number: bool) -> Match[str] | None:
    word, following = line[at].word, line[at + 1].word
    if word in _OH:
        is_digit = follows_number or following in _VALUES or line[at + 2].word in _VALUES
        among_digits = follows_number or following in _VALUES or following in _OH
        return Match("0", at + 1) if is_digit and among_digits and line[at].gap != "/" else None
    if word in _REPEATS and (following in _VALUES or following in _OH):
        return Match(str(_VALUES.get(following, 0)) * _REPEATS[word], at + 2)
    number = _in_full(line, at)
    return Match(str(number.value), number.end) if number else None


def _in_full(line: Line, at: int, scales: tuple[str, ...] = tuple(_SCALES)) -> Match[int] | None:
    """`two thousand and fifteen`, `twelve hundred`"""
    if not scales:
        return _below_hundred(line, at)
    scale, smaller = scales[0], scales[1:]
    is_one = line[at].word == "a" and not line[at].glued and line[at + 1].word == scale
    number = Match(1, at + 1) if is_one else _in_full(line, at, smaller)
    if number is None or line[number.end].word != scale:
        return number
    end = number.end + 1
    rest = _in_full(line, end + (line[end].word == "and"), smaller)
    if rest is None or line[end].after_pause:
        rest = Match(0, end)
    return Match(number.value * _SCALES[scale] + rest.value, rest.end)


def _below_hundred(line: Line, at: int) -> Match[int] | None:
    value = _VALUES.get(line[at].word)
    if value is None:
        return None
    ones = _VALUES.get(line[at + 1].word, 0)
    if value >= 20 and 0 < ones < 10 and line[at + 1].gap.strip(" ") in ("", "-"):
        return Match(value + ones, at + 2)
    return Match(value, at + 1)


def _runs(line: Line, at: int, groups: list[Match[str]]) -> list[list[Match[str]]]:
    """Groups run together into one number, except for an age at either end."""
    before = line[at - 1].word
    if len(groups) < 2 or before in _LISTS:
        return [[group] for group in groups]
    first = 1 if before in _ONE_NUMBER else 0
    last = len(groups) - 1 if _is_age(line, groups[-1]) else len(groups)
    return [run for run in (groups[:first], groups[first:last], groups[last:]) if run]


def _is_age(line: Line, group: Match[str]) -> bool:
    following, next_but_one = line[group.end], line[group.end + 1]
    if following.word in _AGE_UNITS:
        return True
    age_follows = next_but_one.word in _VALUES or next_but_one.number is not None
    return following.word in _SEXES and len(group.value) > 1 and not age_follows
