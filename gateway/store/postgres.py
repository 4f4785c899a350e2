"""PostgreSQL: several gateways at once, kept in step by its advisory locks."""

import asyncio
import time
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any

import asyncpg
from sqlalchemy import URL, func, select
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine, create_async_engine

from gateway.store.bells import Bells
from gateway.store.database import P, Query, Runner, T, faults_as_unavailable
from gateway.store.postgres_session import (
    DRIVER_FAULTS,
    FROZEN_SECONDS,
    Session,
    lock_key,
    milliseconds,
)

RUN_SECONDS = 8  # long enough to outwait a frozen gateway
READ_SECONDS = 60
LONGEST_GRACE = 120

_IF_FROZEN = "idle_in_transaction_session_timeout"


class _Abrupt(asyncpg.Connection):
    async def close(self, *, timeout: float | None = None) -> None:  # noqa: ASYNC109
        """A polite close waits for the server, and for ever if that has fallen silent."""
        self.terminate()


@dataclass
class _Transaction:
    connection: AsyncConnection
    querying: float = 0  # seconds

    async def run(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        began = time.monotonic()
        try:
            return await self.connection.run_sync(query, *args, **kwargs)
        finally:
            self.querying += time.monotonic() - began


class _Grace:
    """The server takes a slow gateway for a frozen one, and would end the same turn for ever.

    So a gateway that finds that it was slow asks for longer turns, for a while.
    """

    def __init__(self) -> None:
        self._seconds = 0.0
        self._until = 0.0

    @property
    def seconds(self) -> float:
        return self._seconds if time.monotonic() < self._until else 0

    def note(self, thinking: float) -> None:
        if thinking > (FROZEN_SECONDS + self.seconds) / 2:
            self._seconds = min(2 * thinking, LONGEST_GRACE)
            self._until = time.monotonic() + 3 * (RUN_SECONDS + self._seconds)


class Postgres:
    def __init__(self, url: URL, *, serving: bool) -> None:
        self._dsn = url.set(drivername="postgresql").render_as_string(hide_password=False)
        self._writers = self._engine(6, "READ COMMITTED")
        self._readers = self._engine(3, "REPEATABLE READ")
        self._grace = _Grace()
        self._session = Session(self._connect)
        self.bells: Bells = self._session.bells
        if serving:
            self._session.start()

    async def run(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        async with _transaction(self._writers, RUN_SECONDS) as transaction:
            return await transaction.run(query, *args, **kwargs)

    async def read(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        async with _transaction(self._readers, READ_SECONDS) as transaction:
            return await transaction.run(query, *args, **kwargs)

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[Runner]:
        grace = self._grace.seconds
        async with _transaction(self._writers, RUN_SECONDS + grace) as transaction:
            await transaction.connection.execute(_TAKE_TURN)
            if grace:
                longer = func.set_config(_IF_FROZEN, milliseconds(FROZEN_SECONDS + grace), True)
                await transaction.connection.execute(select(longer))
            began = time.monotonic()
            try:
                yield transaction
            finally:
                self._grace.note(thinking=time.monotonic() - began - transaction.querying)

    async def lead(self, duty: str, work: Callable[[], Awaitable[None]]) -> None:
        await self._session.lead(duty, work)

    async def close(self) -> None:
        await self._session.stop()
        await self._readers.dispose()
        await self._writers.dispose()

    def _engine(self, size: int, isolation: str) -> AsyncEngine:
        return create_async_engine(
            "postgresql+asyncpg://",
            async_creator=self._connect,
            pool_size=size,
            max_overflow=0,
            isolation_level=isolation,
            hide_parameters=True,
        )

    async def _connect(self) -> "asyncpg.Connection[Any]":
        settings = {
            "application_name": "mci-gateway",
            "synchronous_commit": "on",
            _IF_FROZEN: milliseconds(FROZEN_SECONDS),  # one that freezes during its turn loses it
        }
        return await asyncpg.connect(
            self._dsn, timeout=3, server_settings=settings, connection_class=_Abrupt
        )


_TAKE_TURN = select(func.pg_advisory_xact_lock(lock_key("turn")))


@asynccontextmanager
async def _transaction(engine: AsyncEngine, seconds: float) -> AsyncIterator[_Transaction]:
    with faults_as_unavailable(SQLAlchemyError, *DRIVER_FAULTS):
        async with asyncio.timeout(seconds), engine.connect() as connection:
            try:
                yield _Transaction(connection)
                await connection.commit()
            except BaseException:
                await connection.invalidate()  # a rollback would wait for a server that is silent
                raise
