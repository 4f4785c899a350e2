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
        records = await self._next_records()
        self._translator = None  # until what it makes is stored
        public = (record for record in records if record.event.kind not in PRIVATE)
        published = [each for record in public for each in translator.take(record)]
        if is_all := len(records) < RECORDS_AT_ONCE:
            published += translator.finish()
        if published:
            await self._db.run(feed.append, list(map(_row, published)))
            self._db.bells.ring(PUBLISHED)
        self._translator, self._seq = translator, records[-1].seq if records else self._seq
        return None if is_all else 0

    async def _next_records(self) -> list[Record]:
        world = await self._engines() if self._engines else None
        shared = world.records_after(self._seq, RECORDS_AT_ONCE) if world else None
        if shared is not None:
            return shared
        return list(events.records(await self._db.read(events.after, self._seq, RECORDS_AT_ONCE)))

    async def _resume(self) -> Translator:
        last_id, self._seq, stored = await self._db.read(feed.published_so_far, PRIVATE)
        return Translator(await asyncio.to_thread(_fold, stored), last_id)


def _fold(stored: Sequence[events.Stored]) -> World:
    world = World()
    for record in events.records(stored):
        world.apply(record)
    return world


def _row(published: Published) -> dict[str, object]:
    event = published.event
    return {
        "id": event.id,
        "seq": published.seq,
        "type": event.type,
        "incident": event.data.incident and event.data.incident.id,
        "body": event.model_dump_json(),
    }
