"""The color and tag that open a report, in either order."""

from dataclasses import dataclass, field

from parsers.colors import Category
from parsers.lexicon import Lexicon
from parsers.persons import is_a_person, read_person
from parsers.phrases import words
from parsers.quantities import is_quantity
from parsers.reports.patient_tags import patient_tag
from parsers.spoken import is_the_word_one
from parsers.tags import Tag, tag_at
from parsers.tokens import Line, Match

_BEFORE_A_TAG = words("pt patient is id triage")
_BEFORE_A_COLOR = words(
    "is now a an to as has been went goes going gone turned became changed change upgraded upgrade"
    " downgraded downgrade retriaged retriage re triaged triage tagged color status still from"
    " should be was"
)
_BECOMES = words("to now is")
_LEAD_INS = words(
    "pt patient new next another also and i we ive weve have got a an its this is um uh ok okay so"
    " hey hi report reporting re triage retriage upgrade upgrading downgrade downgrading update"
    " change make correction color priority urgent add found now then please"
)
_MOST_LEAD_INS = 4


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


def opening_head(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    """The head of a report that starts here, perhaps after `new patient`, `1.` or `45yom`."""
    if head := _numbered_head(line, at, lexicon) or read_head(line, at, lexicon):
        return head
    last = after_lead_ins(line, at)
    for start in range(at + 1, last + 1):
        if head := read_head(line, start, lexicon):
            return head if head.tag.clear or head.has_person else None
    person = read_person(line, last)
    if person is None or not person.value.is_whole or line[person.end].starts_line:
        return None
    head = read_head(line, person.end, lexicon)
    if head is None or not head.tag.clear or read_person(line, head.end):
        return None
    head.has_person, head.person_start = True, last
    return head


def _numbered_head(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    """`1. RED 0853`, `pt 2 RED 0854`"""
    number = at + (line[at].word in ("pt", "patient"))
    if line[number].number is None or len(line[number].word) > 2:
        return None
    head = read_head(line, number + 1, lexicon)
    if line[number + 1].gap[:2] in (". ", ") ") and number == at:
        return head
    return head if head and number > at and len(head.tag.text) > 3 and not head.tag_first else None


def after_lead_ins(line: Line, at: int) -> int:
    if line[at].word in ("triage", "is"):
        return at  # a command, and a question
    start = at
    while start < at + _MOST_LEAD_INS and not line[start + 1].starts_line:
        if line[start].word not in _LEAD_INS and not is_the_word_one(line[start]):
            break
        start += 1
    return start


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
        return Head(color.value, tag, (at, start), (start, tag.end), is_a_person(line, tag.end))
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
    elif line.part(links, start).has(words("was from")):
        return None
    has_person = person is not None or is_a_person(line, color.end)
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
    return tag.clear or is_a_person(line, tag.end)


def _stands_alone(line: Line, at: int, tag: Tag) -> bool:
    is_long = len(tag.text) > 3 or line[at].number is None or "#" in line[at].gap
    return is_long and not is_quantity(line, tag.end - 1) and line[at].word not in ("am", "km")
