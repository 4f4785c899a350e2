"""Texts with no command word and no color beside a tag: what they lack, if meant as a report."""

from typing import Any

from parsers import english
from parsers.colors import EVERYDAY, PLURALS
from parsers.commands import Patient, TagAlone, Untagged
from parsers.lexicon import Lexicon
from parsers.persons import read_person
from parsers.phrases import words
from parsers.reading import Item, Problem
from parsers.reports import fill_in, read_report
from parsers.reports.doubts import describes, is_vehicle
from parsers.reports.heads import Head, after_lead_ins, color_at, read_head
from parsers.reports.patient_tags import patient_tag
from parsers.reports.sheet import Sheet
from parsers.spoken import is_the_word_one
from parsers.tags import LABELS, garbled_tag_end
from parsers.tokens import Line

_AFTER_A_COLOR = words("tag tagged pt patient")
_BEFORE_A_TIME = english.MEASURED | english.IN_THE_STORY | words("eta since")
_PHONE_NUMBER_LENGTHS = (10, 11)


def read_near_miss(line: Line, lexicon: Lexicon, *, unit_known: bool) -> list[Item]:
    start = 0 if color_at(line, 0, lexicon) else after_lead_ins(line, 0)
    return (
        _tag_alone(line, start, lexicon)
        or _buried_report(line, lexicon)
        or _without_tag(line, start, lexicon, unit_known)
        or _counts(line, lexicon)
        or _without_color(line, start, lexicon, unit_known)
        or _unknown_color(line, start, lexicon)
        or _half_a_command(line, lexicon)
    )


def _half_a_command(line: Line, lexicon: Lexicon) -> list[Item]:
    """`SAMC` in answer to a call-in, and `possible MCI at Manning`."""
    facility = lexicon.facilities.read(line, int(line[0].word == "to"))
    if facility and facility.end == len(line):
        return [Problem(code="usage", word="DEST")]
    names_a_scene = any(
        line[at].word == "mci" and (line[at + 1].word == "at" or "," in line[at + 1].gap)
        for at in range(1, len(line))
    )
    is_meant = names_a_scene and not _mood(line, len(line))
    return [Problem(code="usage", word="MCI")] if is_meant else []


def _tag_alone(line: Line, at: int, lexicon: Lexicon) -> list[Item]:
    start = line.skip(at, LABELS)
    start = start + 1 if line[start].word == "is" and start > at else at
    tag = patient_tag(line, start, lexicon)
    if tag is None or tag.end < len(line) or is_the_word_one(line[start]):
        return []
    if tag.text.isdigit() and len(tag.text) in _PHONE_NUMBER_LENGTHS:
        return []
    return [Problem(code="question", word=tag.text) if line.is_question else TagAlone(tag=tag.text)]


def _counts(line: Line, lexicon: Lexicon) -> list[Item]:
    """`3 reds 5 yellow`, `R3 Y5 G10`"""
    for at in range(len(line)):
        if line[at].number is None or len(line[at].word) > 2:
            continue
        color = lexicon.colors.read(line, at + 1)
        is_adjective = color is None or describes(line, at + 1, color.end)
        is_list = color is not None and line[color.end].number is not None
        if line[at + 1].word in PLURALS or is_list or not is_adjective:
            return [Problem(code="maybe_count", word=line.quote(at if at > 1 else 0))]
    return []


def _buried_report(line: Line, lexicon: Lexicon) -> list[Item]:
    """A color and a tag in a sentence, which may ask, deny or retell as well as report."""
    has_color = False
    for at in range(len(line)):
        head = read_head(line, at, lexicon)
        if head and (head.tag.clear or head.has_person) and not _is_scenery(line, head):
            if has_color and at < 3:
                return [Problem(code="which_color", tag=head.tag.text)]
            code = _mood(line, at) or "maybe_report"
            return [Problem(code=code, word=line.quote(head.start, head.end))]
        has_color = has_color or (len(line[at].word) > 1 and bool(lexicon.colors.read(line, at)))
    mood = _mood(line, len(line)) if has_color and line.has_number else None
    is_report = color_at(line, 0, lexicon) or read_person(line, 1)
    return [Problem(code=mood, word=line.quote())] if mood and not is_report else []


