import asyncio
import os
import sqlite3
import stat
import subprocess
from contextlib import closing
from pathlib import Path

import asyncpg
import pytest

from gateway.store import backup
from tests.scene import open_scene, write_site
from tests.service.process import MEDIC, NURSE, Process, free_port
from tests.upkeep.commands import run
from tests.waiting import until


def listing(folder):
    return sorted(folder.iterdir())


@pytest.fixture
def backups(tmp_path):
    (tmp_path / "backups").mkdir()
    return tmp_path / "backups"


@pytest.fixture
async def config(tmp_path, sqlite_url):
    async with open_scene(tmp_path, sqlite_url) as scene:
        await scene.medic.texts("RED 0853")
    return tmp_path / "gateway.toml"


async def has_tags(gateway, tags):
    async def has_them():
        return await gateway.tags() == tags

    await until(has_them)


async def test_a_backup_made_while_running_restores_and_twilio_fills_in_the_rest(
    tmp_path, backups, twilio
):
    with Process(tmp_path, twilio) as gateway:
        await gateway.ready()
        await gateway.text(MEDIC, "RED 0853 M45 chest, M305")
        await has_tags(gateway, ["0853"])
        twilio.listed.clear()  # so that this one can only come from the backup
        made = await run("backup", backups, "--config", gateway.config)
        await gateway.text(MEDIC, "GREEN 0854")
        await has_tags(gateway, ["0853", "0854"])
        gateway.kill()

        (file,) = listing(backups)
        assert made.output == f"{file}\n"
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
        for name in ("gateway.db", "gateway.db-wal", "gateway.db-shm"):
            (tmp_path / name).unlink()
        file.rename(tmp_path / "gateway.db")

        gateway.start()
        await gateway.ready()
        await has_tags(gateway, ["0853", "0854"])
        await gateway.text(MEDIC, "RED 0855 F30 head, M310")
        await until(lambda: any("0855" in text for text in twilio.heard(NURSE)))


async def test_a_postgres_dump_restores_into_an_empty_database(
    tmp_path, backups, postgres_url, postgres_server
):
    tools = postgres_server.programs
    async with open_scene(tmp_path, postgres_url) as scene:
        await scene.medic.texts("RED 0853")
        options = (backups / "mci.dump", "--config", tmp_path / "gateway.toml")
        made = await run("backup", *options, MCI_DATABASE_URL=postgres_url, PATH=str(tools))
    assert made.status == 0, made.output
    assert stat.S_IMODE((backups / "mci.dump").stat().st_mode) == 0o600

    connection = await asyncpg.connect(postgres_url)
    await connection.execute("CREATE DATABASE restored")
    await connection.close()
    restored = postgres_url.replace("/postgres?", "/restored?")
    target = restored.partition("&search_path")[0]
    command = [tools / "pg_restore", "--no-owner", "--single-transaction", "--dbname", target]
    await asyncio.to_thread(subprocess.run, [*command, backups / "mci.dump"], check=True)
    async with open_scene(tmp_path, restored) as scene:
        await scene.medic.texts("GREEN 0854")
        assert [patient.tag for patient in scene.incident.patients] == ["0853", "0854"]


async def test_a_failed_dump_says_why_without_the_password(tmp_path, backups, postgres_server):
    url = f"postgresql://mci:hunter2@127.0.0.1:{free_port()}/mci"
    options = ("backup", backups, "--config", write_site(tmp_path))
    failed = await run(*options, MCI_DATABASE_URL=url, PATH=str(postgres_server.programs))
    assert failed.status == 1 and "refused" in failed.output and "hunter2" not in failed.output
    without = await run(*options, MCI_DATABASE_URL=url, PATH=str(backups))
    assert "postgresql-client" in without.output
    assert listing(backups) == []


def test_the_password_is_not_among_the_arguments(monkeypatch):
    calls = []

    def record(command, env, **_):
        calls.append((" ".join(command), env["PGPASSWORD"]))
        return subprocess.CompletedProcess(command, 0)

    monkeypatch.setattr(subprocess, "run", record)
    for url in ("postgresql://mci:a%40b@db/mci", "postgresql://mci@db/mci?password=a%40b"):
        backup.dump_postgres("pg_dump", url, Path("out"))
    assert [(line.split()[-1], key) for line, key in calls] == [
        ("--dbname=postgresql://mci@db/mci", "a@b")
    ] * 2


async def test_a_write_under_way_neither_blocks_a_backup_nor_is_in_it(config, backups):
    with closing(sqlite3.connect(config.with_name("gateway.db"), isolation_level=None)) as writer:
        writer.executescript("BEGIN IMMEDIATE; DELETE FROM events;")
        await run("backup", backups / "copy.db", "--config", config)
    with closing(sqlite3.connect(backups / "copy.db")) as copy:
        assert copy.execute("SELECT 1 FROM events WHERE data LIKE '%0853%'").fetchone()


async def test_a_bad_roster_stops_no_backup(config, backups):
    config.with_name("roster.csv").write_text("name,role\nMedic,juggler")
    assert (await run("backup", backups, "--config", config)).status == 0


async def test_a_backup_never_overwrites_and_names_a_place_it_cannot_write(config, backups):
    live = config.with_name("gateway.db")
    before = live.read_bytes()
    assert "never overwrites" in (await run("backup", live, "--config", config)).output
    assert live.read_bytes() == before
    assert "no folder" in (await run("backup", f"{backups}/new/", "--config", config)).output
    nowhere = backups / "missing" / "copy.db"
    assert f"{nowhere} cannot be" in (await run("backup", nowhere, "--config", config)).output


@pytest.mark.parametrize("size", [None, 0, 20_000])
async def test_a_missing_empty_or_cut_database_leaves_no_file(config, backups, size):
    live = config.with_name("gateway.db")
    live.unlink() if size is None else os.truncate(live, size)
    assert (await run("backup", backups, "--config", config)).status == 1
    assert listing(backups) == []
