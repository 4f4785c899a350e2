"""A report's ETA, and the time when the patient was seen."""

from parsers import english
from parsers.clocks import ETA_WORDS, read_eta, read_observed
from parsers.commands import Eta
from parsers.reading import Problem
from parsers.reports.sheet import Sheet

_LONGEST_TREATMENT = 6


def take_times(sheet: Sheet) -> None:
    line = sheet.line
    has_eta = line.has(ETA_WORDS)
    for at, token in sheet.free():
        if not has_eta and "@" not in token.gap:
            continue
        found = read_observed(line, at) or read_eta(line, at)
        if found is None or ("@" in token.gap and times_a_treatment(sheet, at)):
            continue
        sheet.take(at, found.end)
        match found.value:
            case Problem(code=code, word=word):
                sheet.problems.append(Problem(code=code, word=word, tag=sheet.tag))
            case Eta() as eta:
                sheet.fields |= vars(eta)
            case clock:
                sheet.fields["observed_clock"] = clock


def times_a_treatment(sheet: Sheet, at: int) -> bool:
    """`TQ left leg @1402` is for the surgeon to read. In `TQ, M305 @1402` the time is ours."""
    line = sheet.line
    for before in range(at - 1, at - 1 - _LONGEST_TREATMENT, -1):
        if not sheet.is_free(before) or "," in line[before + 1].gap or line[before + 1].starts_line:
            return False
        if line[before].word in english.TIMED:
            return True
        unit = sheet.lexicon.units.read(line, before)
        if (unit and unit.shape == "named") or sheet.lexicon.facilities.read(line, before):
            return False
    return False
