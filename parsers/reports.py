"""Patient reports, and what to ask when a text is nearly one."""

from typing import Literal

from parsers import english
from parsers.colors import EVERYDAY, PLURALS
from parsers.commands import Findings, Patient, TagAlone, Untagged
from parsers.details import Sheet, ask_about_hospital, take_destination, take_times
from parsers.findings import examine
from parsers.heads import Head, color_at, describes, doubt, is_vehicle, patient_tag, read_head
from parsers.lexicon import Lexicon
from parsers.persons import is_quantity, read_person
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.tags import LABELS
from parsers.tokens import Line
from parsers.who import take_person_and_unit

_LEAD_INS = words(
    "pt patient new next another one also and i we ive weve have got a an its this um uh ok okay so"
    " hey hi report reporting re triage retriage upgrade upgrading downgrade downgrading update"
    " change make correction color priority urgent add found now please"
)
_SECOND_THOUGHTS = words("now actually wait mean meant correction sorry or to no not make that")
_CALLED_OFF = words("disregard ignore cancel cancelled canceled mistake void")
_REACH = 5  # how far into a line a report may start


def opening_head(line: Line, at: int, lexicon: Lexicon) -> Head | None:
    """The head of a report that starts here, perhaps after `new patient` or `1.`."""
    if line[at].number is not None and line[at + 1].gap[:2] in (". ", ") "):
        head = read_head(line, at + 1, lexicon) if len(line[at].word) < 3 else None
        if head:
            return head
    for start in range(at, at + _REACH):
        if head := read_head(line, start, lexicon):
            return head if start == at or head.tag.clear or head.has_person else None
        if not _leads_in(line, start):
            break
    person = read_person(line, start)
    head = person and read_head(line, person.end, lexicon)
    if person and head and head.tag.clear and person.value.is_whole:
        head.has_person, head.after_person = True, start
        return head
    return None


def read_report(line: Line, head: Head, lexicon: Lexicon, *, unit_known: bool) -> list[Item]:
    if code := _hesitation(line, head) or doubt(line, head):
        word = line.quote(head.start, head.end + (code != "maybe_count"))
        return [Problem(code=code, word=word, tag=head.tag.text if code == "no_color" else None)]
    sheet = head_sheet(line, head, lexicon)
    if not _is_one_color(sheet, head):
        return [*sheet.problems]
    _ask_about_more_tags(sheet, head)
    fill_in(sheet, unit_known=unit_known)
    findings = examine(line, in_complaint=True).findings if sheet.fields["complaint"] else None
    patient = Patient(
        color=head.category.color,
        expectant=head.category.expectant,
        tag=head.tag.text,
        findings=None if findings == _NO_FINDINGS else findings,
        **sheet.fields,
    )
    return [patient, *sheet.problems]


_NO_FINDINGS = Findings()


def head_sheet(line: Line, head: Head, lexicon: Lexicon) -> Sheet:
    sheet = Sheet(line, lexicon, head.tag.text)
    sheet.take(0, head.start if head.after_person is None else head.after_person)
    sheet.take(*head.color_span)
    sheet.take(*head.tag_span)
    if head.tag_first:
        sheet.take_before(head.color_span[0], words("is now a"))
        if line[head.end].word == "now":
            sheet.take(head.end, head.end + 1)
    return sheet


def fill_in(sheet: Sheet, *, unit_known: bool) -> None:
    take_times(sheet)
    take_destination(sheet)
    after_unit = take_person_and_unit(sheet, unit_known=unit_known)
    ask_about_hospital(sheet, after_unit)
    sheet.fields["complaint"] = sheet.complaint()


def read_near_miss(line: Line, lexicon: Lexicon, *, unit_known: bool) -> list[Item]:
    """For a text with no command and no head: what it lacks, if it is meant as a report."""
    start = 0
    while start < _REACH and _leads_in(line, start) and not color_at(line, start, lexicon):
        start += 1
    return (
        _tag_alone(line, start, lexicon)
        or _counts(line, lexicon)
        or _buried_report(line, lexicon)
        or _without_tag(line, start, lexicon, unit_known=unit_known)
        or _without_color(line, start, lexicon, unit_known=unit_known)
    )


