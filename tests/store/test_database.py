import asyncio
import stat
import threading
from contextlib import asynccontextmanager, closing, suppress
from datetime import UTC, datetime

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import inspect, make_url, text

from gateway.channels.base import Unavailable
from gateway.errors import SetupError
from gateway.inbound import ChannelChanged, Text, Timer, Undelivered
from gateway.store import inbox, memory, postgres, postgres_session, schema, tables
from gateway.store.connect import open_database
from gateway.store.intake import Intake
from tests.service.toy import rows

NOW = datetime(2026, 3, 14, tzinfo=UTC)


@asynccontextmanager
async def opened(url, **more):
    db = await open_database(url, **more)
    try:
        yield db
    finally:
        await db.close()


def sql(connection, statement, **values):
    result = connection.execute(text(statement), values)
    return result.scalar() if result.returns_rows else None


def arrival(carrier_id, body="RED 0853"):
    return inbox.row(Text(sender="sms:+15595550101", body=body), NOW, "twilio", carrier_id)


async def refusal(url):
    with pytest.raises(SetupError) as refused:
        await open_database(url)
    return str(refused.value)


async def test_the_migrations_end_where_a_new_database_begins(database_url):
    def shape(connection):
        found = inspect(connection)
        indexes = {
            index["name"]: {name: str(option) for name, option in index["dialect_options"].items()}
            for table in found.get_table_names()
            for index in found.get_indexes(table)
        }
        counted = "SELECT count(*) FROM sqlite_master WHERE sql LIKE '%AUTOINCREMENT%'"
        return (
            compare_metadata(MigrationContext.configure(connection), tables.metadata),
            sql(connection, "SELECT version_num FROM alembic_version"),
            indexes,
            sql(connection, counted) if connection.dialect.name == "sqlite" else None,
        )

    async with opened(database_url) as db:
        new = await db.run(shape)
        await db.run(tables.metadata.drop_all)
        await db.run(sql, "DELETE FROM alembic_version")
    async with opened(database_url) as db:
        assert await db.run(shape) == new
    assert new[:2] == ([], schema.VERSION)


async def test_a_database_from_a_newer_version_is_refused(database_url):
    async with opened(database_url) as db:
        await db.run(sql, "UPDATE alembic_version SET version_num = '9999'")
    assert "newer mci-gateway" in await refusal(database_url)


async def test_a_second_gateway_on_one_file_is_refused_but_a_command_is_not(sqlite_url):
    async with opened(sqlite_url) as db:
        assert "already running" in await refusal(sqlite_url)
        async with opened(sqlite_url, serving=False) as beside:
            await beside.run(memory.remember, "test", "key", "value")
        assert await db.run(memory.recall, "test", "key") == "value"
    async with opened(sqlite_url):
        pass


async def test_sqlite_is_durable_and_its_files_are_private(sqlite_url, tmp_path):
    async with opened(sqlite_url) as db:
        assert await db.run(sql, "PRAGMA journal_mode") == "wal"
        assert await db.run(sql, "PRAGMA synchronous") == 2
        modes = [stat.S_IMODE(file.stat().st_mode) for file in tmp_path.iterdir()]
    assert modes == [0o600] * 4


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("sqlite:///{folder}/absent/gateway.db", "cannot be created"),
        ("sqlite:///{folder}/notes.txt", "no whole SQLite database"),
        ("postgresql://user:hunter2@/name?host={folder}", "cannot be used"),
        ("postgresql://user:hunter2@/name?host={folder}&sslmode=perhaps", "cannot be used"),
        ("mysql://user:hunter2@/name", "not supported"),
        ("hunter2", "cannot be read"),
    ],
)
async def test_a_database_that_cannot_be_opened_is_explained(url, words, tmp_path):
    (tmp_path / "notes.txt").write_text("Not a database. " * 20)
    message = await refusal(url.format(folder=tmp_path))
    assert words in message
    assert "hunter2" not in message


async def test_postgres_without_its_driver_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setattr("gateway.store.connect.find_spec", lambda name: None)
    assert "'.[postgres]'" in await refusal(f"postgresql:///name?host={tmp_path}")


async def test_a_fault_stores_nothing_and_quotes_no_value(database_url):
    def add_twice(connection):
        inbox.add(connection, [arrival("M45 chest")])
        inbox.add(connection, [arrival("M45 chest")])

    async with opened(database_url) as db:
        with pytest.raises(Unavailable) as fault:
            await db.run(add_twice)
        assert await rows(db, tables.inbox) == []
    assert "chest" not in str(fault.value)
    assert fault.value.__suppress_context__


