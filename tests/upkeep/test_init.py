import re
import stat

import pytest

from gateway.plans.load import BUNDLED, plan_path
from gateway.site.load import load_site
from tests.upkeep.commands import run


@pytest.mark.parametrize("plan", BUNDLED)
async def test_a_new_site_loads_as_it_is_and_lacks_only_what_a_county_must_say(tmp_path, plan):
    config = tmp_path / "new folder" / "gateway.toml"
    made = await run("init", config.parent, "--plan", plan)
    assert f"mci-gateway check --config '{config}'" in made.output
    checked = await run("check", "--config", config)
    assert checked.status == 0
    expected = (
        "time zone",
        "No channel",
        "public_url",
        "MCI_API_TOKEN, but is not loaded",
        "555-01xx",
    )
    assert all(map(str.__contains__, checked.lines("warning"), expected))
    assert len(checked.lines("warning")) == len(expected)


@pytest.mark.parametrize("plan", BUNDLED)
async def test_every_setting_that_is_switched_off_works_when_switched_on(tmp_path, plan):
    await run("init", tmp_path, "--plan", plan)
    config = tmp_path / "gateway.toml"
    config.write_text(re.sub(r"(?m)^#(?=\S)", "", config.read_text()))
    settings = load_site(config).settings
    assert all([settings.twilio, settings.telegram, settings.aprs, settings.run_card])
    assert settings.http.public_url and settings.retention_days


async def test_each_site_gets_a_private_token_of_its_own(tmp_path):
    tokens = set()
    for folder in (tmp_path / "a", tmp_path / "b"):
        await run("init", folder, "--plan", "nps")
        tokens |= set(re.findall(r"MCI_API_TOKEN=(\w{64})", (folder / "secrets.env").read_text()))
        assert stat.S_IMODE((folder / "secrets.env").stat().st_mode) == 0o600
    assert len(tokens) == 2


async def test_a_countys_own_plan_is_found_from_the_new_folder(tmp_path, monkeypatch):
    own = 'tell = ["chief, \\"EMS\\""]\n' + plan_path("atab6", tmp_path).read_text()
    (tmp_path / "our plan.toml").write_text(own)
    monkeypatch.chdir(tmp_path)
    await run("init", "sites/north", "--plan", "our plan.toml")
    site = load_site(tmp_path / "sites/north/gateway.toml")
    assert [each.office for each in site.roster.serving("official")] == ['chief, "ems"']


@pytest.mark.parametrize("name", ["gateway.toml", "roster.csv", "secrets.env"])
async def test_nothing_is_written_where_any_file_is_in_the_way(tmp_path, name):
    (tmp_path / name).write_text("ours")
    made = await run("init", tmp_path, "--plan", "nps")
    assert made.status == 1 and name in made.output
    assert [path.read_text() for path in tmp_path.iterdir()] == ["ours"]


@pytest.mark.parametrize(("plan", "words"), [([], "nps, saginaw"), (["--plan", "skagt"], "skagit")])
async def test_a_missing_or_unknown_plan_gets_the_choices(tmp_path, plan, words):
    made = await run("init", tmp_path / "site", *plan)
    assert made.status == 1 and words in made.output
    assert not (tmp_path / "site").exists()


async def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    made = await run("init", tmp_path / "file" / "site", "--plan", "nps")
    assert made.status == 1 and "cannot be written" in made.output
