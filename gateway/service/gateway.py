"""The gateway's parts, wired together. `serve` and the simulation each drive them in their way."""

import asyncio
import math
import secrets
from collections.abc import Callable, Sequence

from gateway import faults
from gateway.addresses import Medium
from gateway.channels.base import Channel, Port, Unavailable
from gateway.clock import Clock, SystemClock
from gateway.delivery.board import BoardChannel
from gateway.delivery.health import Health
from gateway.delivery.lane import Lane, Post
from gateway.inbound import Signal
from gateway.incident.state import Incident
from gateway.incident.world import World
from gateway.service.engine import Engine
from gateway.service.ports import ChannelPort
from gateway.service.rulebook import STANDARD, RandBelow, Rulebook
from gateway.site.site import Site
from gateway.store import events, inbox, memory
from gateway.store.bells import CHANGES
from gateway.store.database import Database
from gateway.store.intake import Intake
from gateway.wording import Wording

WRITE_TEST_SECONDS = 10

Connect = Callable[[Callable[[str], Port]], Sequence[Channel]]


class Gateway:
    def __init__(
        self,
        site: Site,
        db: Database,
        wording: Wording,
        connect: Connect,
        *,
        clock: Clock | None = None,
        rules: Rulebook | None = None,
        randbelow: RandBelow = secrets.randbelow,
        report: faults.Report = faults.report,
    ) -> None:
        """`connect` makes the channels, those of one medium in order of preference."""
        self.site = site  # replaced when the roster changes
        self.roster_problem: str | None = None  # why its latest edit is not in use
        self.db = db
        self.wording = wording
        self.clock = clock or SystemClock()
        self.rules = rules or STANDARD
        self.report = report
        self.changes = db.bells[CHANGES]  # rings when records, the outbox or health have changed
        self.after_purge: list[Callable[[], None]] = []  # each drops copies of old incidents
        self.health = Health(db, self.clock)
        self.intake = Intake(db)
        self.engine = Engine(db, self.clock, self.rules, lambda: self.site, randbelow, report)
        self._wrote_at = -math.inf
        self._folding = asyncio.Lock()  # one at a time bounds memory, and spares the engine
        self.channels = connect(lambda name: ChannelPort(self, name))
        self._outlets: list[Channel] = [*self.channels, BoardChannel()]
        self.health.watch(self._outlets)

    @property
    def world(self) -> World:
        """As of now, which may be a moment ahead of the log. `Unavailable` during a rebuild."""
        return self.engine.world

    async def settled_world(self) -> World:
        """The world with just what is stored. It stays so until the caller's next `await`."""
        return await self.engine.settled_world()

    async def incident(self, incident_id: int) -> Incident | None:
        """Any incident. An archived one is folded again from the log, off the event loop."""
        world = await self.settled_world()
        if incident_id in world.incidents or not 0 < incident_id <= world.last_incident:
            return world.incidents.get(incident_id)
        async with self._folding:
            stored = await self.db.read(events.of_incident, incident_id)
            if len(stored) < 2:  # of one that was purged, only its archiving is left
                return None
            return await asyncio.to_thread(Incident.fold, events.records(stored))

    async def has_database(self) -> bool:
        """A full or read-only one still answers, so now and then it is asked to write."""
        now = self.clock.monotonic()
        try:
            if self.intake.is_refusing or now - self._wrote_at > WRITE_TEST_SECONDS:
                self._wrote_at = -math.inf
                await self.db.run(memory.remember, "gateway", "alive", str(self.clock.now()))
                self._wrote_at = now
            else:
                await self.db.run(events.last_seq)
        except Unavailable:
            return False
        return True

    async def forget_purged(self) -> None:
        await self.engine.rebuild()
        for forget in self.after_purge:
            forget()

    async def submit(self, channel: str, carrier_id: str, signal: Signal) -> bool:
        """Return once it is stored durably; False if the channel has given that ID before."""
        return await self.intake.add(inbox.row(signal, self.clock.now(), channel, carrier_id))

    def new_lane(self, medium: Medium) -> Lane:
        base_url = self.site.settings.http.base_url
        post = Post(self.db, self.clock, self.wording, self.health, base_url, self.report)
        return Lane(medium, [each for each in self._outlets if each.medium is medium], post)

    async def close(self) -> None:
        for channel in self.channels:
            try:
                await channel.close()
            except Exception as error:
                self.report(f"closing {channel.name}", error)
        await self.intake.finish()
