"""Which hospital a report sends the patient to."""

from parsers import english
from parsers.clocks import ETA_WORDS, read_duration
from parsers.commands import Eta
from parsers.facilities import GENERIC, GOING, TOWARDS
from parsers.phrases import words
from parsers.reports.sheet import Sheet
from parsers.tokens import Line, Match

_LEADING_THERE = TOWARDS | words("going enroute route headed heading")
_WISHES = words("want wants wanted prefers requests requesting asking asks was")
_REFUSALS = words("not dont refuses refused")


def take_destination(sheet: Sheet) -> None:
    """`to RMC`, or a hospital set off at the end. `pain to chest` names none."""
    line = sheet.line
    for at, token in sheet.free():
        if not sheet.lexicon.facilities.may_start(token.word):
            continue
        before = line[at - 1]
        is_led = before.word in _LEADING_THERE or ">" in token.gap
        after_unit = before.number is not None and token.number is None
        if not (is_led or token.after_pause or after_unit):
            continue
        found = sheet.lexicon.facilities.read(line, at)
        if found is None or _is_denied(sheet, at):
            continue
        is_field = token.after_pause and line[found.end].after_pause
        closes = sheet.closes(found.end) or _drive(sheet, found.end)
        if is_field or closes or (is_led and _field_follows(sheet, found.end)):
            if "destination" in sheet.fields:
                sheet.fields["destination"] = None
                sheet.ask("unknown_facility", at, found.end)
            sheet.fields.setdefault("destination", found.value)
            sheet.take(at, found.end)
            sheet.take_before(at, TOWARDS | GOING)
            _take_drive(sheet, found.end)


def ask_about_hospital(sheet: Sheet, after_unit: int | None) -> None:
    """`to Mercy` is plainly a destination after the unit, and `to Mercy Hospital` anywhere."""
    line = sheet.line
    if not line.has(TOWARDS):
        return
    for at, token in sheet.free():
        if token.word not in TOWARDS or not sheet.is_free(at + 1):
            continue
        end = at + 2
        while end < at + 6 and sheet.is_free(end) and not line[end].after_pause:
            end += 1
        name = line.part(at + 1, end)
        follows_unit = after_unit is not None and line.skip(after_unit, GOING) == at
        is_named = name[len(name) - 1].word in GENERIC and len(name) > 1 and sheet.closes(end)
        if follows_unit or (is_named and token.after_pause) or _is_an_id(sheet, at, name):
            sheet.ask("unknown_facility", at + 1, end)
            sheet.take(at, end)
            sheet.take_before(at, GOING)


def _is_an_id(sheet: Sheet, at: int, name: Line) -> bool:
    """`chest, to CMC`: a field of its own, and no part of the body."""
    is_field = sheet.line[at].after_pause and "," in sheet.line[at].gap
    return is_field and sheet.closes(at + 1 + len(name)) and not name.has(english.CLINICAL)


def _is_denied(sheet: Sheet, at: int) -> bool:
    """`do not send to RMC`, `wants to go to RMC`, `was going to RMC`"""
    line, lead = sheet.line, at
    while lead > at - 4 and line[lead - 1].word in TOWARDS | GOING and not line[lead].after_pause:
        lead -= 1
    is_a_wish = line[lead - 1].word in _WISHES and not line[lead].after_pause
    return is_a_wish or line.part(max(at - 3, 0), at).has(_REFUSALS)


def _drive(sheet: Sheet, at: int) -> Match[Eta] | None:
    drive = read_duration(sheet.line, at) if sheet.is_free(at) else None
    return drive if drive and sheet.closes(drive.end) else None


def _take_drive(sheet: Sheet, end: int) -> None:
    """The minutes in `M305 to RMC 8 min` are an ETA, unless the text gives another."""
    if not sheet.line.has(ETA_WORDS) and (drive := _drive(sheet, end)):
        sheet.fields |= vars(drive.value)
        sheet.take(end, drive.end)


def _field_follows(sheet: Sheet, at: int) -> bool:
    line = sheet.line
    start = line.skip(at, words("on in by via with"), most=1)
    return line[at].after_pause or sheet.lexicon.units.read(line, start) is not None
