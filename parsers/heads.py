"""The color and tag that open a report, and the reasons to doubt that they are one."""

from dataclasses import dataclass

from parsers import english
from parsers.colors import EVERYDAY, PLURALS, Category
from parsers.lexicon import Lexicon
from parsers.persons import OLDEST, is_quantity, read_person
from parsers.phrases import words
from parsers.tags import Tag, tag_at
from parsers.tokens import Line, Match

_BEFORE_A_TAG = words("pt patient is id triage")
_BEFORE_A_COLOR = words(
    "is now a an to as has been went goes going gone turned became changed change upgraded upgrade"
    " downgraded downgrade retriaged retriage re triaged triage tagged color status still from"
    " should be"
)
_BECOMES = words("to now is")
_MODEL_YEARS = range(1950, 2040)


@dataclass(slots=True)
class Head:
    category: Category
    tag: Tag
    color_span: tuple[int, int]
    tag_span: tuple[int, int]
    has_person: bool  # a sex or an age follows, or stands between color and tag
    after_person: int | None = None  # where the sex and age start, if they come first of all

    @property
    def start(self) -> int:
        return min(self.color_span[0], self.tag_span[0])

    @property
    def end(self) -> int:
        return max(self.color_span[1], self.tag_span[1])

    @property
    def tag_first(self) -> bool:
        return self.tag_span < self.color_span


def read_head(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    return _color_first(line, at, lexicon) or _tag_first(line, at, lexicon)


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
    token = line[at]
    if token.number is not None and len(token.word) == 1 and (spelt := _spelt_out(line, at)):
        return spelt
    tag = tag_at(line, at)
    if tag is None:
        return None
    if token.number is not None:
        return None if _is_an_age(line, at) else _with_second_half(line, at, tag)
    unit = lexicon.units.read(line, at)
    return None if unit and unit.shape == "named" and len(line[at + 1].word) < 4 else tag


def doubt(line: Line, head: Head) -> str | None:
    """Why this may be no report, as the code of a problem."""
    following = line[head.end]
    if head.tag_first and describes(line, *head.color_span):
        return "no_color"
    if head.has_person:
        return None
    if is_vehicle(line, head):
        return "maybe_report"
    if head.tag.clear:
        return "maybe_count" if _is_round_count(line, head) else None
    if head.tag_first:
        return "maybe_count" if head.tag_span[1] == head.color_span[0] else None
    if following.word in PLURALS or _is_another_count(line, head):
        return "maybe_count"
    return "maybe_report" if _is_small_talk(line, head) else None


def describes(line: Line, start: int, end: int) -> bool:
    """The color word here is an adjective: `black eye`, `R leg`, `minor cuts`, `black male`."""
    word, following = line[start].word, line[end]
    if following.after_pause:
        return False
    if word == "black" and following.word in ("male", "female", "man", "woman"):
        return True
    if following.word in english.DESCRIBED:
        return True
    is_adjective = word in EVERYDAY and word != "dead" and end == start + 1
    if not is_adjective or following.word in ("now", "eta"):
        return False
    return read_person(line, end) is None and not line[end + 1].glued


def is_vehicle(line: Line, head: Head) -> bool:
    """`red 2019 Honda`"""
    year = line[head.tag_span[0]]
    may_be_a_year = year.number in _MODEL_YEARS or len(year.word) == 2
    return may_be_a_year and line[head.end].word in english.VEHICLES


def _color_first(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    color = color_at(line, at, lexicon)
    if color is None:
        return None
    start = line.skip(color.end, _BEFORE_A_TAG, most=2)
    if tag := patient_tag(line, start, lexicon):
        if start > color.end and line[start - 1].word == "is" and not tag.clear:
            return None
        return Head(color.value, tag, (at, start), (start, tag.end), _person_at(line, tag.end))
    person = read_person(line, start)
    tag = person and patient_tag(line, person.end, lexicon)
    if person and tag and tag.clear and _stands_alone(line, person.end, tag):
        return Head(color.value, tag, (at, start), (person.end, tag.end), has_person=True)
    return None


def _tag_first(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    if line[at].glued and line[at].number is not None:
        return None
    tag = patient_tag(line, at, lexicon)
    if tag is None or (line[tag.end].starts_line and not tag.clear):
        return None
    person = read_person(line, tag.end)
    links = person.end if person else tag.end
    start = line.skip(links, _BEFORE_A_COLOR | {"was"}, most=4)
    color = color_at(line, start, lexicon)
    if color is None or _opens_its_own_report(line, color.end, lexicon):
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


def _opens_its_own_report(line: Line, after_color: int, lexicon: Lexicon) -> bool:
    if line[after_color].starts_line:
        return False
    tag = patient_tag(line, after_color, lexicon)
    return tag is not None and (tag.clear or _person_at(line, tag.end))


def _person_at(line: Line, at: int) -> bool:
    return read_person(line, at) is not None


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


def _is_round_count(line: Line, head: Head) -> bool:
    """`100 green`"""
    number = line[head.tag_span[0]]
    is_round = number.number in range(100, 500, 50) and len(number.word) == 3
    return (
        head.tag_first and is_round and head.tag_span[1] == head.start + 1 and "#" not in number.gap
    )


def _is_another_count(line: Line, head: Head) -> bool:
    """`red 3 yellow 5`"""
    color, number = line[head.end], line[head.end + 1]
    is_color = color.word in ("red", "yellow", "green", "black", "r", "y", "g", "b")
    is_count = number.number is not None and len(number.word) < 3
    return is_color and is_count and not _person_at(line, head.end + 2)


def _is_small_talk(line: Line, head: Head) -> bool:
    """A short number with no sex or age after it needs more to show that it is a tag."""
    color, number, following = line[head.start], line[head.end - 1], line[head.end]
    if is_quantity(line, head.end - 1) and following.word not in english.COUNTED:
        return True
    if following.after_pause and not number.spoken:
        return False
    if following.word in english.NOT_AFTER_A_TAG:
        return True
    is_clinical = any(line[head.end + step].word in english.CLINICAL for step in range(4))
    if color.word in EVERYDAY and head.color_span[1] == head.start + 1:
        is_a_side = color.word == "r" and len(number.word) == 1  # R 2 ribs
        return is_a_side or following.word in english.COUNTED or not is_clinical
    return number.spoken and not is_clinical and (bool(following.word) or number.word == "1")
