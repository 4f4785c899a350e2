"""Commands that describe a patient as a report does: WALKIN and TRIAGE."""

from parsers import english
from parsers.commands import Patient, Triage, WalkIn
from parsers.findings import examine
from parsers.lexicon import Lexicon
from parsers.orders.patients import BEFORE_A_TAG
from parsers.persons import read_person
from parsers.reading import Item, Problem
from parsers.reports import fill_in, head_sheet
from parsers.reports.doubts import describes
from parsers.reports.heads import read_head
from parsers.reports.patient_tags import patient_tag
from parsers.reports.second_thoughts import settle_color, settle_tag
from parsers.reports.sheet import Sheet
from parsers.tags import Tag, tag_at
from parsers.tokens import Line

_LONGEST_ECHO = 100


def walk_in(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = read_subject(rest, lexicon)
    if subject is None:
        return _ask_for_tag("WALKIN", rest, lexicon)
    sheet, tag = subject
    if not tag.clear and not read_person(rest, sheet.first_free()):
        return []  # `WALKIN 3` and `WALKIN 3 green` are counts
    fill_in(sheet, unit_known=True)
    return [WalkIn(tag=tag.text, **sheet.fields), *sheet.problems]


def triage(rest: Line, lexicon: Lexicon) -> list[Item]:
    subject = read_subject(rest, lexicon)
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
    start = color.end if color else 0
    if not (is_hurt or read_person(rest, start)) or ((tag := tag_at(rest, start)) and tag.clear):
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


def read_subject(rest: Line, lexicon: Lexicon) -> tuple[Sheet, Tag] | None:
    """The tag that a command is about, and a sheet with the color if one is given."""
    start = rest.skip(0, BEFORE_A_TAG)
    head = read_head(rest, start, lexicon)
    if head and not (head.tag_first and describes(rest, *head.color_span)):
        sheet = head_sheet(rest, head, lexicon)
        sheet.fields |= head.category._asdict()
        is_red = head.category.color == "red" and not head.tag_first
        if _has_second_tag(rest, head.tag, head.end) and not is_red:
            return None
        is_settled = settle_color(sheet, head) and settle_tag(sheet, head)
        return (sheet, head.tag) if is_settled else None
    tag = patient_tag(rest, start, lexicon)
    if tag is None or _has_second_tag(rest, tag, tag.end):
        return None
    sheet = Sheet(rest, lexicon, tag.text)
    sheet.take(0, tag.end)
    return sheet, tag


def _has_second_tag(line: Line, first: Tag, at: int) -> bool:
    """These commands take one patient, so the second of `WALKIN 0853 0854` would be lost."""
    second = tag_at(line, at + (line[at].word == "and"))
    return second is not None and len(second.text) == len(first.text) > 3
