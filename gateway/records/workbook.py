"""Several logs as one xlsx workbook."""

import io
import re
from collections.abc import Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.utils import get_column_letter

from gateway.records.case import Case
from gateway.records.tables import Column, Table, like_a_formula, values

WIDEST = 70  # characters
_LONGEST_TITLE = 31
_NOT_IN_A_TITLE = re.compile(r"[\\/*?:\[\]']")
_READ_AS_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")


def as_workbook(case: Case, tables: Sequence[Table]) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = "mci-gateway"
    for style in _styles():
        book.add_named_style(style)
    for table in (*tables, _cover(case)):
        sheet = book.create_sheet(_NOT_IN_A_TITLE.sub(" ", table.title)[:_LONGEST_TITLE])
        headings, *rows = everything = list(values(table, case.site.timezone))
        _lay_out(sheet, everything)
        sheet.append([_cell(sheet, heading, "heading") for heading in headings])
        for row in rows:
            sheet.append([_cell(sheet, value) if value != "" else None for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _cover(case: Case) -> Table:
    words = case.forms.words
    facts = case.heading | {"drill": case.label("yes" if case.incident.drill else "no")}
    rows = [{"what": words["heading"][key], "is": fact} for key, fact in facts.items() if fact]
    title = words["titles"]["incident"]
    return Table("incident", title, [Column("what", title), Column("is", "")], rows)


def _styles() -> list[NamedStyle]:
    def style(name: str, number_format: str, **font: Any) -> NamedStyle:
        return NamedStyle(
            name,
            font=Font(name="Calibri", size=11, **font),
            alignment=Alignment(vertical="top", wrap_text=True),
            number_format=number_format,
        )

    heading = style("heading", "@", bold=True, color="FFFFFF")
    heading.fill = PatternFill("solid", fgColor="1F2D3D")
    return [heading, style("words", "@"), style("count", "0")]


def _lay_out(sheet: Any, rows: Sequence[Sequence[str | int]]) -> None:
    for number, column in enumerate(zip(*rows, strict=True), start=1):
        widest = max(len(str(value)) for value in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(widest + 4, WIDEST)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(rows[0]))}{len(rows)}"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _cell(sheet: Any, value: str | int, style: str = "words") -> Any:
    if isinstance(value, int):
        cell = WriteOnlyCell(sheet, value)
        cell.style = "count"
        return cell
    cell = WriteOnlyCell(sheet, _READ_AS_AN_ESCAPE.sub("_x005F_", value))
    cell.data_type, cell.style = "s", style  # or else `=1+1` is a formula, and `#N/A` an error
    if like_a_formula(value):
        cell.quotePrefix = True  # so that it is still text after someone edits it
    return cell
