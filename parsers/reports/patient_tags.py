"""Which numbers are a patient's tag, and not their age, their unit or half of a tag."""

from parsers.age_suffixes import OLDEST
from parsers.lexicon import Lexicon
from parsers.persons import is_a_person, is_whole_person, read_person
from parsers.phrases import words
from parsers.tags import LABELS, Tag, may_start_a_tag, tag_at
from parsers.tokens import Line

_VERTEBRAE_AND_ROADS = words("c t l s i us sr hwy")


def patient_tag(line: Line, at: int, lexicon: Lexicon) -> Tag | None:
    """A tag, unless these words are better read as an age or a unit."""
    if not may_start_a_tag(line[at], line[at + 1]):
        return None
    start = line.skip(at, LABELS, most=2)
    token = line[start]
    if token.number is not None and len(token.word) == 1 and (spelt := _spelt_out(line, start)):
        return spelt
    tag = tag_at(line, at)
    if tag is None:
        return None
    if token.number is not None:
        # "Red tag" is also just a way to say red, so its label does not make an age a tag.
        return None if _is_an_age(line, start) else _with_second_half(line, start, tag)
    if token.word in _VERTEBRAE_AND_ROADS and not tag.clear and not is_a_person(line, tag.end):
        return None
    unit = lexicon.units.read(line, at)
    return None if unit and unit.shape == "named" and len(line[at + 1].word) < 4 else tag


def _is_an_age(line: Line, at: int) -> bool:
    """In `RED 45 M chest`, 45 is the age. In `RED 17 M 45`, 17 is the tag."""
    token = line[at]
    if token.word[0] == "0" or (token.number or 0) > OLDEST or "#" in token.gap:
        return False
    person = read_person(line, at)
    if person is None:
        return False
    rest = read_person(line, at + 1)
    if rest and not line[at + 1].glued and (rest.value.age is not None or len(token.word) == 3):
        return False
    return person.value.sex is not None or person.value.dated or person.value.approximate


def _spelt_out(line: Line, at: int) -> Tag | None:
    """`0 8 5 3`"""
    end = at
    while end < at + 4 and line[end].number is not None and len(line[end].word) == 1:
        end += 1
    if end < at + 4 or (line[end].number is not None and not is_a_person(line, end)):
        return None
    return Tag("".join(line.words[at:end]), end, clear=True)


def _with_second_half(line: Line, at: int, tag: Tag) -> Tag | None:
    """`08 53` is one tag, and never tag 08. `55 59 F30` may be one or two."""
    first, second = line[at].word, line[at + 1]
    if len(first) > 3 or second.number is None or second.starts_line:
        return tag
    if _is_an_age(line, at + 1) or len(first + second.word) > 4:
        return tag
    if first[0] != "0":
        is_split = len(first + second.word) == 4 and is_whole_person(line, at + 2)
        return None if is_split and "#" not in second.gap else tag
    is_whole = len(first + second.word) == 4 and (is_a_person(line, at + 2) or second.gap == "-")
    return Tag(first + second.word, at + 2, clear=True) if is_whole else None
