"""Patient reports: `RED 0853 M45 chest, M305`."""

from parsers import english
from parsers.colors import Category
from parsers.commands import Patient
from parsers.details import Sheet, ask_about_hospital, take_destination, take_times
from parsers.doubts import doubt, hesitation
from parsers.findings import findings_in_complaint
from parsers.heads import Head, read_head
from parsers.lexicon import Lexicon
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.second_thoughts import settle_color, settle_tag
from parsers.tokens import Line
from parsers.who import take_person_and_unit

_LEAD_INS = words(
    "pt patient new next another also and i we ive weve have got a an its this is um uh ok okay so"
    " hey hi report reporting re triage retriage upgrade upgrading downgrade downgrading update"
    " change make correction color priority urgent add found now then please"
)
_MOST_LEAD_INS = 4
_BEFORE_THE_COLOR = words("is now a")


def opening_head(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    """The head of a report that starts here, perhaps after `new patient`, `1.` or `45yom`."""
    is_numbered = line[at].number is not None and line[at + 1].gap[:2] in (". ", ") ")
    if is_numbered and len(line[at].word) < 3 and (head := read_head(line, at + 1, lexicon)):
        return head
    if head := read_head(line, at, lexicon):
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


def after_lead_ins(line: Line, at: int) -> int:
    if line[at].word in ("triage", "is"):
        return at  # a command, and a question
    start = at
    while start < at + _MOST_LEAD_INS and not line[start + 1].starts_line:
        if line[start].word not in _LEAD_INS and not (
            line[start].spoken and line[start].word == "1"
        ):
            break
        start += 1
    return start


def read_report(line: Line, head: Head, lexicon: Lexicon, *, unit_known: bool) -> list[Item]:
    if code := hesitation(line, head) or doubt(line, head):
        tag = head.tag.text if code in ("no_color", "maybe_black") else None
        return [Problem(code=code, word=line.quote(head.start), tag=tag)]
    sheet = head_sheet(line, head, lexicon)
    if not settle_color(sheet, head):
        return [Problem(code="which_color", tag=head.tag.text)]
    if not settle_tag(sheet, head):
        return [Problem(code="which_tag", word=sheet.problems[-1].word, tag=head.tag.text)]
    category = with_expectant(sheet, head.category)
    fill_in(sheet, unit_known=unit_known)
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


def with_expectant(sheet: Sheet, category: Category) -> Category:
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
