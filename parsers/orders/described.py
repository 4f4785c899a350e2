"""Commands that describe a patient as a report does: FIX, WALKIN and TRIAGE."""

from parsers import english
from parsers.commands import Fix, Patient, Triage, WalkIn
from parsers.findings import examine
from parsers.lexicon import Lexicon
from parsers.orders.patients import BEFORE_A_TAG
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.reports import fill_in, head_sheet
from parsers.reports.doubts import describes
from parsers.reports.heads import read_head
from parsers.reports.patient_tags import patient_tag
from parsers.reports.sheet import Sheet
from parsers.tags import Tag
from parsers.tokens import Line

_BEFORE_A_FIX = words("is should be to complaint injury color its actually")
_LONGEST_ECHO = 100


def fix(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = _subject(_without_old_value(rest, lexicon), lexicon)
    if subject is None:
        return []
    sheet, tag = subject
    start = sheet.first_free()
    end = rest.skip(start, _BEFORE_A_FIX)
    if _says_only_what_is_wrong(rest, end, lexicon):
        return []
    sheet.take(start, end)
    fill_in(sheet, unit_known=False)
    if not any(value is not None for value in sheet.fields.values()):
        return [*sheet.problems]
    is_bare_talk = not tag.clear and sheet.fields.keys() == {"complaint"}
    if is_bare_talk and not rest.has(english.CLINICAL):
        return []
    return [Fix(tag=tag.text, **sheet.fields), *sheet.problems]


def walk_in(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = _subject(rest, lexicon)
    if subject is None:
        return _ask_for_tag("WALKIN", rest, lexicon)
    sheet, tag = subject
    if not tag.clear and not read_person(rest, sheet.first_free()):
        return []  # `WALKIN 3` and `WALKIN 3 green` are counts
    fill_in(sheet, unit_known=True)
    return [WalkIn(tag=tag.text, **sheet.fields), *sheet.problems]


def triage(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = _subject(rest, lexicon)
    if subject is None:
        return _ask_for_tag("TRIAGE", rest, lexicon)
    sheet, tag = subject
    seen = examine(rest)
    if not (
        tag.clear or seen.spans or sheet.fields or read_person(rest, tag.end) or len(rest) == 1
    ):
        return []
    for span in seen.spans:
        sheet.take(*span)
    if "color" not in sheet.fields:
        _take_color(sheet)
    fill_in(sheet, unit_known=False)
    asked = [Problem(code=each.code, word=each.word, tag=tag.text) for each in seen.problems]
    if "color" in sheet.fields:
        findings = seen.findings if seen.spans else None
        patient = Patient(tag=tag.text, findings=findings, **sheet.fields)
        return [patient, *sheet.problems, *asked]
    return [Triage(tag=tag.text, findings=seen.findings, **sheet.fields), *sheet.problems, *asked]


def _ask_for_tag(command: str, rest: Line, lexicon: Lexicon) -> list[Item]:
    """`WALKIN RED M60 chest` is shown whole, so that it need only be copied."""
    color = lexicon.colors.read(rest, 0)
    is_hurt = color and rest.has(english.CLINICAL)
    if not (is_hurt or read_person(rest, color.end if color else 0)):
        return []
    return [Problem(code="needs_tag", word=f"{command} {rest.typed()[:_LONGEST_ECHO]}")]


def _take_color(sheet: Sheet) -> None:
    """A color among the findings, with no word beside it that it might describe."""
    for at, token in sheet.free():
        color = sheet.lexicon.colors.read(sheet.line, at)
        is_alone = not sheet.is_free(at - 1) or token.after_pause
        if color and is_alone and not sheet.is_free(color.end) and len(token.word) > 1:
            sheet.take(at, color.end)
            sheet.fields |= color.value._asdict()
            return


def _subject(rest: Line, lexicon: Lexicon) -> tuple[Sheet, Tag] | None:
    """The tag that a command is about, and a sheet with the color if one is given."""
    start = rest.skip(0, BEFORE_A_TAG)
    head = read_head(rest, start, lexicon)
    if head and not (head.tag_first and describes(rest, *head.color_span)):
        sheet = head_sheet(rest, head, lexicon)
        sheet.fields |= head.category._asdict()
        return sheet, head.tag
    tag = patient_tag(rest, start, lexicon)
    if tag is None:
        return None
    sheet = Sheet(rest, lexicon, tag.text)
    sheet.take(0, tag.end)
    return sheet, tag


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
