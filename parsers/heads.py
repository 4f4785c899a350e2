"""The color and tag that open a report, in either order."""

from dataclasses import dataclass, field

from parsers.colors import Category
from parsers.lexicon import Lexicon
from parsers.persons import OLDEST, is_quantity, read_person
from parsers.phrases import words
from parsers.tags import LABELS, Tag, may_start_a_tag, tag_at
from parsers.tokens import Line, Match

_BEFORE_A_TAG = words("pt patient is id triage")
_BEFORE_A_COLOR = words(
    "is now a an to as has been went goes going gone turned became changed change upgraded upgrade"
    " downgraded downgrade retriaged retriage re triaged triage tagged color status still from"
    " should be was"
)
_BECOMES = words("to now is")
_VERTEBRAE_AND_ROADS = words("c t l s i us sr hwy")


@dataclass(slots=True)
class Head:
    category: Category
    tag: Tag
    color_span: tuple[int, int]
    tag_span: tuple[int, int]
    has_person: bool  # a sex or an age follows, or stands between color and tag
    person_start: int | None = None  # where the sex and age start, if they come first of all
    start: int = field(init=False)
    end: int = field(init=False)
    tag_first: bool = field(init=False)

    def __post_init__(self) -> None:
        self.tag_first = self.tag_span < self.color_span
        self.start, _, _, self.end = sorted(self.color_span + self.tag_span)


def read_head(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    return _color_first(line, at, lexicon) or _tag_first(line, at, lexicon)


def cited_head(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    """`RED 0853` after a command, as a notice prints it. `T1 0853` there is a unit and a tag."""
    head = _color_first(line, at, lexicon) if len(line[at].word) > 1 else None
    return head if head and (head.tag.clear or head.has_person) else None


def color_at(line: Line, at: int, lexicon: Lexicon) -> Match[Category] | None:
    """A color word, unless it is the letter of a tag such as `G-12`."""
    color = lexicon.colors.read(line, at)
    if color is None or len(line[at].word) > 1 or color.end > at + 1:
        return color
    number = line[at + 1]
    if number.number is None or not number.attached:
        return color
    is_four_digits = len(number.word) == 4 or (number.word[0] == "0" and len(number.word) == 3)
    is_tag = (line[at].word, number.gap) == ("g", "-") or lexicon.colors.read(line, at + 2)
    return color if is_four_digits and not (is_tag and not line[at + 2].starts_line) else None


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
    if token.word in _VERTEBRAE_AND_ROADS and not tag.clear and not _person_at(line, tag.end):
        return None
    unit = lexicon.units.read(line, at)
    return None if unit and unit.shape == "named" and len(line[at + 1].word) < 4 else tag


def _color_first(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    color = color_at(line, at, lexicon)
    if color is None:
        return None
    start = line.skip(color.end, _BEFORE_A_TAG, most=2)
    if len(line[start].word) == 1:
        start = _after_a_count(line, start)
    if tag := patient_tag(line, start, lexicon):
        if start > color.end and line[start - 1].word == "is" and not tag.clear:
            return None
        return Head(color.value, tag, (at, start), (start, tag.end), _person_at(line, tag.end))
    person = read_person(line, start)
    tag = patient_tag(line, person.end, lexicon) if person else None
    if person and tag and tag.clear and _stands_alone(line, person.end, tag):
        return Head(color.value, tag, (at, start), (person.end, tag.end), has_person=True)
    return None


def _after_a_count(line: Line, at: int) -> int:
    """`RED x2 0853 0854` and `RED 2 0853 0854` say how many tags follow."""
    number = at + (line[at].word == "x")
    end = number + 1 + (line[number + 1].word == "x")
    if not 1 < (line[number].number or 0) < 10:
        return at
    tags = [tag_at(line, start) for start in ((end,) if end > at + 1 else (end, end + 1))]
    return end if all(tag and len(tag.text) > 3 for tag in tags) else at


def _tag_first(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    if line[at].glued and line[at].number is not None:
        return None
    tag = patient_tag(line, at, lexicon)
    if tag is None or (line[tag.end].starts_line and not tag.clear):
        return None
    person = read_person(line, tag.end)
    links = person.end if person else tag.end
    start = line.skip(links, _BEFORE_A_COLOR, most=4)
    color = color_at(line, start, lexicon)
    if color is None or _opens_its_own_report(line, tag, color.end, lexicon):
        return None
    change = line.skip(color.end, _BECOMES, most=2)
    is_change = change > color.end or ">" in line[change].gap
    if is_change and (new := color_at(line, change, lexicon)):
        start, color = change, new
    elif any(line[index].word in ("was", "from") for index in range(links, start)):
        return None
    has_person = person is not None or _person_at(line, color.end)
    return Head(
        color.value, tag, (start, color.end), (at, start if not person else tag.end), has_person
    )


def _opens_its_own_report(line: Line, before: Tag, after_color: int, lexicon: Lexicon) -> bool:
    """In `1432 RED 0853` the color goes with what follows, but not in `0853 red, 0854 green`."""
    if line[after_color].starts_line or (before.clear and "," in line[after_color].gap):
        return False
    tag = patient_tag(line, after_color, lexicon)
    if tag is None or (before.clear and lexicon.colors.read(line, tag.end)):
        return False
    return tag.clear or _person_at(line, tag.end)


def _person_at(line: Line, at: int) -> bool:
    person = read_person(line, at)
    return person is not None and person.value.is_possible


def _stands_alone(line: Line, at: int, tag: Tag) -> bool:
    is_long = len(tag.text) > 3 or line[at].number is None or "#" in line[at].gap
    return is_long and not is_quantity(line, tag.end - 1) and line[at].word not in ("am", "km")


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
    if end < at + 4 or (line[end].number is not None and not _person_at(line, end)):
        return None
    return Tag("".join(line[index].word for index in range(at, end)), end, clear=True)


def _with_second_half(line: Line, at: int, tag: Tag) -> Tag | None:
    """`08 53` is one tag, and never tag 08."""
    first, second = line[at].word, line[at + 1]
    if first[0] != "0" or len(first) > 3 or second.number is None or second.starts_line:
        return tag
    if _is_an_age(line, at + 1) or len(first + second.word) > 4:
        return tag
    is_whole = len(first + second.word) == 4 and (_person_at(line, at + 2) or second.gap == "-")
    return Tag(first + second.word, at + 2, clear=True) if is_whole else None
