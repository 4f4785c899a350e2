"""What follows a command about transport: units, tags, a hospital and an ETA."""

from collections.abc import Callable
from dataclasses import dataclass, field

from parsers import english
from parsers.clocks import read_duration, read_eta
from parsers.commands import Color, Eta, Ref
from parsers.courtesy import only_courtesies
from parsers.facilities import GOING, TOWARDS
from parsers.lexicon import Lexicon
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.reports.heads import cited_head
from parsers.tags import tag_at
from parsers.tokens import Line, Match

OrderReader = Callable[[Line, Lexicon], list[Item]]

_FILLERS = (
    GOING
    | TOWARDS
    | words("and with w on in onto into at for the scene now pt pts patient patients untriaged")
)
_BEFORE_A_PLACE = TOWARDS | words("at for")


@dataclass
class Arguments:
    """Units, tags, a hospital and an ETA, in any order."""

    refs: list[Ref] = field(default_factory=list)
    colors: dict[str, Color] = field(default_factory=dict)  # by tag, where one stood before it
    facility: str | None = None
    eta: Eta = field(default_factory=Eta)
    problems: list[Problem] = field(default_factory=list)
    left_over: Line | None = None
    names_a_place: bool = False  # what is left over came after `to` or `at`
    next_leg: int | None = None  # where a unit or tag first follows a hospital or an ETA
    has_two_legs: bool = False  # a second hospital or ETA is given

    def unknown_facility(self) -> list[Problem]:
        words = self.left_over
        return [Problem(code="unknown_facility", word=words.quote())] if words else []


def read_arguments(line: Line, lexicon: Lexicon) -> Arguments:
    given = Arguments()
    at = 0
    while not only_courtesies(line, at):
        if _is_given_twice(line, at, lexicon, given):
            given.has_two_legs, given.left_over, given.names_a_place = True, line.part(at), False
            break
        end = _argument(line, at, lexicon, given)
        if end is None:
            stop = next((i for i in range(at, len(line)) if line[i].word == "eta"), len(line))
            if given.left_over is None:
                given.left_over = line.part(at, stop)
                before = line[at - 1 - (line[at - 1].word == "the")]
                given.names_a_place = before.word in _BEFORE_A_PLACE and line[at].number is None
            end = stop
        at = end
    return given


def leg_by_leg(reader: OrderReader, rest: Line, lexicon: Lexicon) -> list[Item]:
    """`M305 to RMC, M310 to SAMC`: a hospital or an ETA is only for those named before it."""
    items: list[Item] = []
    while (given := read_arguments(rest, lexicon)).has_two_legs and given.next_leg:
        leg = reader(rest.part(0, given.next_leg), lexicon)
        if not leg:
            return []
        items, rest = items + leg, rest.part(given.next_leg)
    last = reader(rest, lexicon)
    return items + last if last else []


def _is_given_twice(line: Line, at: int, lexicon: Lexicon, given: Arguments) -> bool:
    if given.eta != Eta() and (read_eta(line, at) or read_duration(line, at)):
        return True
    return given.facility is not None and lexicon.facilities.read(line, at) is not None


def _argument(line: Line, at: int, lexicon: Lexicon, given: Arguments) -> int | None:
    is_a_wait = line[at - 1].word == "in" and line[at].number is not None  # `departing in 5`
    if is_a_wait and not lexicon.units.lists(line[at].word):
        return None
    if eta := read_eta(line, at) or read_duration(line, at):
        if isinstance(eta.value, Problem):
            given.problems.append(eta.value)
        else:
            given.eta = eta.value
        return eta.end
    if given.facility is None and (facility := lexicon.facilities.read(line, at)):
        following = line[facility.end]
        is_whole = following.word in _FILLERS | {"eta"} or only_courtesies(line, facility.end)
        if is_whole or following.after_pause or _ref(line, facility.end, lexicon):
            given.facility = facility.value
            return facility.end
    if line[at].number is None and (end := _patient(line, at, lexicon, given)):
        return end
    is_range = line[at].gap == "-" and line[at - 1].number is not None
    is_a_time = line[at - 1].word == "at" and line[at].number is not None
    if not is_range and not is_a_time and (ref := _ref(line, at, lexicon)):
        if given.refs and (given.facility or given.eta != Eta()):
            given.next_leg = given.next_leg or at
        given.refs.append(ref.value)
        return ref.end
    if given.refs and line[at - 1].word in ("with", "w") and line[at + 1].word in english.PATIENTS:
        return at + 2 if line[at].number else None  # `M305 with 2 pts`
    return at + 1 if line[at].word in _FILLERS else None


def _patient(line: Line, at: int, lexicon: Lexicon, given: Arguments) -> int | None:
    """`RED 0853` or `RED #1 M45`, as a notice shows a patient."""
    head = cited_head(line, at, lexicon)
    if head is None:
        return None
    given.refs.append(Ref(tag=head.tag.text))
    given.colors[head.tag.text] = head.category.color
    person, unit = read_person(line, head.end), lexicon.units.read(line, head.end)
    return person.end if person and not (unit and unit.listed) else head.end


def _ref(line: Line, at: int, lexicon: Lexicon) -> Match[Ref] | None:
    unit = lexicon.units.read(line, at) if "#" not in line[at].gap else None
    tag = tag_at(line, at)
    if tag and not tag.clear and line[tag.end].word in english.PATIENTS:
        return None  # `2 pts`
    if unit and unit.shape == "bare" and len(unit.id) == 1 and not unit.listed:
        unit = None
    if unit and (unit.shape == "named" or tag is None or line[at - 1].word in ("on", "onto")):
        return Match(Ref(unit=unit.id), unit.end)
    if tag is None:
        return None
    return Match(Ref(tag=tag.text, unit=unit.id if unit else None), tag.end)
