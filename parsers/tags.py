"""Triage tags: `0853`, `#17`, `tag 17`, `N2710853`, `G-12`."""

from dataclasses import dataclass

from parsers.english import MEASURES, ORDINALS
from parsers.normalise import normalise
from parsers.phrases import words
from parsers.tokens import Line, Token, tokenise

LABELS = words("tag tags tagged number num nr")
_MOST_DIGITS = 14
_MOST_LETTERS = 3
_MOST_SPOKEN_DIGITS = 4  # more are likely to be two numbers run together
_NO_PREFIXES = words("x o gcs bp hr rr cr eta spo age red yel grn blk imm doa ok at to tag pt")
_SEXES = words("m f")
_SUFFIXES = words("a b c d")
_MAY_END_A_TAG = _SUFFIXES | words("r y g")
_YEARS_OLD = words("year years yr yrs yo yom yof")
_UNITS = ORDINALS | MEASURES
_SOUND_LIKE_DIGITS = words("to too for fore won ate oh")


@dataclass(slots=True)
class Tag:
    text: str
    end: int
    clear: bool  # by its looks, no count, age or measurement


def read_tag(word: str) -> str | None:
    """The word as a tag is shown, or None if it is no tag."""
    line = tokenise(normalise(word))
    tag = tag_at(line, 0)
    return tag.text if tag and tag.end == len(line) else None


def may_start_a_tag(token: Token, following: Token) -> bool:
    if token.number is not None or token.word in LABELS:
        return True
    return following.number is not None and _is_a_prefix(token.word, following.word)


def tag_at(line: Line, at: int) -> Tag | None:
    start = line.skip(at, LABELS, most=2)
    if start > at and line[start].word == "no" and line[start + 1].number is not None:
        start += 1
    labelled = start > at or "#" in line[at].gap
    if "@" in line[start].gap or "$" in line[start].gap:
        return None
    tag = _numbered(line, start) if line[start].number is not None else _lettered(line, start)
    if tag is None or _is_part_of_more(line, tag.end):
        return None
    tag.clear |= labelled
    return tag


def garbled_tag_end(line: Line, at: int) -> int | None:
    """A tag with a letter or a mark among its digits is never guessed: `08S3`, `085E`, `5,556`."""
    digits, letter = line[at], line[at + 1]
    if digits.number is not None and letter.number is not None:
        return at + 2 if len(digits.word + letter.word) == 4 else None
    if not letter.glued or len(letter.word) > 1 or letter.word in _SEXES:
        return None
    if digits.number is None or len(digits.word) > 3:
        return None
    if line[at + 2].glued:
        return at + 3
    return at + 2 if digits.word[0] == "0" and letter.word not in _MAY_END_A_TAG else None


def _numbered(line: Line, at: int) -> Tag | None:
    token, following = line[at], line[at + 1]
    digits = token.word
    if len(digits) > (_MOST_SPOKEN_DIGITS if token.spoken else _MOST_DIGITS):
        return None
    if token.spoken and len(digits) < _MOST_SPOKEN_DIGITS and _was_misheard(line, at):
        return None
    if (following.glued and following.word in _UNITS) or digits == "0" or _ends_in_an_age(line, at):
        return None
    if following.glued and garbled_tag_end(line, at):
        return None
    if following.glued and following.word in _SUFFIXES and not line[at + 2].glued:
        return Tag(digits + following.word.upper(), at + 2, clear=len(digits) > 2)
    return Tag(digits, at + 1, clear=len(digits) > 2 or (digits[0] == "0" and len(digits) > 1))


def _ends_in_an_age(line: Line, at: int) -> bool:
    """A phone has run tag and age together: `085345 year old male`, `085345M`."""
    following = line[at + 1]
    has_sex = following.glued and following.word in _SEXES and line[at + 2].number is None
    is_long = len(line[at].word) > (2 if line[at].spoken else 4)
    return is_long and (has_sex or following.word in _YEARS_OLD)


def _was_misheard(line: Line, at: int) -> bool:
    """Dictation wrote one of the digits as another word: `zero eight to three`."""
    if line[at + 1].word not in _SOUND_LIKE_DIGITS:
        return False
    return line[at].word[0] == "0" or line[at + 2].number is not None


def _lettered(line: Line, at: int) -> Tag | None:
    letters, number = line[at].word, line[at + 1]
    digits = number.word
    if number.number is None or len(digits) > _MOST_DIGITS or not _is_a_prefix(letters, digits):
        return None
    is_serial = len(letters) == 1 and len(digits) > 5 and letters not in "ry"
    if not (number.attached or ((is_serial or letters == "g") and number.gap.strip() in ("", "-"))):
        return None
    hyphen = "-" if "-" in number.gap or (letters == "g" and number.gap) else ""
    clear = len(digits) > 2 or letters == "g"
    return Tag(f"{letters.upper()}{hyphen}{digits}", at + 2, clear)


def _is_a_prefix(letters: str, digits: str) -> bool:
    if letters in _SEXES:
        return len(digits) > 3
    return 0 < len(letters) <= _MOST_LETTERS and letters not in _NO_PREFIXES


def _is_part_of_more(line: Line, end: int) -> bool:
    """The digits are only the start of a time, a fraction, a percentage or a phone number."""
    last, following = line[end - 1], line[end]
    if following.gap.startswith("%"):
        return True
    if following.number is None or last.number is None:
        return False
    if len(last.word) <= 2:
        is_decimal = following.gap == "." and len(following.word) == 1
        is_one_number = following.gap in (",", "-") and len(following.word) == 3
        is_ten_four = (last.word, following.gap, following.word) == ("10", "-", "4")
        return following.gap == ":" or is_decimal or is_one_number or is_ten_four
    is_phone = len(last.word) == 3 and len(following.word) >= 3 and last.word[0] != "0"
    return is_phone and following.gap in ("-", ".", ") ")
