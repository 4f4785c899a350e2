import json

import pytest
import typer
from typer.testing import CliRunner

from gateway.cli.parse import parse
from gateway.errors import SetupError

app = typer.Typer()
app.command()(parse)

SITE = """
plan = "ccemsa"
roster = "roster.csv"

[[facility]]
id = "RMC"
name = "Regional Medical Center"

[[unit]]
id = "72"
type = "als"
"""
ROSTER = """name,role,phone,facility
Dispatch,dispatch,+15595550121,
Nurse,hospital,+15595550111,RMC
"""


def run(*arguments, stdin=None):
    result = CliRunner().invoke(app, list(arguments), input=stdin, catch_exceptions=False)
    assert result.exit_code == 0
    return result.stdout.splitlines()


def readings(*arguments, stdin=None):
    return [json.loads(line) for line in run("--json", *arguments, stdin=stdin)]


def test_a_report_has_the_promised_fields_and_null_for_what_was_not_said():
    (reading,) = readings("RED 0853 M45 chest, M305")
    promised = {
        "kind": "patient",
        "color": "red",
        "tag": "0853",
        "sex": "M",
        "age_years": 45,
        "complaint": "chest",
        "unit": "M305",
        "destination": None,
        "eta_minutes": None,
    }
    assert reading["commands"][0].items() >= promised.items()
    assert reading["problems"] == []


def test_a_problem_is_the_sentence_that_the_sender_would_get():
    (reading,) = readings("RED M45 chest")
    assert reading["commands"] == []
    assert reading["problems"][0].startswith('Which tag? "RED M45 chest"')


@pytest.mark.parametrize("last", [b"MCI", b"MCI\n"])
def test_each_line_gets_a_line_even_blank_or_undecodable(last):
    stdin = b"RED 0853 \xff\xfe eta 14:32\r\n\n\x00\xe2\x80\xa8\n" + last
    first, blank, invisible, declaration = readings(stdin=stdin)
    assert first["commands"][0]["eta_clock"] == "14:32"
    assert blank == invisible
    assert declaration["commands"][0]["kind"] == "declare"


def test_nul_separated_messages_may_have_several_lines():
    found = readings("-0", stdin=b"RED 0853\nYELLOW 0854\0\0STATUS\0")
    assert [len(reading["commands"]) for reading in found] == [2, 0, 1]


def test_an_empty_argument_is_a_message_and_input_is_not_read():
    assert [reading["commands"] for reading in readings("", stdin=b"STATUS\n")] == [[]]


def test_a_site_gives_its_units_and_hospitals_and_no_database_is_made(tmp_path):
    (tmp_path / "site.toml").write_text(SITE)
    (tmp_path / "roster.csv").write_text(ROSTER)
    (reading,) = readings("--config", str(tmp_path / "site.toml"), "RED 0853 leg 72 to regional")
    patient = reading["commands"][0]
    assert (patient["unit"], patient["destination"]) == ("72", "RMC")
    assert len(list(tmp_path.iterdir())) == 2


def test_a_missing_site_file_is_named(tmp_path):
    with pytest.raises(SetupError, match=r"absent\.toml"):
        run("--config", str(tmp_path / "absent.toml"), "STATUS")


def test_without_json_only_what_was_said_is_shown():
    assert run(stdin=b"RED 0853 F30 left leg; TRIAGE 17 nowalk\nthanks\nDRILL OK 3 4") == [
        'PATIENT color=red tag=0853 sex=F age_years=30 complaint="left leg"'
        " | TRIAGE tag=17 findings=(walks=no)",
        "-",
        "drill=yes | OK numbers=3,4",
    ]