async def test_a_full_disk_refuses_arrivals_until_there_is_room(sqlite_url):
    async with opened(sqlite_url) as db:
        intake, long = Intake(db), arrival("SM1", "x" * 50_000)
        await db.run(sql, "PRAGMA max_page_count = 1")
        with pytest.raises(Unavailable, match="SQLITE_FULL"):
            await intake.add(long)
        await db.run(sql, "PRAGMA max_page_count = 100000")
        assert await intake.add(long) is True


async def test_arrivals_share_commits_and_each_is_new_once(database_url):
    async with opened(database_url) as db:
        intake = Intake(db)
        fresh = await asyncio.gather(*(intake.add(arrival(f"SM{n // 2}")) for n in range(1200)))
        assert fresh == [True, False] * 600
        assert [row.carrier_id for row in await rows(db, tables.inbox)] == [
            f"SM{n}" for n in range(600)
        ]


@pytest.mark.parametrize(
    "signal",
    [
        Text(sender="telegram:7", body="ré\0d 🚑", sent_at=NOW, edited=True),
        Undelivered(address="sms:+15595550101", person="A", reason="busy", notices=((1, 2),)),
        ChannelChanged(channel="aprs", medium="aprs", problem=None),
        Timer(name="ack", incident=1),
    ],
)
def test_a_signal_is_read_back_as_it_was(signal):
    assert inbox.decode(inbox.encode(signal)) == signal


async def test_a_slow_reader_holds_up_no_writer(sqlite_url):
    written = threading.Event()
    async with opened(sqlite_url) as db:
        reading = asyncio.create_task(db.read(lambda connection: written.wait(10)))
        await Intake(db).add(arrival("SM1"))
        written.set()
        assert await reading


async def test_a_frozen_gateway_loses_its_turn_and_what_it_wrote_in_it(postgres_url, monkeypatch):
    monkeypatch.setattr(postgres, "FROZEN_SECONDS", 0.7)
    async with opened(postgres_url) as frozen, opened(postgres_url) as other:
        with pytest.raises(Unavailable):
            async with frozen.turn() as held:
                await held.run(memory.remember, "test", "key", "frozen")
                async with other.turn() as taken:
                    assert await taken.run(memory.recall, "test", "key") is None
        assert await frozen.run(memory.recall, "test", "key") is None


async def test_a_frozen_gateway_loses_its_duties(postgres_url, monkeypatch):
    monkeypatch.setattr(postgres_session, "FROZEN_SECONDS", 0.7)
    monkeypatch.setattr(postgres_session, "HEARTBEAT_SECONDS", 0.05)
    leading, relieved = threading.Event(), threading.Event()

    async def lead(work):
        async with opened(postgres_url) as db:
            await db.lead("poll", work)

    async def freeze():
        leading.set()
        assert relieved.wait(10)  # blocks this gateway's whole loop

    async def relieve():
        relieved.set()

    frozen = asyncio.create_task(asyncio.to_thread(asyncio.run, lead(freeze)))
    assert await asyncio.to_thread(leading.wait, 10)
    await lead(relieve)
    await frozen


@asynccontextmanager
async def through_a_link(url):
    """The URL by way of a proxy, and an event that is set while that lets anything through."""
    url, flowing = make_url(url), asyncio.Event()

    async def carry(reader, writer):
        with closing(writer), suppress(OSError):
            while data := await reader.read(65536):
                await flowing.wait()
                writer.write(data)

    async def connect(reader, writer):
        back, forth = await asyncio.open_unix_connection(f"{url.query['host']}/.s.PGSQL.5432")
        await asyncio.gather(carry(reader, forth), carry(back, writer))

    flowing.set()
    async with await asyncio.start_server(connect, "127.0.0.1", 0) as proxy:
        port = proxy.sockets[0].getsockname()[1]
        near = url.difference_update_query(["host"]).set(host="127.0.0.1", port=port)
        yield near.render_as_string(hide_password=False), flowing
        flowing.set()
        await asyncio.sleep(0.05)  # for the connections to end


@pytest.mark.timeout(20)
async def test_a_server_that_falls_silent_hangs_nothing(postgres_url, monkeypatch):
    async with through_a_link(postgres_url) as (url, flowing), opened(url) as db:
        flowing.clear()
        with monkeypatch.context() as patch, pytest.raises(Unavailable):
            patch.setattr(postgres, "RUN_SECONDS", 0.1)
            await db.run(sql, "SELECT 1")
        flowing.set()
        assert await db.run(sql, "SELECT 1") == 1
        flowing.clear()
