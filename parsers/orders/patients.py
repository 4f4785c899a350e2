"""Commands that name patients by their tags: FIND, VOID, MOVE, RETAG, MERGE and the like."""

from parsers import english
from parsers.colors import Category
from parsers.commands import Bare, Find, Mark, MarkKind, Merge, Move, Retag
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Item
from parsers.reports.heads import cited_head
from parsers.tags import Tag, tag_at
from parsers.tokens import Line, Match

BEFORE_A_TAG = words("pt pts patient patients untriaged")
_BETWEEN_TAGS = BEFORE_A_TAG | words("and with")
_NOT_YET = english.DENIALS | english.LATER | words("needed needs required negative neg unlikely")
# A remark that starts in any other way may take it back: `DECON 0853 refused`.
_REASONS = words(
    "to with by as for per duplicate dupe dup error entered sent made mistake typo wrong same sorry"
    " oops my done complete completed finished now treated signed both all are family mother mom"
    " father dad parent siblings"
)
_REFUSALS = words("refused refuses refusing declined declines")


def status(rest: Line, lexicon: Lexicon) -> list[Item]:
    if only_courtesies(rest, rest.skip(0, words("update report now"))):
        return [Bare(kind="status")]
    return find(rest.part(rest.skip(0, words("of on for"))), lexicon)


def find(rest: Line, lexicon: Lexicon) -> list[Item]:
    tags = _tags(rest, lexicon)
    is_whole = only_courtesies(rest, tags.end) or read_person(rest, tags.end)
    return [Find(tag=tag.text) for tag in tags.value] if is_whole else []


def mark(kind: MarkKind, rest: Line, lexicon: Lexicon) -> list[Item]:
    tags = _tags(rest, lexicon)
    remark = rest.part(tags.end)
    if len(tags.value) < (2 if kind == "link" else 1):
        return []
    if kind == "unload" and remark[0].word in ("from", "off"):
        unit = lexicon.units.read(remark, 1)
        remark = remark.part(unit.end) if unit else remark
    # A reason may follow (`VOID 0853 duplicate`), but nothing that could change the meaning.
    is_a_reason = remark[0].word in _REASONS or (kind == "ama" and remark[0].word in _REFUSALS)
    is_harmless = is_a_reason or kind in ("contam", "link")  # these name an agent, or kin
    is_risky = remark.has(_NOT_YET) or remark.has_number or not is_harmless
    if not only_courtesies(remark) and (is_risky or not tags.value[-1].clear):
        return []
    return [Mark(kind=kind, tags=_texts(tags.value))]


def move(rest: Line, lexicon: Lexicon) -> list[Item]:
    tags = _tags(rest, lexicon)
    start = rest.skip(tags.end, words("to into the"))
    if rest[start].word == "from":
        start = rest.words.index("to", start) + 1 if "to" in rest.words[start:] else len(rest)
    is_quantity = rest[tags.end].word in english.NOT_AFTER_A_TAG | english.VEHICLES
    if not tags.value or start >= len(rest) or (is_quantity and not tags.value[-1].clear):
        return []
    facility = lexicon.facilities.read(rest, start)
    is_facility = facility and only_courtesies(rest, facility.end)
    place = facility.value if facility and is_facility else rest.typed(start)
    return [Move(tags=_texts(tags.value), place=place)]


def retag(rest: Line, lexicon: Lexicon) -> list[Item]:
    tags: list[str] = []
    colors: list[Category] = []
    at = 0
    while not only_courtesies(rest, at := rest.skip(at, words("to as is now new"))):
        if tag := tag_at(rest, at):
            tags.append(tag.text)
            at = tag.end
        elif color := lexicon.colors.read(rest, at):
            colors.append(color.value)
            at = color.end
        else:
            return []
    if len(tags) != 2 or len(colors) > 1:
        return []
    category = colors[0]._asdict() if colors else {}
    return [Retag(tag=tags[0], new_tag=tags[1], **category)]


def merge(rest: Line, lexicon: Lexicon) -> list[Item]:
    if rest[0].word in english.CHAT:
        return []
    names = _two_names(rest.part(rest.skip(0, words("incident incidents"))))
    if names is None:
        return []
    first, second = (_tag_or_name(name) for name in names)
    # The first is kept, so `A into B` is turned round.
    if rest.has(words("into")):
        first, second = second, first
    return [Merge(first=first, second=second)]


def _tags(line: Line, lexicon: Lexicon) -> Match[list[Tag]]:
    """`0853 0854`, or `RED 0853, YELLOW 0854` as a notice lists them; not `0853 RED 0854`."""
    tags: list[Tag] = []
    at, start = 0, line.skip(0, BEFORE_A_TAG)
    has_colors = cited_head(line, start, lexicon) is not None
    while tag := _tag(line, start, lexicon) if has_colors else tag_at(line, start):
        if tags and line[start].gap == "-":
            return Match([], at)  # a range would take in patients that nobody named
        tags.append(tag)
        at, start = tag.end, line.skip(tag.end, _BETWEEN_TAGS)
    return Match(tags, at)


def _tag(line: Line, at: int, lexicon: Lexicon) -> Tag | None:
    head = cited_head(line, at, lexicon)
    return head.tag if head else tag_at(line, at)


def _texts(tags: list[Tag]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(tag.text for tag in tags))


def _two_names(line: Line) -> tuple[Line, Line] | None:
    joints = [at for at in range(1, len(line) - 1) if line[at].word in ("and", "with", "into")]
    if len(joints) == 1:
        return line.part(0, joints[0]), line.part(joints[0] + 1)
    starts = [at for at in range(1, len(line)) if not line[at].attached]
    starts = [at for at in starts if "," in line[at].gap] or starts
    return (line.part(0, starts[0]), line.part(starts[0])) if len(starts) == 1 else None


def _tag_or_name(line: Line) -> str:
    tag = tag_at(line, 0)
    return tag.text if tag and tag.end == len(line) else line.typed()
