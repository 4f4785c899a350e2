import csv
import io
from itertools import product

import openpyxl
import pytest

from gateway.errors import SetupError
from gateway.site.roster import read_roster
from gateway.site.sheets import MOST_ROWS

HEADER = ["name", "role", "phone", "telegram", "unit", "facility", "order"]
ROWS = [
    ["Muñoz, José", "field", "(559) 555-0101", "", "M305", "", ""],
    ['Renée "Red" Côté', "hospital", "559-555-0111", "7001", "", "RMC", "2"],
    ["Dispatch", "dispatch", "", "-1001234567890", "", "", ""],
]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_xlsx(**sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


@pytest.fixture
def clean(county):
    members = county.members(as_csv([HEADER, *ROWS]))
    assert [member.name for member in members] == [row[0] for row in ROWS]
    return members


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman", "cp850"]
)
def test_any_usual_encoding_reads_the_same(county, clean, encoding):
    assert county.members(as_csv([HEADER, *ROWS]).encode(encoding)) == clean


def test_a_code_page_beyond_the_western_ones_is_detected(county):
    names = ["Иванова Мария Петровна", "Диспетчер скорой помощи", "Старшая медицинская сестра"]
    rows = [[name, "field", "", chat] for chat, name in enumerate(names, 7001)]
    members = county.members(as_csv([HEADER, *rows]).encode("cp1251"))
    assert [member.name for member in members] == names


def test_one_damaged_byte_is_named_rather_than_garbling_every_accent(county):
    damaged = as_csv([HEADER, *ROWS]).encode().replace(b"Dispatch", b"Disp\xe4tch")
    assert "line 4: holds a damaged character" in county.roster_refusal(damaged)


def test_a_spreadsheets_curly_apostrophe_does_not_rename_a_member(county):
    assert county.members("name,role,telegram\nO’Neil,ｆｉｅｌｄ,7001")[0].name == "O'Neil"


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("line_end", ["\n", "\r", "\r\r\n"])
def test_any_usual_separator_and_line_end_reads_the_same(county, clean, separator, line_end):
    text = as_csv([HEADER, *ROWS], delimiter=separator, lineterminator=line_end)
    assert county.members(text) == clean


@pytest.mark.parametrize(
    "rows",
    [
        [["County roster; spring, 2026"], [], HEADER, *ROWS],
        [["sep=,"], HEADER, *ROWS],
        [[], HEADER, [""] * 7, *ROWS, [], [" "]],
        [HEADER, ROWS[0], HEADER, *ROWS[1:]],
        [["", *row, "", ""] for row in (HEADER, *ROWS)],
        [[f" {cell}\u00a0" for cell in row] for row in (HEADER, *ROWS)],
        [row[::-1] for row in (HEADER, *ROWS)],
        [[*HEADER, "Notes"], *([*row, "days,\nnights"] for row in ROWS)],
        [["#", *HEADER], *([number, *row] for number, row in enumerate(ROWS))],
        [HEADER, ["# Ana", "field", "559-555-0102"], *ROWS],
        [HEADER, *([cell or "N/A" for cell in row] for row in ROWS)],
        [["FULL NAME", "Role*", "Mobile No.", "Telegram ID", "Unit #", "Hospital", "Order"], *ROWS],
        [["Name", "Role", "Cell phone (24 h)", "Telegarm", "Vehicle", "Facilty", "ORDER"], *ROWS],
    ],
)
@pytest.mark.parametrize("save", [as_csv, lambda rows: as_xlsx(Sheet=rows)])
def test_the_table_is_found_however_it_is_laid_out(county, clean, rows, save):
    assert county.members(save(rows)) == clean


def test_a_comment_may_hold_anything(county, clean):
    comments = '# Columns: name, role, phone, "telegram\n#\n'
    assert county.members(comments + as_csv([HEADER, *ROWS]) + comments) == clean


def test_a_mobile_is_preferred_to_a_desk_phone(county):
    members = county.members(
        "First name,Last name,Role,Phone,Mobile\n"
        "Ana,Ito,field,559-555-0150,559-555-0101\nBo,,field,559-555-0102,\n"
    )
    assert [(member.name, *member.addresses) for member in members] == [
        ("Ana Ito", "sms:+15595550101"),
        ("Bo", "sms:+15595550102"),
    ]


def test_a_workbooks_numbers_are_read_whole(county, clean):
    rows = [
        [ROWS[0][0], "field", 5595550101, None, "M305"],
        [ROWS[1][0], "hospital", 15595550111.0, 7001.0, None, "RMC", 2],
        ["Dispatch", "dispatch", None, -1001234567890],
    ]
    assert county.members(as_xlsx(Sheet=[HEADER, *rows])) == clean


def test_the_roster_is_found_among_other_sheets(county, clean):
    old = [HEADER, ["Ana", "field", "559-555-0102"]]
    assert county.members(as_xlsx(Notes=[["Hello"]], Hidden=old, Staff=[HEADER, *ROWS])) == clean
    assert county.members(as_xlsx(Old=old, Roster=[HEADER, *ROWS])) == clean
    assert "Old and New each look like a roster" in county.roster_refusal(as_xlsx(Old=old, New=old))


def test_a_workbooks_row_is_numbered_as_it_is_shown(county):
    rows = [["Roster"], [], HEADER, [], ["Ana", "field", "555"]]
    assert "row 5: phone" in county.roster_refusal(as_xlsx(Sheet=rows))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "header: none was found"),
        (as_csv(ROWS), "header: none was found"),
        (as_csv([HEADER]), "nobody is listed"),
        ("Roster\nname,phone\nAna,5595550101", "row 2: the header has no column for role"),
        ("name,role,email\nAna,field,a@example.org", "no column for phone"),
        ("name,role,phone,Phone\nAna,field,5595550101,", 'two columns are headed "phone"'),
        (b"\xd0\xcf\x11\xe0" + bytes(60), "old or locked Excel file"),
        (as_xlsx(Sheet=[HEADER])[:200], "not a readable workbook"),
        (bytes(range(256)) * 8, "this is not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_a_file_that_holds_no_roster_says_why(county, content, cause):
    assert cause in county.roster_refusal(content)


def test_the_row_limit_holds_at_its_edge_and_one_past_it(county):
    rows = "".join(f"Medic,field,{chat}\n\n" for chat in range(1, MOST_ROWS + 1))
    full = f"Title\nname,role,telegram\n{rows}"
    assert len(county.members(full)) == 20_000
    assert "row 40003: is past the limit of 20,000 rows" in county.roster_refusal(f"{full}A,b,c\n")


SLIPS = [b'"', b",", b";", b"\n", b"\0", b"\xff", b"E+9", b".", b"+", b"#", "²".encode(), b"9" * 50]


def test_a_damaged_roster_loads_or_is_refused_but_never_crashes(county):
    settings = county.load().settings
    sound = as_csv([HEADER, *ROWS]).encode()
    outcomes = set()
    for place, slip in product(range(0, len(sound), 5), SLIPS):
        county.roster.write_bytes(sound[:place] + slip + sound[place + 1 :])
        try:
            outcomes.add(len(read_roster(settings)))
        except SetupError:
            outcomes.add("refused")
    assert outcomes >= {len(ROWS), "refused"}
