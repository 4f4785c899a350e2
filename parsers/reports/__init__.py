"""Patient reports: `RED 0853 M45 chest, M305`.

A report opens with a color and a tag (`heads`), which may still be no report (`doubts`) or be taken
back (`second_thoughts`). Then `times`, `destination`, `who` and `aboard` take their words from
the `sheet`, and what is left is the complaint.
"""

from parsers import english
from parsers.colors import Category
from parsers.commands import Patient
from parsers.findings import findings_in_complaint
from parsers.lexicon import Lexicon
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.reports.destination import ask_about_hospital, take_destination
from parsers.reports.doubts import doubt, hesitation
from parsers.reports.heads import Head
from parsers.reports.second_thoughts import (
    ask_about_life,
    ask_about_others,
    settle_color,
    settle_tag,
)
from parsers.reports.sheet import Sheet
from parsers.reports.times import take_times
from parsers.reports.who import take_person_and_unit
from parsers.tokens import Line

_BEFORE_THE_COLOR = words("is now a")


def read_report(line: Line, head: Head, lexicon: Lexicon, *, unit_known: bool) -> list[Item]:
    if code := hesitation(line, head) or doubt(line, head):
        tag = head.tag.text if code in ("no_color", "maybe_black") else None
        return [Problem(code=code, word=line.quote(head.start), tag=tag)]
    sheet = head_sheet(line, head, lexicon)
    if not settle_color(sheet, head):
        return [Problem(code="which_color", tag=head.tag.text)]
    if not settle_tag(sheet, head):
        return [Problem(code="which_tag", word=sheet.problems[-1].word, tag=head.tag.text)]
    category = _with_expectant(sheet, head.category)
    fill_in(sheet, unit_known=unit_known)
    ask_about_others(sheet, head)
    if category.color == "black" and not category.expectant:
        ask_about_life(sheet)
    findings = findings_in_complaint(line) if sheet.fields["complaint"] else None
    patient = Patient(
        color=category.color,
        expectant=category.expectant,
        tag=head.tag.text,
        findings=findings,
        **sheet.fields,
    )
    return [patient, *sheet.problems]


def head_sheet(line: Line, head: Head, lexicon: Lexicon) -> Sheet:
    sheet = Sheet(line, lexicon, head.tag.text)
    sheet.take(0, head.start if head.person_start is None else head.person_start)
    sheet.take(*head.color_span)
    sheet.take(*head.tag_span)
    if head.tag_first:
        sheet.take_before(head.color_span[0], _BEFORE_THE_COLOR)
        sheet.take(head.end, head.end + (line[head.end].word == "now"))
    return sheet


def fill_in(sheet: Sheet, *, unit_known: bool) -> None:
    take_times(sheet)
    take_destination(sheet)
    after_unit = take_person_and_unit(sheet, unit_known=unit_known)
    ask_about_hospital(sheet, after_unit)
    sheet.fields["complaint"] = sheet.complaint()


def _with_expectant(sheet: Sheet, category: Category) -> Category:
    """`BLACK 0853 M80 expectant` is alive, and must not be left for dead."""
    if category.color != "black":
        return category
    for at, _ in sheet.free():
        said = sheet.lexicon.colors.read(sheet.line, at)
        is_denied = sheet.line[at - 1].word in english.DENIALS | {"was", "longer"}
        if said and said.value.expectant and not is_denied:
            sheet.take(at, said.end)
            return said.value
    return category
