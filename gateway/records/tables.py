"""A log as rows and columns, whatever it is then written as."""

import csv
import io
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

from gateway.records import times
from gateway.records.case import Case
from gateway.records.forms import Forms, writable
from gateway.site.site import Site


@dataclass(frozen=True)
class Swatch:
    """A triage color, under the plan's word for it."""

    word: str
    color: str


Cell = str | int | datetime | timedelta | Swatch | list["Cell"] | None
Row = Mapping[str, Cell]


@dataclass(frozen=True)
class Column:
    key: str
    heading: str


@dataclass(frozen=True)
class Table:
    name: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]


@dataclass(frozen=True)
class Log:
    name: str
    keys: str  # of its columns, in order, with spaces between
    rows: Callable[[Case], Iterable[Row]]
    leading: Callable[[Site], Sequence[Column]] = lambda _: ()  # columns that the plan lays down

    def blank(self, site: Site, forms: Forms, rows: Iterable[Row] = ()) -> Table:
        columns = list(self.leading(site))
        taken, headings = {column.key for column in columns}, forms.words["columns"]
        columns += [Column(key, headings[key]) for key in self.keys.split() if key not in taken]
        return Table(self.name, forms.words["titles"][self.name], columns, list(rows))

    def filled(self, case: Case) -> Table:
        return self.blank(case.site, case.forms, self.rows(case))


def as_text(cell: Cell, show_time: Callable[[datetime], str]) -> str:
    match cell:
        case None:
            return ""
        case datetime():
            return show_time(cell)
        case timedelta():
            return times.span(cell)
        case Swatch():
            return cell.word
        case list():
            return "; ".join(as_text(part, show_time) for part in cell)
    return str(cell)


def values(table: Table, zone: tzinfo) -> Iterable[list[str | int]]:
    """The headings and then each row, for a spreadsheet: only a count is a number."""

    def value(cell: Cell) -> str | int:
        if isinstance(cell, int):
            return cell
        return writable(as_text(cell, lambda moment: times.stamp(moment, zone)))

    yield [value(column.heading) for column in table.columns]
    for row in table.rows:
        yield [value(row.get(column.key)) for column in table.columns]


def like_a_formula(value: str | int) -> bool:
    if isinstance(value, int):
        return False
    first = unicodedata.normalize("NFKC", value.lstrip()[:1])
    return first in ("=", "+", "-", "@") or value.startswith(("\t", "\r", "\n"))


def as_csv(table: Table, zone: tzinfo) -> bytes:
    """Every text is quoted, since some spreadsheets also split a cell at a semicolon."""
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerows(
        [f"'{value}" if like_a_formula(value) else value for value in row]
        for row in values(table, zone)
    )
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel takes it for a code page
