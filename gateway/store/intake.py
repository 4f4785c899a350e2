"""Stores arrivals durably. Those that come during one commit share the next."""

import asyncio

import structlog

from gateway.channels.base import Unavailable
from gateway.store import inbox
from gateway.store.bells import WORK
from gateway.store.database import Database

LARGEST_GROUP = 500
CROWD = 8  # after a group this large more are surely coming, and are given a moment to join
GATHERING_SECONDS = 0.002


class Intake:
    def __init__(self, db: Database) -> None:
        self.is_refusing = False
        self._db = db
        self._waiting: list[tuple[inbox.Row, asyncio.Future[bool]]] = []
        self._crowded = False
        self._storing: asyncio.Task[None] | None = None

    async def add(self, row: inbox.Row) -> bool:
        """Return once the row is stored; False if it had been before."""
        stored: asyncio.Future[bool] = asyncio.get_running_loop().create_future()
        self._waiting.append((row, stored))
        if self._storing is None or self._storing.done():
            self._storing = asyncio.create_task(self._store_all())
        return await stored

    async def finish(self) -> None:
        if self._storing:
            await self._storing

    def _note_refusal(self, error: Exception) -> None:
        if isinstance(error, Unavailable) and not self.is_refusing:
            structlog.get_logger().error("database_unavailable", doing="intake", fault=str(error))
        self.is_refusing = True

    async def _store_all(self) -> None:
        if self._crowded:
            await asyncio.sleep(GATHERING_SECONDS)
        while group := self._waiting[:LARGEST_GROUP]:
            del self._waiting[:LARGEST_GROUP]
            self._crowded = len(group) >= CROWD
            try:
                fresh = await self._db.run(inbox.add_once, [row for row, _ in group])
            except Exception as error:
                self._note_refusal(error)
                for _, stored in group:
                    if not stored.cancelled():
                        stored.set_exception(error)
                continue
            self.is_refusing = False
            for (_, stored), is_new in zip(group, fresh, strict=True):
                if not stored.cancelled():
                    stored.set_result(is_new)
            if any(fresh):
                self._db.bells[WORK].ring()
