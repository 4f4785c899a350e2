from pathlib import Path

import pytest
from sqlalchemy import make_url

from gateway.addresses import Medium
from gateway.errors import SetupError
from gateway.plans.load import plan_path
from gateway.site.load import load_site

TWILIO = '[twilio]\nnumber = "(559) 555-0100"\n'


def test_paths_start_from_the_file_and_not_from_where_the_gateway_runs(county, monkeypatch):
    (county.folder / "words").mkdir()
    (county.folder / "ours.toml").write_bytes(plan_path("nps", Path()).read_bytes())
    county.write('templates = "words"', top='plan = "ours.toml"\nroster = "roster.csv"\n')
    monkeypatch.chdir(county.folder.parent)

    site = load_site(Path(county.folder.name, "gateway.toml"))

    assert site.plan.name == "National Park Service"
    assert site.settings.roster == county.roster
    assert site.settings.templates == county.folder / "words"
    assert make_url(site.settings.database).database == str(county.folder / "gateway.db")


def test_loading_writes_nothing(county):
    county.load()
    assert {path.name for path in county.folder.iterdir()} == {"gateway.toml", "roster.csv"}


@pytest.mark.parametrize(
    ("given", "loaded"),
    [
        ("sqlite:////srv/mci.db", "sqlite:////srv/mci.db"),
        ("sqlite+aiosqlite:////srv/mci.db", "sqlite:////srv/mci.db"),
        ("postgres://mci:a%40b@db/mci", "postgresql://mci:a%40b@db/mci"),
        ("postgresql+asyncpg:///mci?host=/run/pg", "postgresql:///mci?host=/run/pg"),
    ],
)
def test_a_database_url_has_one_spelling_once_loaded(county, given, loaded):
    assert county.load(f'database = "{given}"').settings.database == loaded


def test_twilio_numbers_become_e164_and_are_listed_once(county):
    more = 'more_numbers = ["559.555.0102", "+15595550100", 15595550102]'
    twilio = county.load(TWILIO + more).settings.twilio
    assert (twilio.number, twilio.more_numbers) == ("+15595550100", ("+15595550102",))


def test_control_defaults_to_the_first_hospital_and_never_to_a_field_site(county):
    assert county.load('[[facility]]\nid = "FTS"\nkind = "field_site"').settings.control == ("RMC",)


@pytest.mark.parametrize(
    ("tables", "media"),
    [
        ("", set()),
        (TWILIO, {Medium.SMS, Medium.VOICE}),
        (TWILIO + "voice = false", {Medium.SMS}),
        ("[kannel]", {Medium.SMS}),
        ("[telegram]", {Medium.TELEGRAM}),
        ('[aprs]\ncallsign = "N0CALL-10"', {Medium.APRS}),
        ('[meshtastic]\nhost = "127.0.0.1"', {Medium.MESH}),
    ],
)
def test_a_medium_is_on_only_where_its_table_is(county, tables, media):
    assert county.load(tables).media == {Medium.BOARD, *media}


def test_only_the_timers_that_are_given_override_the_plan(county):
    timers = county.load("[timers]\nack_seconds = 45").timers
    assert (timers.ack_seconds, timers.retriage_minutes) == (45, 15)


def test_ids_and_words_match_in_any_case_and_take_their_own_spelling(county):
    settings = county.load("""
        control = ["samc", "Rmc"]
        base = "rmc"
        timezone = "america/los_angeles"
        phone_region = "us"
        run_card = { DCF = ["m305", 72] }
        [[zone]]
        id = 1
        control = ["samc"]
        minutes = { rmc = 30 }
        run_card = { Mci = ["m305"] }
        [[unit]]
        id = 72
        type = "BLS"
        [telegram]
        mode = "Webhook"
    """).settings
    (zone,) = settings.zone
    assert (settings.control, settings.base) == (("SAMC", "RMC"), "RMC")
    assert (settings.timezone, settings.phone_region) == ("America/Los_Angeles", "US")
    assert (settings.run_card, settings.unit[0].type) == ({"dcf": ("M305", "72")}, "bls")
    assert settings.telegram.mode == "webhook"
    assert (zone.control, zone.minutes) == (("SAMC",), {"RMC": 30})
    assert zone.run_card == {"mci": ("M305",)}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_the_file_reads_the_same_however_an_editor_saved_it(county, encoding, line_end):
    clean = county.load('[[facility]]\nid = "SJ"\nname = "San José"').settings
    text = county.file.read_text(encoding="utf-8")
    county.file.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert load_site(county.file).settings == clean


