"""Passes each message of the inbox to the rules, once and in order, and stores what it causes.

The rules change the world as they go. So whenever their outcome is not stored, that world is
thrown away, and another is built from the log.
"""

import asyncio
import time
from collections.abc import Callable, Sequence
from datetime import datetime

from sqlalchemy import Connection

from gateway.channels.base import Unavailable
from gateway.clock import Clock
from gateway.faults import Report
from gateway.incident.outcome import Outcome
from gateway.incident.world import World
from gateway.service.batch import Batch
from gateway.service.rulebook import RandBelow, Rulebook
from gateway.site.site import Site
from gateway.store import events, inbox
from gateway.store.bells import CHANGES
from gateway.store.database import Database, Rejected

LARGEST_BATCH = 200
LONGEST_BATCH_SECONDS = 0.25  # a red at the head of a batch waits for the rest of it
YIELD_SECONDS = 0.02  # webhooks and sends get the loop at least this often
MOST_TO_CATCH_UP = 5000  # records in one turn

Handled = tuple[inbox.Pending, Outcome | None]  # None where the rules failed on it


class Engine:
    def __init__(
        self,
        db: Database,
        clock: Clock,
        rules: Rulebook,
        site: Callable[[], Site],
        randbelow: RandBelow,
        report: Report,
    ) -> None:
        self._db = db
        self._clock = clock
        self._rules = rules
        self._site = site
        self._randbelow = randbelow
        self._report = report
        self._world: World | None = None
        self._changing = asyncio.Lock()
        self._suspects = 0  # so many messages go one at a time, to find the one that is rejected
        self._rejected: int | None = None  # the message whose outcome the database will not take

    @property
    def world(self) -> World:
        if self._world is None:
            raise Unavailable("the state is being rebuilt from the log")
        return self._world

    async def settled_world(self) -> World:
        async with self._changing:
            return await self._built_world()

    async def rebuild(self) -> None:
        async with self._changing:
            self._world = None
            await self._built_world()

    async def step(self) -> float | None:
        """Handle one batch. Return the seconds until there is more to do, if that is known."""
        async with self._changing:
            world = await self._built_world()
            seq, batch = world.seq, Batch()
            try:
                wait = await self._take_turn(world, batch)
            except BaseException as error:
                if batch.results or world.seq != seq:
                    self._world = None
                if not isinstance(error, Rejected) or not batch.results:
                    raise
                self._report("storing an outcome", error)
                self._suspects = len(batch.results)
                self._rejected = batch.results[0]["row"] if len(batch.results) == 1 else None
                return 0
        if batch.results:
            self._db.bells.ring(*batch.bells())
        elif world.seq != seq:
            self._db.bells[CHANGES].ring()
        return wait

    async def _take_turn(self, world: World, batch: Batch) -> float | None:
        most = 1 if self._suspects else LARGEST_BATCH
        async with self._db.turn() as turn:
            missed, pending, due = await turn.run(_look, world.seq, self._clock.now(), most)
            for record in events.records(missed):
                world.apply(record)
            if len(missed) == MOST_TO_CATCH_UP:
                return 0
            if not pending:
                return (due - self._clock.now()).total_seconds() if due else None
            now = self._clock.now()  # one for the batch, since it is stored at one moment
            self._encode(await self._handle_all(world, pending, now), now, batch)
            await turn.run(batch.store)
        self._suspects = max(self._suspects - 1, 0)
        self._rejected = None
        return 0

    async def _handle_all(
        self, world: World, pending: Sequence[inbox.Pending], now: datetime
    ) -> list[Handled]:
        handled: list[Handled] = []
        began = yielded = time.perf_counter()
        for message in pending:
            outcome = self._handle(world, message, now)
            handled.append((message, outcome))
            if outcome is None or (tick := time.perf_counter()) - began > LONGEST_BATCH_SECONDS:
                break
            if tick - yielded > YIELD_SECONDS:
                await asyncio.sleep(0)
                yielded = time.perf_counter()
        return handled

    def _handle(self, world: World, pending: inbox.Pending, now: datetime) -> Outcome | None:
        if pending.id == self._rejected:
            return None
        handler = self._rules.set_aside if pending.raised else self._rules.handle
        try:
            return handler(world, self._site(), pending.message(), now, self._randbelow)
        except Exception as error:
            self._give_up(pending, error)
            return None

    def _encode(self, handled: Sequence[Handled], now: datetime, batch: Batch) -> None:
        """In a pass of its own, which the processor's caches make a tenth quicker."""
        for message, outcome in handled:
            if outcome is None:
                batch.add_failure(message)
                return
            try:
                batch.add(message, outcome, now)
            except Exception as error:
                self._give_up(message, error)
                batch.add_failure(message)
                return

    def _give_up(self, message: inbox.Pending, error: Exception) -> None:
        self._report(f"handling message {message.id}", error)
        self._world = None

    async def _built_world(self) -> World:
        if self._world is None:
            stored, last = await self._db.read(_current_log)
            self._world = await asyncio.to_thread(fold, stored, last)
            self._db.bells[CHANGES].ring()
        return self._world


def fold(stored: Sequence[events.Stored], last: int) -> World:
    world = World.fold(events.records(stored))
    world.seq = last
    return world


def _current_log(connection: Connection) -> tuple[Sequence[events.Stored], int]:
    return events.current(connection), events.last_seq(connection)


def _look(
    connection: Connection, seq: int, now: datetime, most: int
) -> tuple[Sequence[events.Stored], list[inbox.Pending], datetime | None]:
    missed = events.after(connection, seq, MOST_TO_CATCH_UP)
    pending = inbox.pending(connection, now, most)
    return missed, pending, None if pending else inbox.next_timer(connection)
