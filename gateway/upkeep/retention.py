"""Purges what is older than `retention_days`, once a day, at a time when nobody is working."""

import asyncio
from datetime import datetime, timedelta

import structlog
from sqlalchemy import Connection

from gateway.service.gateway import Gateway
from gateway.site.urls import sqlite_file
from gateway.store import memory, purge

LOOK_SECONDS = 600
BUSY_SECONDS = 3
EVERY = timedelta(days=1)
QUIET = timedelta(hours=1)  # a purge holds up the database, so it waits for this long a lull

_OWNER = "gateway.retention"


class Retention:
    def __init__(self, gateway: Gateway, database: str) -> None:
        self._gateway = gateway
        self._db = gateway.db
        self._file = sqlite_file(database)
        self._swept_at: datetime | None = None
        self._followed: str | None = None  # the latest purge, by any gateway, that memory reflects

    async def run(self) -> None:
        while True:
            finished = await self.look()
            await asyncio.sleep(LOOK_SECONDS if finished else BUSY_SECONDS)

    async def look(self) -> bool:
        """False while purged text is still in a file that was too busy to scrub."""
        days, now = self._gateway.site.settings.retention_days, self._gateway.clock.now()
        world = await self._gateway.settled_world()
        if days is None or any(now - each.active_at < QUIET for each in world.open_incidents):
            return True
        if self._swept_at is None or now - self._swept_at >= EVERY:
            await self._purge(now - timedelta(days=days))
            self._swept_at = now
        # Both steps go by a mark in the database, so a crash or a busy file only delays them.
        marks = await self._db.run(memory.recall_all, _OWNER)
        purged = marks.get("purged")
        if purged != self._followed:
            await self._gateway.forget_purged()
            self._followed = purged
        if self._file is None or purged == marks.get("scrubbed"):
            return True
        if scrubbed := await asyncio.to_thread(purge.scrub, self._file):
            await self._db.run(memory.remember, _OWNER, "scrubbed", purged)
        return scrubbed

    async def _purge(self, before: datetime) -> None:
        due = await self._db.read(purge.incidents_due, before)
        for incident in due:  # one to a transaction, so that years of them cannot time out
            await self._db.run(_delete, incident, before)
        if await self._db.run(_sweep, before) or due:
            structlog.get_logger().info("purged", before=before.isoformat(), incidents=due)


def _delete(connection: Connection, incident: int, before: datetime) -> None:
    purge.delete_incident(connection, incident)
    purge.sweep(connection, before)
    memory.remember(connection, _OWNER, "purged", f"{before} {incident}")


def _sweep(connection: Connection, before: datetime) -> int:
    if rows := purge.sweep(connection, before):
        memory.remember(connection, _OWNER, "purged", str(before))
    return rows