def test_a_line_pasted_from_a_web_page_is_read(county):
    assert county.load('base\u00a0=\u00a0"SAMC"').settings.base == "SAMC"


@pytest.mark.parametrize(
    ("lines", "key", "mend"),
    [
        ('timzone = "UTC"', "timzone: unknown key", 'Did you mean "timezone"?'),
        ("[htp]", "htp: unknown key", 'Did you mean "http"?'),
        ("[http]\nprot = 1", "http.prot: unknown key", 'Did you mean "port"?'),
        ("[http]\nzzz = 1", "http.zzz: unknown key", "Use one of: host, port, public_url"),
        ('[http]\ntimezone = "UTC"', "http.timezone", "top of the file"),
        ("ack_seconds = 5", "ack_seconds", "under the heading [timers]"),
        ('#[twilio]\nnumber = "1"', "number: unknown key", "[twilio] or [kannel], which must"),
        ("seats = 2", "seats: unknown key", "[[unit]]"),
        ("[zone]\n[zone]", "line 4", "[[table]]"),
        ('[[unit]]\nid = "M1"\ntyp = "als"', "unit[M1].typ", 'Did you mean "type"?'),
        ('[[unit]]\nid = "M1"\ntype = "boat"', "unit[M1].type", "als, bls, air, bus"),
        ('[[unit]]\ntype = "als"', "unit[1].id: is missing", "Add a line id ="),
        ('[[unit]]\nid = " "', ".id", "must not be empty"),
        ('[[facility]]\nid = "X"\ncapabilities = ["burns"]', "facility[X].capab", '"burn"?'),
        ('[[facility]]\nid = "X"\nminutes = -1', "facility[X].minutes", "greater than 0"),
        ('[[facility]]\nid = "X"\nminutes = nan', "facility[X].minutes", "finite"),
        ('[zone]\nid = "1"', "zone", "[[zone]]"),
        ("[[http]]", "http", "write [http]"),
        ("[twilio]", "twilio.number: is missing", "Add a line number ="),
        ('[twilio]\nnumber = "555-0100"', "twilio.number", "area code"),
        ('[http]\nport = "eighty"', "http.port", "whole number"),
        ("[http]\nport = 70000", "http.port", "65535"),
        ("[timers]\nack_seconds = 0", "timers.ack_seconds", "greater than 0"),
        ("[timers]\nack_seconds = 1e30", "timers.ack_seconds", "less than"),
        (f'templates = "{"a" * 300}"', "too long", "Check the path"),
        ("[timers]\nack_seconds = true", "timers.ack_seconds", "not true or false"),
        ('control = "RMC"', "control", "square brackets"),
        ('control = ["RCM"]', 'control: "RCM" is not a hospital', "RMC, SAMC"),
        ('base = "SAMCC"', "base", 'Did you mean "SAMC"?'),
        ('run_card = { dcff = ["M305"] }', "run_card", 'Did you mean "dcf"?'),
        ('run_card = { dcf = ["M306"] }', "run_card.dcf", 'Did you mean "M305"?'),
        ('[[zone]]\nid = "N"\ncontrol = ["X"]', "zone[N].control", "RMC, SAMC"),
        ('[[zone]]\nid = "N"\nminutes = { X = 5 }', "zone[N].minutes", "RMC, SAMC"),
        ('[[zone]]\nid = "N"\n[[zone]]\nid = "n"', "zone[n].id", "Give each its own"),
        ('[[facility]]\nid = "rmc"', "facility[RMC].id", "Give each its own"),
        ('[[unit]]\nid = "M-305"', "unit[M305]", "also names M-305"),
        ('[[facility]]\nid = "X"\naliases = ["regional"]', "facility[RMC]", "also names X"),
        ('timezone = "America/Los Angeles"', "timezone", '"America/Los_Angeles"?'),
        ('timezone = "America"', "timezone", "not a time zone"),
        ('phone_region = "USA"', "phone_region", '"US"'),
        ('[http]\npublic_url = "mci.example.org"', "http.public_url", "https://"),
        ('[http]\npublic_url = "https://a.example:x"', "http.public_url", "https://"),
        ('[http]\npublic_url = "https://a.example/?b"', "http.public_url", "Remove that part"),
        ('[http]\npublic_url = "https://a.example/twilio/sms/"', "http.public_url", "before that"),
        ('[telegram]\napi_url = "ftp://a.example"', "telegram.api_url", "https://"),
        ('database = "gateway.db"', "database", "sqlite:///gateway.db"),
        ('database = "sqlite://gateway.db"', "database", "three slashes"),
        ('database = "sqlite:///:memory:"', "database", "must name a file"),
        ('templates = "words"', "templates", "no folder"),
        ("timezone = UTC", "line 3", 'key = "text"'),
        ("timezone = “UTC”", "line 3", "curly quotes"),
        ('templates = "C:\\mci\\words"', "line 3", "/ in place of \\"),
        (TWILIO + "voice = False", "line 5", "lower case"),
        ('plan = "nps"', "line 3", "each key once"),
    ],
)
def test_a_mistake_is_refused_with_the_file_the_key_and_the_mend(county, lines, key, mend):
    refusal = county.refusal(lines)
    assert refusal.startswith(f"{county.file}: ")
    assert key in refusal
    assert mend in refusal
    assert "\n" not in refusal


