"""The table in a CSV or xlsx file, wherever it starts and however it was saved."""

import csv
import io
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from gateway.files.codepages import decode, is_unicode
from gateway.files.mistakes import Mistake
from gateway.files.text import read_bytes
from gateway.site.cells import tidy
from gateway.site.columns import Columns

MOST_ROWS = 20_000
_MOST_TITLE_ROWS = 50
_SEPARATORS = ",;\t|"
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOTHING = {"-", "--", "–", "—", "n/a", "#n/a", "none", "null", "nan"}
_SAVE_AS = "Save it as .xlsx or CSV, without a password."

Row = tuple[int, list[str]]  # numbered as a spreadsheet shows it


@dataclass(frozen=True)
class Header:
    number: int
    columns: Columns


def read_rows(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Each row below the header: its number, and its filled cells by column."""
    data = read_bytes(path)
    if data.startswith(_OLD_EXCEL):
        raise Mistake("format", f"this is an old or locked Excel file. {_SAVE_AS}")
    rows = _workbook_rows(data) if data.startswith(_ZIP) else _csv_rows(decode(data))
    header = _checked(_header(rows))
    heading = header.columns.cells
    body = [row for row in rows if row[0] > header.number and row[1] != heading]
    if len(body) > MOST_ROWS:
        advice = f"is past the limit of {MOST_ROWS:,} rows. Remove those who need no messages."
        raise Mistake(f"row {body[MOST_ROWS][0]}", advice)
    return [(number, header.columns.read(cells)) for number, cells in body]


def has_guessed_encoding(path: Path) -> bool:
    data = read_bytes(path)
    return not (data.startswith(_ZIP) or is_unicode(data))


def _header(rows: Iterable[Row]) -> Header:
    """The first row with every needed heading, or else the row that comes closest."""
    closest = Header(1, Columns([]))
    for number, cells in islice(rows, _MOST_TITLE_ROWS):
        header = Header(number, Columns(cells))
        if not header.columns.missing:
            return header
        closest = max(closest, header, key=lambda each: len(each.columns))
    return closest


def _checked(header: Header) -> Header:
    where = f"row {header.number}"
    if len(header.columns) < 2:
        raise Mistake("header", "none was found. Begin with a row like name,role,phone.")
    if missing := header.columns.missing:
        raise Mistake(where, f"the header has no column for {' or '.join(missing)}. Add it.")
    if repeated := header.columns.repeated:
        raise Mistake(where, f'two columns are headed "{repeated}". Rename or remove one.')
    return header


def _filled(rows: Iterable[Iterable[object]]) -> Iterator[Row]:
    for number, values in enumerate(rows, 1):
        cells = [_text(value) for value in values]
        is_comment = cells and re.match(r"#(?!\d|[A-Z/0]+[!?])", cells[0]) and cells[0] != "#"
        if any(cells) and not is_comment:
            yield number, cells


def _text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = "" if value is None else tidy(str(value))
    return "" if text.casefold() in _NOTHING else text


def _enough(rows: Iterable[Row]) -> list[Row]:
    """As many as it takes to tell that a file is past the limit."""
    return list(islice(rows, 2 * MOST_ROWS))


def _csv_rows(text: str) -> list[Row]:
    # A comment is free text, in which a quote need not be closed.
    text = re.sub(r"(?m)^#( .*)?$", "", text)
    separator = max(_SEPARATORS, key=lambda each: _headings_found(text, each))
    text = re.sub(f'" +(?=[{separator}\n])', '"', text)
    # Strictly, or a quote left open would swallow the rows after it unseen.
    return _enough(_filled(_records(text, separator, strict=True)))


def _headings_found(text: str, separator: str) -> int:
    try:
        return len(_header(_filled(_records(text, separator, strict=False))).columns)
    except Mistake:
        return 0


def _records(text: str, separator: str, *, strict: bool) -> Iterator[list[str]]:
    number = 1
    try:
        for record in csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
        ):
            yield record
            number += 1
    except csv.Error:
        advice = 'has a " that does not enclose a whole cell. Close it, or remove it.'
        raise Mistake(f"row {number}", advice) from None


def _workbook_rows(data: bytes) -> list[Row]:
    try:
        sheets = _visible_sheets(data)
    except Exception:  # a damaged workbook fails in openpyxl, zipfile or XML, in many ways
        raise Mistake("format", f"this is not a readable workbook. {_SAVE_AS}") from None
    rosters = [title for title, rows in sheets.items() if not _header(rows).columns.missing]
    named = [title for title in rosters if title.strip().casefold() == "roster"]
    if len(rosters) > 1 and not named:
        advice = f'{" and ".join(rosters)} each look like a roster. Name the right one "Roster".'
        raise Mistake("sheets", advice)
    if rosters:
        return sheets[(named or rosters)[0]]
    return max(sheets.values(), key=lambda rows: len(_header(rows).columns), default=[])


def _visible_sheets(data: bytes) -> Mapping[str, list[Row]]:
    import openpyxl  # slow to import, and most rosters are CSV

    sheets = {}
    with warnings.catch_warnings(action="ignore"):  # of styles and drop-downs that it skips
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True):
            if sheet.sheet_state == "visible":
                sheet.reset_dimensions()  # some programs misstate them
                sheets[sheet.title] = _enough(_filled(sheet.iter_rows(values_only=True)))
    return sheets
