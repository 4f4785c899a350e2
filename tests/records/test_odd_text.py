"""What people type stays text, in every format."""

import io
import zipfile

import pytest

from gateway import records
from gateway.inbound import Text
from gateway.records.forms import writable
from tests.records.story import fetch, page, rows, said, sheets, valid, words

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1+1", "\t=1+1", "＝1+1"]
OTHERS = ["#N/A", "0853", "1e5", "_x0041_", 'a "b", c;\nd', "José 🚑"]
MARKUP = "</style><script>x()</script> ]]> &amp; {{ 7 * 7 }}"


@pytest.fixture
async def typed(scene):
    await scene.declared()
    for text in (*FORMULAS, *OTHERS):
        await scene.chief.texts(text)
    return scene


async def test_a_csv_cell_never_starts_a_formula(typed):
    log = await rows(typed, "message-log")
    texts = [row["Text"] for row in log if row["From/to"] == "From"]
    assert texts[-len(FORMULAS + OTHERS) :] == [f"'{text}" for text in FORMULAS] + OTHERS


async def test_a_workbook_keeps_each_text_as_it_was_typed(typed):
    await typed.medic.texts("RED 0853 M45 chest")
    book = await sheets(typed)
    assert set(FORMULAS + OTHERS) < {row[4] for row in book["Message log"]}
    assert book["Triage list"][1][1] == "0853"
    with zipfile.ZipFile(io.BytesIO(await fetch(typed, "logs.xlsx"))) as file:
        assert not any(b"<f>" in file.read(part) for part in file.namelist())


async def test_markup_and_control_characters_break_no_record(scene):
    odd = f"{MARKUP} a\0b\x0b\x1b\ud800\uffff"
    await scene.declared(f"MCI crash at {odd}, 7 pts, name </style><script>")
    for text in ("ROLE command", f"RED 0853 M45 chest {odd}, M305", f"NOTE {odd}", f"NEED 2 {odd}"):
        await scene.simulation.send(Text(sender=scene.chief.address, body=text))
    for listed in records.catalog():
        name, _, suffix = listed.name.partition(".")
        if suffix == "html":
            document = await page(scene, name)
            assert not document.xpath("//script"), name
            assert len(document.xpath("//style")) == 1, name
        elif suffix == "xlsx":
            assert "<script>" in str(await sheets(scene, name))
        elif suffix == "csv":
            assert "\0" not in str(await fetch(scene, listed.name), "utf-8")
    assert "<script>x()</script>" in words(await page(scene, "triage-list"))
    assert "{{ 7 * 7 }}" in words(await page(scene, "after-action"))
    assert "<script>" in said(await valid(scene, "cap"), "headline")
    assert "<script>" in said(await valid(scene, "have"), "CommentText")


def test_only_what_xml_cannot_hold_is_replaced():
    assert writable("a\0\x0b\ud800\ufffe\t\né🚑") == "a\ufffd\ufffd\ufffd\ufffd\t\né🚑"