def test_what_a_site_cannot_do_without_is_asked_for(county):
    assert "needs a [[facility]] table" in county.refusal(tables="")
    assert "at least one" in county.refusal("facility = []", tables="")
    assert "no hospital" in county.refusal(tables='[[facility]]\nid = "F"\nkind = "field_site"')
    assert "roster: there is no file" in county.refusal(top='plan = "nps"\nroster = "x.csv"\n')


def test_a_misspelled_plan_is_the_site_files_mistake(county):
    refusal = county.refusal(top='plan = "skagitt"\nroster = "roster.csv"\n')
    assert refusal.startswith(f"{county.file}: plan: ")
    assert refusal.endswith('Did you mean "skagit"?')


def test_several_mistakes_are_told_together(county):
    assert len(county.refusal('timezone = "Mars"\nphone_region = "XX"').splitlines()) == 2


@pytest.mark.parametrize(
    "lines",
    [
        'database = "mysql://mci:hunter2@db/mci"',
        'database = "postgresql://mci:hunter2@db:port/mci"',
        'database = "postgresql://mci:hunter2@x@db/mci"',
        'database = "postgresql//mci:hunter2@db/mci"',
        'database = ["postgresql://mci:hunter2@db/mci"]',
        "database = postgresql://mci:hunter2@db/mci",
        'databse = "postgresql://mci:hunter2@db/mci"',
        '[kannel]\nurl = "mci:hunter2@localhost"',
        TWILIO + 'auth_token = "hunter2"',
    ],
)
def test_a_refusal_never_shows_a_password(county, lines):
    assert "hunter2" not in county.refusal(lines)


def test_a_secret_in_the_file_is_sent_to_the_environment(county):
    assert "environment" in county.refusal('[telegram]\nbot_token = "x"')


def test_a_file_that_cannot_be_read_is_named(county):
    with pytest.raises(SetupError, match=r"gateway\.toml: there is no such file.*--config"):
        load_site(county.file)
    with pytest.raises(SetupError, match=r"is a folder\. Give --config .*gateway\.toml"):
        load_site(county.folder)
    county.file.write_bytes('plan = "nps"\n# San José'.encode("cp1252"))
    with pytest.raises(SetupError, match="line 2 is not UTF-8"):
        load_site(county.file)