def opens_report(line: Line, at: int, lexicon: Lexicon) -> bool:
    """Whether a new line is a report of its own, good or bad, and no more of the last one."""
    head = opening_head(line, at, lexicon)
    if head and (head.has_person or doubt(line, head) != "maybe_report"):
        return not (head.tag_first and describes(line, *head.color_span) and not head.tag.clear)
    if color := color_at(line, at, lexicon):
        is_injury = line[color.end].word in english.CLINICAL and "\n" in line[at].gap
        is_plain = not describes(line, at, color.end) and line[at].word not in EVERYDAY
        return read_person(line, color.end) is not None or (is_plain and is_injury)
    tag = patient_tag(line, at, lexicon)
    if tag and line[at].number is not None and len(tag.text) > 3:
        return not is_quantity(line, at)
    return any(_is_colorless(line, start, lexicon) for start in (at, at + 1)) or _is_count(line, at)


def next_on_line(
    line: Line, at: int, lexicon: Lexicon
) -> tuple[Literal["report", "unsure", "story"], int] | None:
    """Whether another report starts in the middle of a line, and where its head ends."""
    token, before = line[at], line[at - 1].word
    if token.attached and token.number is not None:
        return None
    head = read_head(line, at, lexicon)
    told = not token.after_pause and before in english.IN_THE_STORY | english.ARTICLES
    if head is None:
        if told or before in english.MEASURED - {"and"}:
            return None
        is_partial = _is_colorless(line, at, lexicon) or _is_untagged(line, at, lexicon)
        return ("report", at + 1) if is_partial else None
    if not head.has_person and not head.tag.clear:
        is_plain = not head.tag_first and token.word not in EVERYDAY and not doubt(line, head)
        return ("story" if told else "unsure", head.end) if is_plain else None
    if head.tag_first and not _is_next_tag(line, head):
        return None
    if told or is_vehicle(line, head):
        return "story", head.end
    if not head.has_person and token.word in EVERYDAY and len(head.tag.text) < 4:
        return None
    return "report" if head.has_person else "unsure", head.end


def _is_next_tag(line: Line, head: Head) -> bool:
    """`tq at 1432 red and swollen` and `BP 120 R arm` start no report."""
    is_a_reading = line[head.start - 1].word in english.MEASURED - {"and"}
    if is_a_reading and not line[head.start].after_pause:
        return False
    return len(head.tag.text) > 3 and not describes(line, *head.color_span)


def _leads_in(line: Line, at: int) -> bool:
    is_one = line[at].spoken and line[at].word == "1"
    return (line[at].word in _LEAD_INS or is_one) and not line[at + 1].starts_line


def _hesitation(line: Line, head: Head) -> str | None:
    """`0853 red?` asks, and `RED 0853 femur fx?` reports."""
    following = line[head.end]
    rest = line.part(head.end)
    if "?" in following.gap and not head.has_person:
        return "question"
    if line.is_question and not head.has_person and not rest.has(english.CLINICAL):
        return "question"
    if following.word in _CALLED_OFF or rest[len(rest) - 1].word in _CALLED_OFF - {
        "void",
        "mistake",
    }:
        return "denial"
    is_denied = following.word in ("is", "was") and line[head.end + 1].word in ("not", "wrong")
    return "denial" if is_denied and not rest.has(english.CLINICAL) else None


