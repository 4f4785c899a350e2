import re
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

import gateway
from gateway.inbound import Text
from gateway.simulation import Simulation
from gateway.site.load import load_site
from gateway.store.connect import open_database
from gateway.upkeep import gaps
from gateway.upkeep.words import environment
from tests.channels.loopback import PUBLIC_URL
from tests.channels.telegram import carrier as bot
from tests.channels.twilio.carrier import ENVIRONMENT, NUMBER, TOKEN
from tests.service.process import API_TOKEN, free_port
from tests.upkeep.commands import run

ROSTER = """name,role,phone,telegram,aprs,facility,order,office
Medic,field,,7001,,,,
Nurse,hospital,,7011,,RMC,1,
Supervisor,hospital,,7012,,RMC,2,
South nurse,hospital,,7013,,SAMC,1,
South supervisor,hospital,,7014,,SAMC,2,
Dispatch,dispatch,559-555-0121,7021,,,1,
Second dispatch,dispatch,,7022,,,2,
"""
SITE = """plan = "ccemsa"
roster = "roster.csv"
timezone = "UTC"
control = ["RMC", "SAMC"]
facility = [{{id = "RMC"}}, {{id = "SAMC"}}]
http = {{public_url = "{public_url}"}}
twilio = {{number = "{number}", api_url = "{twilio}"}}
telegram = {{api_url = "{telegram}"}}
"""


class County:
    """In order, but for dispatch's made-up number."""

    def __init__(self, folder, twilio, telegram):
        self.folder, self.twilio, self.telegram = folder, twilio, telegram
        self.config, self.roster = folder / "gateway.toml", folder / "roster.csv"
        self.secrets = ENVIRONMENT | bot.ENVIRONMENT | {"MCI_API_TOKEN": API_TOKEN}
        urls = {"public_url": PUBLIC_URL, "twilio": twilio.url, "telegram": telegram.url}
        self.config.write_text(SITE.format(number=NUMBER, **urls))
        self.roster.write_text(ROSTER)

    def edit(self, old, new):
        (file,) = [each for each in (self.config, self.roster) if re.search(old, each.read_text())]
        file.write_text(re.sub(old, new, file.read_text()))

    def override(self, name, source):
        (self.folder / "own" / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / "own" / name).write_text(source)

    async def check(self, **secrets):
        return await run("check", "--config", self.config, **self.secrets | secrets)


@pytest.fixture
async def county(tmp_path, twilio):
    async with bot.Telegram() as telegram:
        yield County(tmp_path, twilio, telegram)


async def test_a_sound_site_passes_and_nothing_is_sent_or_made(county):
    checked = await county.check()
    topics = [line.split()[1] for line in checked.lines("ok")]
    assert topics == ["settings", "roster", "templates", "database", "twilio", "telegram"]
    assert (checked.status, checked.output.splitlines()[-1]) == (0, "No errors, 1 warning.")
    assert not county.twilio.sent and not county.telegram.sent
    assert sorted(county.folder.iterdir()) == [county.config, county.roster]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("South .*\n", "", ("Nobody at SAMC", "hospital control", "role hospital")),
        (",70(1[34]),,", r",,N0CALL-\1,", ("Nobody at SAMC",)),
        ("control = .*\n", "", ("has no backup", "second hospital")),
        ("timezone", 'zone = [{id = "east", control = ["SAMC"]}]\ntimezone', ("zone east",)),
        (".*,dispatch,.*\n", "", ("No dispatcher", "role dispatch")),
        ("Supervisor.*\n", "", ("no second person", "RMC", "order 2")),
        ("Second dispatch.*\n", "", ("no second person", "dispatch")),
        ("0121,7021", "0121,", ("one channel only",)),
        ("7001,", ",N0CALL-7", ("No channel is on for", "Medic")),
        ("Medic,field", "Medic,official", ("tells no office", "Medic")),
        ("Medic,field.*\n", "", ("Nobody is in the field",)),
        ("ccemsa", "saginaw", ('office "ems manager"',)),
        ("timezone.*\n", "", ("No time zone",)),
        ('"UTC"', '"EST"', ("summer time", "America/New_York")),
        ("https://gateway", "http://gateway", ("not encrypted",)),
    ],
)
async def test_a_gap_is_a_warning_with_its_mend(county, old, new, words):
    county.edit(old, new)
    site = load_site(county.config)
    found = [*gaps.in_settings(site), *gaps.in_roster(site)]
    assert any(all(word in each.text for word in words) for each in found), found
    assert {each.grade for each in found} == {"warning"}


@pytest.mark.parametrize(("encoding", "is_guessed"), [("cp1252", True), ("utf-16", False)])
async def test_a_name_whose_spelling_was_guessed_is_shown(county, encoding, is_guessed):
    county.roster.write_text(ROSTER.replace("Medic", "José"), encoding)
    found = [each.text for each in gaps.in_roster(load_site(county.config))]
    assert any("José is a guess" in text for text in found) == is_guessed