def _is_scenery(line: Line, head: Head) -> bool:
    return is_vehicle(line, head) or (head.tag_first and describes(line, *head.color_span))


def _mood(line: Line, end: int) -> str | None:
    if line.is_question or line[0].word in english.QUESTIONS:
        return "question"
    return "denial" if line.part(0, end).has(english.DENIALS | english.CALLED_OFF) else None


def _without_tag(line: Line, at: int, lexicon: Lexicon, unit_known: bool) -> list[Item]:
    person = read_person(line, at)
    start = person.end if person and person.value.is_whole else at
    color = color_at(line, start, lexicon)
    if color is None or line[color.end].word in english.DESCRIBED:
        return []
    if line[start].word == "black" and describes(line, start, color.end):
        return []  # `black male 30`: nobody is given up on a guess
    sheet = Sheet(line, lexicon, None)
    sheet.take(0, at)
    end = line.skip(color.end, _AFTER_A_COLOR)
    sheet.take(start, garbled_tag_end(line, end) or end)
    _take_late_tag(sheet)
    fill_in(sheet, unit_known=unit_known)
    said: dict[str, Any] = color.value._asdict() | sheet.fields
    is_plain = line[start].word not in EVERYDAY and not describes(line, start, color.end)
    if not _is_of_a_patient(sheet, is_plain=is_plain and not line.is_question):
        return []
    if sheet.tag and not describes(line, start, color.end):
        return [Patient(tag=sheet.tag, **said), *sheet.problems]
    return [Problem(code="no_tag", word=line.quote(start), untagged=Untagged(**said))]


def _is_of_a_patient(sheet: Sheet, *, is_plain: bool) -> bool:
    """`Y F30` and `red chest` are. `minor damage` and `green light` are not."""
    line, said = sheet.line, sheet.fields
    has_person = any(said.get(name) is not None for name in ("sex", "age_years", "age_group"))
    has_more = sheet.tag or sheet.problems or line.has(english.CLINICAL | LABELS)
    return has_person or (is_plain and bool(has_more or not said["complaint"]))


def _take_late_tag(sheet: Sheet) -> None:
    """`RED M45 chest tag 0853`, or a last word that could be nothing but a tag."""
    line = sheet.line
    for at, token in sheet.free():
        is_last = at == len(line) - 1 and token.word[0] == "0" and len(token.word) > 3
        is_marked = (is_last and not token.glued) or ("#" in token.gap and len(token.word) > 2)
        is_tag = token.word == "tag" or (is_marked and line[at - 1].word not in _BEFORE_A_TIME)
        if is_tag and (tag := patient_tag(line, at, sheet.lexicon)):
            sheet.take(at, tag.end)
            sheet.tag = tag.text
            return


def _without_color(line: Line, at: int, lexicon: Lexicon, unit_known: bool) -> list[Item]:
    tag = patient_tag(line, at, lexicon)
    if tag is None:
        return []
    last = len(line) - 1
    color = lexicon.colors.read(line, last) if len(line[last].word) > 1 else None
    is_patient = read_person(line, tag.end) or (tag.clear and line.has(english.CLINICAL))
    if color and is_patient and "," in line[last].gap and not line.has(english.DENIALS):
        head = Head(color.value, tag, (last, last + 1), (at, tag.end), has_person=True)
        return read_report(line, head, lexicon, unit_known=unit_known)
    is_marked = line[at].number is None or tag.text[0] == "0"
    if is_patient or (tag.clear and (is_marked or (color and len(tag.text) > 3))):
        return [Problem(code="no_color", word=line.quote(), tag=tag.text)]
    return []


def _unknown_color(line: Line, at: int, lexicon: Lexicon) -> list[Item]:
    """`blak 0853 M45`"""
    tag = patient_tag(line, at + 1, lexicon) if line[at].number is None else None
    if tag is None:
        return []
    if not read_person(line, tag.end) and not (tag.text[0] == "0" and len(tag.text) > 2):
        return []
    return [Problem(code="unknown_color", word=line.quote(at, at + 1), tag=tag.text)]