def _is_one_color(sheet: Sheet, head: Head) -> bool:
    """Asks about `RED 0853 no wait yellow`. Returns whether to record the first color meanwhile."""
    line = sheet.line
    for at in sheet.free():
        other = sheet.lexicon.colors.read(line, at)
        if not other or other.value.color == head.category.color or len(line[at].word) == 1:
            continue
        before = line[at - 1].word
        is_next = line.skip(head.end, _SECOND_THOUGHTS) == at
        is_cued = before in _SECOND_THOUGHTS or (
            line[at].after_pause and line[at].word not in EVERYDAY
        )
        stands = line[other.end].after_pause or (is_next and read_person(line, other.end))
        if before == "not" and is_next:
            sheet.take(head.end, other.end)
        elif (is_next or is_cued) and stands and before != "not":
            sheet.ask("two_colors", at, other.end)
            if is_next and head.category.color != "red":
                sheet.problems[-1] = Problem(code="which_color", tag=head.tag.text)
                return False
            sheet.take(head.end if is_next else other.end, other.end)
            break
    return True


def _ask_about_more_tags(sheet: Sheet, head: Head) -> None:
    """`RED 0853 0854`"""
    line, end = sheet.line, head.end
    while True:
        start = end + (line[end].word == "and")
        tag = patient_tag(line, start, sheet.lexicon)
        if not tag or not tag.clear or len(tag.text) < min(len(head.tag.text), 4):
            break
        if is_quantity(line, tag.end - 1) or sheet.lexicon.units.read(line, start):
            break
        end = tag.end
    if end > head.end:
        sheet.ask("more_tags", head.end + (line[head.end].word == "and"), end)
        # Whatever follows might be said of any of them.
        sheet.take(head.end, len(line))


def _tag_alone(line: Line, at: int, lexicon: Lexicon) -> list[Item]:
    start = at + 2 if line[at].word in LABELS and line[at + 1].word == "is" else at
    tag = patient_tag(line, start, lexicon)
    if tag is None or tag.end < len(line) or (line[start].spoken and line[start].word == "1"):
        return []
    if line[start].number is not None and len(tag.text) in (10, 11):
        return []  # a phone number
    return [Problem(code="question", word=tag.text) if line.is_question else TagAlone(tag=tag.text)]


def _is_count(line: Line, at: int) -> bool:
    number, color = line[at], line[at + 1].word
    return number.number is not None and color in PLURALS


def _counts(line: Line, lexicon: Lexicon) -> list[Item]:
    """`3 reds 5 yellow`, `R3 Y5 G10`"""
    for at in range(len(line)):
        is_short = line[at].number is not None and len(line[at].word) < 3
        color = lexicon.colors.read(line, at + 1) if is_short else None
        is_pair = color is not None and not describes(line, at + 1, color.end)
        is_list = color is not None and line[color.end].number is not None
        if _is_count(line, at) or is_pair or is_list:
            if read_head(line, at + 1, lexicon) and len(line[at + 2].word) > 2:
                return []
            return [Problem(code="maybe_count", word=line.quote(at if at > 1 else 0))]
    return []


def _buried_report(line: Line, lexicon: Lexicon) -> list[Item]:
    """A color and a tag in a sentence, which may ask, deny or retell as well as report."""
    has_color = has_tag = False
    for at in range(len(line)):
        head = read_head(line, at, lexicon)
        if head and (head.tag.clear or head.has_person) and not is_vehicle(line, head):
            code = _mood(line, at) or "maybe_report"
            return [Problem(code=code, word=line.quote(head.start, head.end))]
        has_color = has_color or (len(line[at].word) > 1 and bool(lexicon.colors.read(line, at)))
        has_tag = has_tag or line[at].number is not None
    code = _mood(line, len(line)) if has_color and has_tag else None
    is_report = color_at(line, 0, lexicon) or read_person(line, 1)
    return [Problem(code=code, word=line.quote())] if code and not is_report else []


def _mood(line: Line, end: int) -> str | None:
    if line.is_question or line[0].word in english.QUESTIONS:
        return "question"
    return "denial" if line.part(0, end).has(english.DENIALS | _CALLED_OFF) else None