@pytest.mark.parametrize(("token", "words"), [("", "is not set"), ("secret", "under 16")])
async def test_a_missing_or_short_api_token_is_a_warning(county, token, words):
    assert (await county.check(MCI_API_TOKEN=token)).has("warning", "MCI_API_TOKEN", words)


async def test_every_fault_is_found_in_one_run_and_no_secret_is_shown(county):
    county.edit("Medic,field", "Medic,juggler")
    county.edit("7012", "twelve")
    more = f"""templates = "own"
database = "sqlite:///missing/gateway.db"
aprs = {{callsign = "N0CALL", port = {free_port()}}}
webhook = [{{id = "cad", url = "http://127.0.0.1/cad"}}]
timezone"""
    county.edit("timezone", more)
    county.override("messages/patients.txt", "{% macro recordd() %}{% endmacro %}")
    county.override("board/wall.html", "{% if %}")
    county.override("forms/log.html", "{{ nonsense }}")
    county.override("mesages/help.txt", "")
    county.twilio.numbers[NUMBER]["sms_url"] = f"{PUBLIC_URL}/twilio/sms"
    checked = await county.check(TELEGRAM_BOT_TOKEN="123456:" + "d" * 35)
    for words in (
        ("roster", "row 2", "juggler"),
        ("roster", "row 4", "twelve"),
        ("settings", "MCI_WEBHOOK_SECRET_CAD"),
        ("templates", "recordd"),
        ("templates", "wall.html"),
        ("templates", "nonsense"),
        ("database", "missing"),
        ("twilio", "does not try again", "#rc="),
        ("telegram", "TELEGRAM_BOT_TOKEN"),
        ("aprs",),
    ):
        assert checked.has("error", *words), checked.output
    assert checked.has("warning", "mesages")
    assert checked.status == 1
    assert not any(secret in checked.output for secret in (TOKEN, API_TOKEN, "d" * 35))


async def test_a_bad_site_file_says_that_the_rest_was_not_checked(county):
    county.edit("timezone", "timezon")
    checked = await county.check()
    assert checked.status == 1
    assert checked.has("error", "timezon") and checked.has("warning", "check again")


async def test_the_database_is_checked_beside_a_running_gateway(county, database_url):
    assert (await county.check(MCI_DATABASE_URL=database_url)).has("ok", "will be set up")
    two_days_ago = datetime.now(UTC) - timedelta(days=2)
    async with Simulation(load_site(county.config), database_url, start=two_days_ago) as sim:
        await sim.send(Text(sender="telegram:7001", body="RED 0853"))
        async with sim.gateway.db.turn():
            checked = await county.check(MCI_DATABASE_URL=database_url)
    assert checked.has("ok", "up to date")
    assert checked.has("warning", "incident 1", "ALL CLEAR")


@pytest.mark.parametrize(
    ("change", "grade", "words"),
    [
        ("DELETE FROM alembic_version", "warning", "older release"),
        ("UPDATE alembic_version SET version_num = 'later'", "error", "newer mci-gateway"),
    ],
)
async def test_another_releases_database_is_named_and_left_alone(county, change, grade, words):
    file = county.folder / "gateway.db"
    await (await open_database(f"sqlite:///{file}")).close()
    with closing(sqlite3.connect(file, isolation_level=None)) as connection:
        connection.execute(change)
    before = file.read_bytes()
    assert (await county.check()).has(grade, words)
    assert file.read_bytes() == before


async def test_a_database_that_is_open_to_others_or_damaged_is_named(county):
    file = county.folder / "gateway.db"
    await (await open_database(f"sqlite:///{file}")).close()
    file.chmod(0o644)
    assert (await county.check()).has("warning", f"chmod 600 {file}")
    whole = file.read_bytes()
    for damaged in (whole[:-4096] + b"\xff" * 4096, b"not a database" * 100):
        file.write_bytes(damaged)
        assert (await county.check()).has("error", "damaged", "restore")


async def test_a_server_that_cannot_be_reached_is_named_without_its_password(county):
    url = f"postgresql://mci:hunter2@127.0.0.1:{free_port()}/mci"
    checked = await county.check(MCI_DATABASE_URL=url)
    assert checked.has("error", "database", "127.0.0.1")
    assert "hunter2" not in checked.output


def test_every_sentence_is_used_and_every_one_used_is_there():
    package = Path(gateway.__file__).parent
    paths = [*package.glob("upkeep/*.py"), *package.glob("cli/*.py")]
    paths.remove(package / "cli" / "demo.py")  # which has words of its own
    source = "".join(path.read_text() for path in paths)
    used = set(re.findall(r'\b(?:say|ok|warning|error)\(\s*"(\w+)"', source))
    macros = vars(environment.get_template("terminal.txt").module)
    assert used == {name for name in macros if name[0] != "_"} - {"few", "count"}
