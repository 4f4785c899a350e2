"""Why a color beside a number may be no report. Each answer is the code of a problem."""

from parsers import english
from parsers.colors import EVERYDAY, PLURALS
from parsers.persons import read_person
from parsers.phrases import Phrases, words
from parsers.quantities import is_quantity
from parsers.reports.heads import Head
from parsers.spoken import is_the_word_one
from parsers.tokens import Line
from parsers.units import is_kind

_COUNT_COLORS = words("red yellow green black r y g b")
_CHECKING = english.QUESTIONS | words("right correct still or yes no true confirm")
_OF_A_PATIENT = english.CLINICAL | words("eta now")
_DESCRIBED_BY = {
    "black": words("male female man woman toe toes finger fingers foot lips tongue tarry soot"),
    "t": words("fx fracture spine spinal vertebra tenderness"),
}
_UNSURE_OF_DEATH = words("maybe possibly probably think unsure not alive")
_AROUND_A_DOUBT = _UNSURE_OF_DEATH | words("i is but still sure dead")
_NOT_NOW = Phrases({True: "if, unless, earlier, initially, originally, at first"})
_THE_DEAD = words("dead deceased doa")


def hesitation(line: Line, head: Head) -> str | None:
    """`0853 red?` asks, and `RED 0853 femur fx?` reports."""
    following, last = line[head.end], line[len(line) - 1]
    if line.is_question and head.end == len(line):
        return "question"
    is_taken_back = last.word in ("disregard", "ignore") or line.words[-2:] == ["never", "mind"]
    if following.word in english.CALLED_OFF or is_taken_back:
        return "denial"
    if head.category.color == "black" and _is_unsure_of_death(line, head):
        return "maybe_black"
    if head.has_person:
        return None
    if head.category.color != "red" and head.tag_first and _NOT_NOW.read(line, head.end):
        return "maybe_report"
    rest = line.part(head.end)
    if rest.has(english.CLINICAL):
        return None
    if (line.is_question or "?" in following.gap) and (head.tag_first or rest.has(_CHECKING)):
        return "question"
    is_denied = following.word in ("is", "was") and rest[1].word in ("not", "wrong")
    return "denial" if is_denied or (following.word in ("no", "not") and len(rest) == 1) else None


def _is_unsure_of_death(line: Line, head: Head) -> bool:
    """`BLACK? 0853`, `BLACK 0853 M45 i think`, `BLACK 0853 not dead`"""
    person = read_person(line, head.end)
    rest = line.part(person.end if person else head.end)
    is_only_doubt = rest.has(_UNSURE_OF_DEATH) and rest.skip(0, _AROUND_A_DOUBT) == len(rest)
    is_doubt = is_only_doubt and not (head.category.expectant and rest.has(words("alive dead")))
    return is_doubt or "?" in line[head.color_span[1]].gap


def doubt(line: Line, head: Head) -> str | None:
    if head.tag_first and describes(line, *head.color_span):
        return "no_color"
    if head.has_person:
        return None
    if is_vehicle(line, head):
        return "maybe_report"
    if head.tag_first and _may_be_of_a_unit(line, head):
        return "maybe_report"
    number = line[head.tag_span[0]]
    if head.tag.clear and (number.number is None or number.word[0] == "0" or "#" in number.gap):
        return None
    return _number_first(line, head) if head.tag_first else _number_second(line, head)


def describes(line: Line, start: int, end: int) -> bool:
    """The color word here is an adjective: `black eye`, `R leg`, `minor cuts`, `black male`."""
    word, following = line[start].word, line[end]
    if word == "minor" and line[start - 1].word == "a":
        return True
    if following.after_pause:
        return False
    if following.word in _DESCRIBED_BY.get(word, ()):
        return True
    if following.word in english.DESCRIBED:
        return True
    is_adjective = word in EVERYDAY and end == start + 1
    if not is_adjective or following.word in ("now", "eta", "on", "at"):
        return False
    return read_person(line, end) is None and not line[end + 1].glued


def is_vehicle(line: Line, head: Head) -> bool:
    """`red 2019 Honda`"""
    number, following = line[head.tag_span[0]], line[head.end].word
    is_pickup = following == "f" and line[head.end + 1].number in (150, 250, 350)
    return number.word[0] != "0" and (following in english.VEHICLES or is_pickup)


def starts_a_tally(line: Line, head: Head) -> bool:
    """`red 3 yellow 5`. On lines of their own, `RED 17` and `YELLOW 18` are patients."""
    if head.tag.clear:
        return False
    first, color, second = line[head.end - 1], line[head.end], line[head.end + 1]
    if first.number is None or second.number is None or len(second.word) > 2:
        return False
    if color.word not in _COUNT_COLORS or read_person(line, head.end + 2):
        return False
    are_in_sequence = second.number == first.number + 1 or first.number >= 10
    return not (color.starts_line and are_in_sequence and ":" not in first.gap)


def _may_be_of_a_unit(line: Line, head: Head) -> bool:
    """`305 is delayed`"""
    is_like_a_unit = sum(map(str.isdigit, head.tag.text)) <= 3 and head.tag.text[0] not in "0G"
    is_labelled = "#" in line[head.start].gap or line[head.start].word == "tag"
    return is_like_a_unit and not is_labelled and line[head.color_span[0]].word == "delayed"


def _number_first(line: Line, head: Head) -> str | None:
    """`5 red` and `100 green` may be counts, and `1234 Green St` is an address."""
    if not line[head.color_span[0] - 1].number:
        return None  # `17 is red`
    number = line[head.start].number
    if not head.tag.clear or number in range(100, 500, 50):
        return "maybe_count"
    is_plain = line[head.end].after_pause or _tells_of_a_patient(line, head.end)
    return None if is_plain else "maybe_report"


def _number_second(line: Line, head: Head) -> str | None:
    color, number, following = line[head.start], line[head.end - 1], line[head.end]
    if following.word in PLURALS or starts_a_tally(line, head):
        return "maybe_count"
    is_everyday = color.word in EVERYDAY and head.color_span[1] == head.start + 1
    if len(number.word) > 3 and not is_everyday:
        return None
    if is_quantity(line, head.end - 1) and following.word not in english.COUNTED:
        return "maybe_report"
    if head.end == len(line) and not head.tag.clear and color.word in _THE_DEAD | {"delayed"}:
        return "maybe_count" if color.word in _THE_DEAD else "maybe_report"
    if following.after_pause:
        return "maybe_report" if is_the_word_one(number) else None
    if following.word in english.NOT_AFTER_A_TAG:
        return "maybe_report"
    is_a_side = color.word == "r" and len(number.word) == 1  # R 2 ribs
    if is_everyday and (is_a_side or (following.word in english.COUNTED and not head.tag.clear)):
        return "maybe_report"
    needs_more = is_everyday or (number.spoken and not head.tag.clear)
    return "maybe_report" if needs_more and not _tells_of_a_patient(line, head.end) else None


def _tells_of_a_patient(line: Line, at: int) -> bool:
    is_a_field = line[at + 1].glued or is_kind(line[at].word) or line[at].number is not None
    return is_a_field or line.part(at, at + 5).has(_OF_A_PATIENT)