def _is_colorless(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`0854 F30`"""
    if len(line[at].word) < 4 and line[at].word not in LABELS and "#" not in line[at].gap:
        return False
    tag = patient_tag(line, at, lexicon)
    person = tag and tag.clear and not line[at].attached and read_person(line, tag.end)
    return bool(person and person.value.is_whole and person.value.is_possible)


def _is_untagged(line: Line, at: int, lexicon: Lexicon) -> bool:
    """`YELLOW F30`"""
    color = lexicon.colors.read(line, at)
    if color is None or line[at].word in EVERYDAY or describes(line, at, color.end):
        return False
    person = read_person(line, color.end)
    if person is None or line[color.end].after_pause:
        return False
    return person.value.is_whole and person.value.is_possible


def _without_tag(line: Line, at: int, lexicon: Lexicon, *, unit_known: bool) -> list[Item]:
    person = read_person(line, at)
    start = person.end if person and person.value.is_whole else at
    color = color_at(line, start, lexicon)
    if color is None or line.is_question:
        return []
    sheet = Sheet(line, lexicon, None)
    sheet.take(0, at)
    sheet.take(start, line.skip(color.end, words("tag tagged pt patient")))
    tag = _late_tag(sheet)
    fill_in(sheet, unit_known=unit_known)
    said = sheet.fields
    has_person = any(said.get(name) is not None for name in ("sex", "age_years", "age_group"))
    is_plain = line[start].word not in EVERYDAY and not describes(line, start, color.end)
    is_injury = is_plain and (line.has(english.CLINICAL) or not said["complaint"])
    is_described = line[color.end].word in english.DESCRIBED
    if is_described or not (has_person or is_injury or (is_plain and (tag or sheet.problems))):
        return []
    category = {"color": color.value.color, "expectant": color.value.expectant}
    if tag:
        return [Patient(tag=tag, **category | said), *sheet.problems]
    untagged = Untagged(**category | said)
    return [Problem(code="no_tag", word=line.quote(start), untagged=untagged)]


def _late_tag(sheet: Sheet) -> str | None:
    """`RED M45 chest tag 0853`, or a last word that could be nothing but a tag."""
    line = sheet.line
    for at in sheet.free():
        labelled = line[at].word == "tag" or "#" in line[at].gap
        is_last = at == len(line) - 1 and line[at].word[:1] == "0" and len(line[at].word) > 3
        is_a_time = line[at - 1].word in english.MEASURED | english.IN_THE_STORY | {"eta", "since"}
        is_wanted = labelled or (is_last and not line[at].glued)
        tag = patient_tag(line, at, sheet.lexicon) if is_wanted else None
        if tag and (line[at].word == "tag" or (not is_a_time and len(tag.text) > 2)):
            sheet.take(at, tag.end)
            sheet.tag = tag.text
            return tag.text
    return None


def _without_color(line: Line, at: int, lexicon: Lexicon, *, unit_known: bool) -> list[Item]:
    tag = patient_tag(line, at, lexicon)
    if tag is None:
        # Perhaps the first word was meant as the color: `blak 0853 M45`.
        tag = patient_tag(line, at + 1, lexicon) if not line[at + 1].attached else None
        is_short = tag is not None and tag.text[0] == "0" and tag.end == len(line)
        if tag and (is_short or read_person(line, tag.end)):
            return [Problem(code="unknown_color", word=line.quote(at, at + 1), tag=tag.text)]
        return []
    last = len(line) - 1
    color = lexicon.colors.read(line, last)
    if color and tag.clear and "," in line[last].gap and len(line[last].word) > 1:
        head = Head(color.value, tag, (last, last + 1), (at, tag.end), has_person=True)
        if not line.is_question and not line.has(english.DENIALS):
            return read_report(line, head, lexicon, unit_known=unit_known)
    is_patient = read_person(line, tag.end) or (tag.clear and line.has(english.CLINICAL))
    if is_patient or (tag.clear and not (line[at].word or "0")[0] in "123456789"):
        return [Problem(code="no_color", word=line.quote(), tag=tag.text)]
    return []
