"""Databases that would take the gateway's word and lose it."""

import asyncio
import sqlite3
from contextlib import closing

import asyncpg
import pytest
from sqlalchemy import make_url
from structlog.testing import capture_logs

from gateway.channels.base import Unavailable
from gateway.inbound import Text
from gateway.store import memory, sqlite
from tests.service.toy import MEDIC, Toy
from tests.store.test_database import opened, refusal, sql

NO_ROOM = "CREATE TRIGGER {0}_full BEFORE INSERT ON {0} BEGIN SELECT RAISE(FAIL, 'full'); END"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "gateway.db"


async def test_another_programs_file_is_left_alone(sqlite_url, file):
    with closing(sqlite3.connect(file)) as other:
        other.execute("CREATE TABLE invoices (id)")
        assert "other program's: it has the table invoices" in await refusal(sqlite_url)
        assert other.execute("SELECT name FROM sqlite_master").fetchall() == [("invoices",)]


@pytest.mark.parametrize("lost", [1000, 40_960])
async def test_a_file_that_was_cut_short_is_refused(sqlite_url, file, lost):
    async with opened(sqlite_url):
        pass
    file.write_bytes(file.read_bytes()[:-lost])
    assert "restore the latest backup" in await refusal(sqlite_url)


async def test_an_encoding_that_cannot_hold_every_text_is_refused(postgres_url):
    server = await asyncpg.connect(postgres_url)
    await server.execute("CREATE DATABASE old ENCODING LATIN1 LOCALE 'C' TEMPLATE template0")
    await server.close()
    url = make_url(postgres_url).set(database="old").difference_update_query(["search_path"])
    assert "encoding is LATIN1" in await refusal(url.render_as_string(hide_password=False))


async def test_nothing_is_written_to_a_file_that_has_been_deleted(sqlite_url, file):
    async with opened(sqlite_url) as db:
        file.unlink()
        with pytest.raises(Unavailable, match="deleted"):
            await db.run(memory.remember, "test", "key", "value")


async def test_those_who_queue_for_a_locked_file_share_one_wait(sqlite_url, file, monkeypatch):
    monkeypatch.setitem(sqlite._CONNECTION, "timeout", 0.2)
    async with opened(sqlite_url) as db:
        with closing(sqlite3.connect(file, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            asked = [db.run(memory.recall, "test", "key") for _ in range(3)]
            faults = await asyncio.gather(*asked, return_exceptions=True)
        assert list(map(str, faults)) == ["OperationalError SQLITE_BUSY", *["SQLITE_BUSY"] * 2]
        assert await db.run(memory.recall, "test", "key") is None


async def test_a_database_that_takes_no_writes_is_down_and_logged_until_it_does(sqlite_url):
    async with Toy(sqlite_url) as sim:
        gateway = sim.gateway

        async def set_writes(allowed):
            change = "DROP TRIGGER {0}_full" if allowed else NO_ROOM
            for table in ("inbox", "memory"):
                await gateway.db.run(sql, change.format(table))

        assert await gateway.has_database()
        await set_writes(False)
        with capture_logs() as logged, pytest.raises(Unavailable):
            await gateway.submit("sms", "SM1", Text(sender=MEDIC, body="RED 0853"))
        assert [line["event"] for line in logged] == ["database_unavailable"]
        assert not await gateway.has_database()
        await set_writes(True)
        assert await gateway.has_database()
