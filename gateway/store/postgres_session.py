"""Each gateway's one lasting connection: it carries the bells, and holds the locks of its duties.

The locks end with the connection. The server ends that when a gateway dies or falls silent,
and the gateway gives it up a little sooner when the server falls silent.
"""

import asyncio
import hashlib
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

import asyncpg

from gateway.store.bells import Bell, Bells

DRIVER_FAULTS = (
    asyncpg.PostgresError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
    OSError,
)

HEARTBEAT_SECONDS = 0.5
FROZEN_SECONDS = 5.0

_BELLS = "mci_gateway"
# PostgreSQL has this setting from version 14 on.
_END_IF_SILENT = (
    "SELECT set_config(name, $1, false) FROM pg_settings WHERE name = 'idle_session_timeout'"
)
_RING = "SELECT pg_notify($1, name) FROM unnest($2::text[]) AS name"


def lock_key(name: str) -> int:
    digest = hashlib.sha256(f"mci-gateway {name}".encode()).digest()
    return int.from_bytes(digest[:8], signed=True)


def milliseconds(seconds: float) -> str:
    return str(round(seconds * 1000))


class Session:
    def __init__(self, connect: Callable[[], Awaitable["asyncpg.Connection[Any]"]]) -> None:
        self.bells = Bells(self._relay)
        self._connect = connect
        self._to_ring: set[str] = set()
        self._wanted: dict[str, asyncio.Future[asyncio.Future[None]]] = {}
        self._nudge = Bell()
        self._task: asyncio.Task[None] | None = None

    def start(self) -> None:
        self._task = asyncio.create_task(self._keep_up())

    async def stop(self) -> None:
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])

    async def lead(self, duty: str, work: Callable[[], Awaitable[None]]) -> None:
        while True:
            granted = self._wanted[duty] = asyncio.get_running_loop().create_future()
            self._nudge.ring()
            lost = await granted
            working = asyncio.ensure_future(work())
            try:
                await asyncio.wait([working, lost], return_when=asyncio.FIRST_COMPLETED)
            finally:
                working.cancel()
                await asyncio.wait([working])
            if not working.cancelled():
                return working.result()

    def _relay(self, name: str) -> None:
        self._to_ring.add(name)
        self._nudge.ring()

    async def _keep_up(self) -> None:
        while True:
            with suppress(*DRIVER_FAULTS):
                connection = await self._connect()
                lost = asyncio.get_running_loop().create_future()
                try:
                    await self._serve(connection, lost)
                finally:
                    lost.set_result(None)
                    connection.terminate()
            await asyncio.sleep(HEARTBEAT_SECONDS)

    async def _serve(
        self, connection: "asyncpg.Connection[Any]", lost: asyncio.Future[None]
    ) -> None:
        def heard(_: object, sender: int, channel: str, name: object) -> None:
            if sender != own:
                self.bells[str(name)].ring()

        own = connection.get_server_pid()
        patience = FROZEN_SECONDS - 3 * HEARTBEAT_SECONDS
        async with asyncio.timeout(patience):
            await connection.execute(_END_IF_SILENT, milliseconds(FROZEN_SECONDS))
            await connection.add_listener(_BELLS, heard)
        self.bells.ring_all_here()  # for whatever was missed while there was no connection
        while True:
            nudges = self._nudge.rings
            names, self._to_ring = list(self._to_ring), set()
            async with asyncio.timeout(patience):
                await connection.execute(_RING, _BELLS, names)
                if self._wanted:
                    await self._claim(connection, lost)
            await self._nudge.wait(nudges, HEARTBEAT_SECONDS)

    async def _claim(
        self, connection: "asyncpg.Connection[Any]", lost: asyncio.Future[None]
    ) -> None:
        duties = {lock_key(duty): duty for duty in self._wanted}
        claiming = "SELECT key FROM unnest($1::bigint[]) AS key WHERE pg_try_advisory_lock(key)"
        for (key,) in await connection.fetch(claiming, list(duties)):
            if not (granted := self._wanted.pop(duties[key])).cancelled():
                granted.set_result(lost)
