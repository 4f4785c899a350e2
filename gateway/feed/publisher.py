"""Follows the log, and stores the public events: so a later release cannot change an old one.

It works beside the engine and a moment behind it, so that no text waits for the feed.
"""

import asyncio
from collections.abc import Awaitable, Callable, Sequence

from gateway.feed.translator import PRIVATE, Published, Translator
from gateway.incident.log import Record
from gateway.incident.world import World
from gateway.store import events, feed
from gateway.store.database import Database

PUBLISHED = "published"  # a bell
RECORDS_AT_ONCE = 200  # a step holds the event loop, and a red may be waiting


class Publisher:
    def __init__(self, db: Database, engines: Callable[[], Awaitable[World]] | None = None) -> None:
        """Sharing the records of the engine's world spares decoding and keeping them twice."""
        self._db = db
        self._engines = engines
        self._translator: Translator | None = None
        self._seq = 0

    async def step(self) -> float | None:
        """Publish some of what is new. Returns 0 if there is more."""
        translator = self._translator = self._translator or await self._resume()
        stored = await self._db.read(events.after, self._seq, RECORDS_AT_ONCE)
        records = await self._public(stored)
        self._translator = None  # until what it makes is stored
        published = [each for record in records for each in translator.take(record)]
        if is_all := len(stored) < RECORDS_AT_ONCE:
            published += translator.finish()
        if published:
            await self._db.run(feed.append, list(map(_row, published)))
            self._db.bells.ring(PUBLISHED)
        self._translator, self._seq = translator, stored[-1].seq if stored else self._seq
        return None if is_all else 0

    async def _public(self, stored: Sequence[events.Stored]) -> list[Record]:
        world = await self._engines() if self._engines else World()
        rows = (row for row in stored if row.kind not in PRIVATE)
        return [world.record(row.incident, row.seq) or events.record(row) for row in rows]

    async def _resume(self) -> Translator:
        last_id, self._seq, stored = await self._db.read(feed.published_so_far, PRIVATE)
        return Translator(await asyncio.to_thread(World.fold, events.records(stored)), last_id)


def _row(published: Published) -> dict[str, object]:
    event = published.event
    return {
        "id": event.id,
        "seq": published.seq,
        "type": event.type,
        "incident": event.data.incident and event.data.incident.id,
        "body": event.model_dump_json(),
    }
