"""SQLite: one gateway, one writing thread, and a few threads for slow readers."""

import asyncio
import math
import sqlite3
import threading
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, QueuePool, create_engine, event
from sqlalchemy.exc import SQLAlchemyError

from gateway.channels.base import Unavailable
from gateway.errors import SetupError
from gateway.store.bells import Bells
from gateway.store.database import P, Query, Runner, T, faults_as_unavailable

READERS = 3
OLDEST_VERSION = (3, 35)  # the first with RETURNING

_BUSY = "SQLITE_BUSY"
_SMALLEST_PAGE = 512
_CONNECTION = {
    "check_same_thread": False,
    "isolation_level": None,
    "timeout": 5,
    "cached_statements": 32,  # a bulk insert is a large statement, and each size is another one
}


class Sqlite:
    def __init__(self, file: str | None, *, exclusive: bool) -> None:
        if sqlite3.sqlite_version_info < OLDEST_VERSION:
            raise SetupError(
                f"This Python has SQLite {sqlite3.sqlite_version}, and the gateway needs 3.35 or "
                "later. Use a newer Python, or PostgreSQL."
            )
        path = None if file in (None, "", ":memory:") else Path(str(file)).resolve()
        if path:
            _create_private(path)
        if path and exclusive and path.stat().st_size % _SMALLEST_PAGE:
            raise SetupError(
                f"{path} is no whole SQLite database. Check `database`. If that is right, "
                "the file has been cut short: keep it, and restore the latest backup."
            )
        self.bells = Bells()
        self._lock = _lock(path) if path and exclusive else None
        self._writer = _Threads(path, 1, "BEGIN IMMEDIATE")
        self._readers = _Threads(path, READERS, "BEGIN") if path else self._writer

    async def run(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        return await self._writer.transact(lambda connection: query(connection, *args, **kwargs))

    async def read(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        return await self._readers.transact(lambda connection: query(connection, *args, **kwargs))

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[Runner]:
        yield self  # the lock file has shut out every other gateway

    async def lead(self, duty: str, work: Callable[[], Awaitable[None]]) -> None:
        await work()

    async def close(self) -> None:
        await asyncio.to_thread(self._readers.close)
        await asyncio.to_thread(self._writer.close)
        if self._lock:
            self._lock.close()


class _Threads:
    """Runs each whole transaction in one hop from the event loop."""

    def __init__(self, path: Path | None, count: int, begin: str) -> None:
        self._begin = begin
        self._path, self._file = path, _identity(path)
        self._locked_out_at = -math.inf
        self._connections: dict[int, Connection] = {}  # by thread
        self._pool = ThreadPoolExecutor(count, thread_name_prefix="sqlite")
        self._engine = create_engine(
            URL.create("sqlite", database=str(path) if path else None),
            poolclass=QueuePool,
            pool_size=count,
            hide_parameters=True,
            connect_args=_CONNECTION,
        )
        event.listen(self._engine, "connect", _make_durable)

    async def transact(self, work: Callable[[Connection], T]) -> T:
        loop = asyncio.get_running_loop()
        return await loop.run_in_executor(self._pool, self._attempt, work, time.monotonic())

    def _attempt(self, work: Callable[[Connection], T], asked_at: float) -> T:
        if asked_at < self._locked_out_at:  # else each in the queue would wait its own five seconds
            raise Unavailable(_BUSY)
        if _identity(self._path) != self._file:  # SQLite would write on, to a file that is gone
            raise Unavailable("its file has been deleted or replaced; restart the gateway")
        try:
            return self._transact(work)
        except Unavailable as error:
            if _BUSY in str(error):
                self._locked_out_at = time.monotonic()
            raise

    def _transact(self, work: Callable[[Connection], T]) -> T:
        with faults_as_unavailable(SQLAlchemyError, sqlite3.Error, OverflowError):
            if (thread := threading.get_ident()) not in self._connections:
                self._connections[thread] = self._engine.connect()
            connection = self._connections[thread]
            try:
                with connection.begin():
                    connection.exec_driver_sql(self._begin)
                    return work(connection)
            except BaseException:
                self._connections.pop(thread).close()  # the pool sees that the next one is clean
                raise

    def close(self) -> None:
        self._pool.shutdown()
        for connection in self._connections.values():
            connection.close()
        self._engine.dispose()


def _identity(path: Path | None) -> int | None:
    try:
        return path.stat().st_ino if path else None
    except OSError:
        return None


def _make_durable(connection: sqlite3.Connection, _: object) -> None:
    connection.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;")


def _create_private(path: Path) -> None:
    """SQLite gives its journal files the permissions of the database."""
    try:
        if not path.exists():
            path.touch(mode=0o600)
    except OSError as error:
        raise SetupError(
            f"{path} cannot be created: {error.strerror}. "
            "Set `database` to a file in a folder that this user can write to."
        ) from None


def _lock(database: Path) -> sqlite3.Connection:
    """An open transaction is a file lock that works everywhere, and ends with the process."""
    path = database.with_name(f"{database.name}.lock")
    _create_private(path)
    try:
        lock = sqlite3.connect(path, timeout=0, isolation_level=None)
        lock.executescript("PRAGMA journal_mode=OFF; BEGIN EXCLUSIVE;")
    except sqlite3.Error as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise SetupError(f"{path} cannot be locked: {error}. Check who owns it.") from None
        raise SetupError(
            f"Another gateway is already running on {database}. Stop it first, "
            "or use PostgreSQL to run several."
        ) from None
    return lock
