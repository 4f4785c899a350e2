import asyncio
import sqlite3
import stat
from contextlib import closing

import pytest
from typer.testing import CliRunner

from gateway import records
from gateway.cli import app
from gateway.errors import SetupError
from tests.scene import open_scene, write_site


async def export(folder, *arguments, database=None):
    command = ["export", "--config", str(folder / "gateway.toml"), *map(str, arguments)]
    return await asyncio.to_thread(
        CliRunner().invoke, app, command, env={"MCI_DATABASE_URL": database}, catch_exceptions=False
    )


@pytest.fixture
async def folder(tmp_path):
    """Of a site whose gateway has had one patient, and has stopped."""
    async with open_scene(tmp_path, f"sqlite:///{tmp_path / 'gateway.db'}") as scene:
        await scene.under_way()
    return tmp_path


async def test_it_reads_the_newest_incident_beside_a_running_gateway(tmp_path, database_url):
    async with open_scene(tmp_path, database_url) as scene:
        await scene.under_way()
        await scene.other_medic.texts("MCI fire at Elm St")
        await scene.other_medic.texts("RED 0700 F20 burns")
        newest = await export(tmp_path, "triage-list.csv", database=database_url)
        first = await export(tmp_path, "message-log.csv", "--incident", 1, database=database_url)
    assert ("0700" in newest.stdout, "0853" in newest.stdout) == (True, False)
    assert "RED 0853 M45 chest, M305" in first.stdout


async def test_it_neither_waits_for_a_writer_nor_changes_the_database(folder):
    database = folder / "gateway.db"
    before = database.read_bytes()
    with closing(sqlite3.connect(database, isolation_level=None)) as writer:
        writer.execute("BEGIN IMMEDIATE")
        assert "0853" in (await export(folder, "transport-log.csv")).stdout
    assert database.read_bytes() == before


async def test_a_record_is_saved_in_a_folder_under_its_own_name_for_its_owner_alone(folder):
    await export(folder, "logs.xlsx", "--output", folder)
    saved = folder / "incident-1-logs.xlsx"
    assert saved.read_bytes().startswith(b"PK")
    assert stat.S_IMODE(saved.stat().st_mode) == 0o600


async def test_papers_need_no_database_and_a_log_makes_none(tmp_path):
    write_site(tmp_path)
    for name in ("pocket-cards", "blank-logs", "debriefing-form", "good-samaritan-card"):
        assert "Central California EMS" in (await export(tmp_path, f"{name}.html")).stdout
    with pytest.raises(SetupError, match=r"gateway\.db cannot be read"):
        await export(tmp_path, "cap.xml")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["gateway.toml", "roster.csv"]


async def test_without_a_name_it_lists_the_records(tmp_path):
    listed = [line.split()[0] for line in (await export(tmp_path)).stdout.splitlines()]
    assert listed == [each.name for each in records.catalog()]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["transport.csv"], r"transport-log\.csv"),
        (["cap.xml", "--incident", 7], "The only ID is 1"),
        (["cap.xml", "--at", "noon"], "--at: .* Write it like"),
        (["cap.xml", "--at", "2020-01-01T00:00"], "had not begun"),
        (["cap.xml", "--output", "no/such/folder/cap.xml"], "cannot be written"),
        (["cap.xml", "--output", "no-such-folder/"], "There is no folder"),
    ],
)
async def test_a_refusal_says_what_would_work(folder, arguments, said):
    with pytest.raises(SetupError, match=said):
        await export(folder, *arguments)
