"""Commands about patients, other than the report itself."""

from parsers import english
from parsers.colors import Category
from parsers.commands import (
    Bare,
    Find,
    Fix,
    Mark,
    MarkKind,
    Merge,
    Move,
    Patient,
    Retag,
    Triage,
    WalkIn,
)
from parsers.courtesy import only_courtesies
from parsers.details import Sheet
from parsers.doubts import describes
from parsers.findings import examine
from parsers.heads import cited_head, patient_tag, read_head
from parsers.lexicon import Lexicon
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.reports import fill_in, head_sheet
from parsers.tags import Tag, tag_at
from parsers.tokens import Line, Match

_BEFORE_A_TAG = words("pt pts patient patients untriaged")
_BETWEEN_TAGS = _BEFORE_A_TAG | words("and with")
_NOT_YET = english.DENIALS | words("needed needs required pending later soon when if after before")
_BEFORE_A_FIX = words("is should be to complaint injury color its actually")
_LONGEST_ECHO = 100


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
    is_risky = remark.has(_NOT_YET) or remark.has_number
    if not only_courtesies(remark) and (is_risky or not tags.value[-1].clear):
        return []
    return [Mark(kind=kind, tags=_texts(tags.value))]


def move(rest: Line, lexicon: Lexicon) -> list[Item]:
    tags = _tags(rest, lexicon)
    start = rest.skip(tags.end, words("to into the"))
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


def fix(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = _subject(_without_old_value(rest, lexicon), lexicon)
    if subject is None:
        return []
    sheet, tag, category = subject
    start = sheet.first_free()
    end = rest.skip(start, _BEFORE_A_FIX)
    if _says_only_what_is_wrong(rest, end, lexicon):
        return []
    sheet.take(start, end)
    fill_in(sheet, unit_known=False)
    if not category and not any(value is not None for value in sheet.fields.values()):
        return [*sheet.problems]
    is_bare_talk = not tag.clear and not category and sheet.fields.keys() == {"complaint"}
    if is_bare_talk and not rest.has(english.CLINICAL):
        return []
    fields = (category._asdict() if category else {}) | sheet.fields
    return [Fix(tag=tag.text, **fields), *sheet.problems]


def walk_in(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = _subject(rest, lexicon)
    if subject is None:
        return _ask_for_tag("WALKIN", rest, lexicon)
    sheet, tag, category = subject
    if not tag.clear and not read_person(rest, sheet.first_free()):
        return []  # `WALKIN 3` and `WALKIN 3 green` are counts
    fill_in(sheet, unit_known=True)
    fields = (category._asdict() if category else {}) | sheet.fields
    return [WalkIn(tag=tag.text, **fields), *sheet.problems]


def triage(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = _subject(rest, lexicon)
    if subject is None:
        return _ask_for_tag("TRIAGE", rest, lexicon)
    sheet, tag, category = subject
    seen = examine(rest)
    if not (tag.clear or seen.spans or category or read_person(rest, tag.end) or len(rest) == 1):
        return []
    for span in seen.spans:
        sheet.take(*span)
    category = category or _stated_color(sheet)
    fill_in(sheet, unit_known=False)
    asked = [Problem(code=each.code, word=each.word, tag=tag.text) for each in seen.problems]
    if category:
        findings = seen.findings if seen.spans else None
        patient = Patient(tag=tag.text, findings=findings, **category._asdict(), **sheet.fields)
        return [patient, *sheet.problems, *asked]
    return [Triage(tag=tag.text, findings=seen.findings, **sheet.fields), *sheet.problems, *asked]


def _ask_for_tag(command: str, rest: Line, lexicon: Lexicon) -> list[Item]:
    """`WALKIN RED M60 chest` is shown whole, so that it need only be copied."""
    color = lexicon.colors.read(rest, 0)
    if not read_person(rest, color.end if color else 0) and not (
        color and rest.has(english.CLINICAL)
    ):
        return []
    return [Problem(code="needs_tag", word=f"{command} {rest.typed()[:_LONGEST_ECHO]}")]


def _stated_color(sheet: Sheet) -> Category | None:
    """A color among the findings, with no word beside it that it might describe."""
    for at, token in sheet.free():
        color = sheet.lexicon.colors.read(sheet.line, at)
        is_alone = not sheet.is_free(at - 1) or token.after_pause
        if color and is_alone and not sheet.is_free(color.end) and len(token.word) > 1:
            sheet.take(at, color.end)
            return color.value
    return None


def _subject(rest: Line, lexicon: Lexicon) -> tuple[Sheet, Tag, Category | None] | None:
    """The tag that a command is about, and the color if one is given."""
    start = rest.skip(0, _BEFORE_A_TAG)
    head = read_head(rest, start, lexicon)
    if head and not (head.tag_first and describes(rest, *head.color_span)):
        return head_sheet(rest, head, lexicon), head.tag, head.category
    tag = patient_tag(rest, start, lexicon)
    if tag is None:
        return None
    sheet = Sheet(rest, lexicon, tag.text)
    sheet.take(0, tag.end)
    return sheet, tag, None


def _without_old_value(rest: Line, lexicon: Lexicon) -> Line:
    """`FIX 0853 F45 not M45` and `FIX 0853 M45 to F45` both say F45."""
    tag = patient_tag(rest, 0, lexicon)
    for read in (lexicon.units.read, read_person):
        old = read(rest, tag.end) if tag else None
        if tag and old and (rest[old.end].word == "to" or ">" in rest[old.end].gap):
            new = old.end + (rest[old.end].word == "to")
            if read(rest, new):
                return rest.with_tokens([*rest.part(0, tag.end), *rest.part(new)])
    for at in range(2, len(rest)):
        if rest[at].word == "not" and _is_a_value(rest, at + 1, lexicon):
            return rest.part(0, at)
    return rest


def _says_only_what_is_wrong(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`FIX 0853 not red`, `FIX 0853 wrong tag`; and `FIX 0853 0901`, which is for RETAG."""
    color = lexicon.colors.read(line, at)
    other_tag = patient_tag(line, color.end if color else at, lexicon)
    is_denial = line[at].word == "not" and _is_a_value(line, at + 1, lexicon)
    return is_denial or line[at].word == "wrong" or (other_tag is not None and other_tag.clear)


def _is_a_value(line: Line, at: int, lexicon: Lexicon) -> bool:
    readers = (lexicon.colors.read, lexicon.units.read, lexicon.facilities.read, read_person)
    return any(read(line, at) for read in readers)


def _tags(line: Line, lexicon: Lexicon) -> Match[list[Tag]]:
    """`0853 0854`, or `RED 0853, YELLOW 0854` as a notice lists them; not `0853 RED 0854`."""
    tags: list[Tag] = []
    at, start = 0, line.skip(0, _BEFORE_A_TAG)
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
