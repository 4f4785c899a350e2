"""Drives a gateway one step at a time, so that a run is the same every time and takes no time."""

import asyncio
import math
import random
import uuid
from collections.abc import Awaitable, Callable
from datetime import UTC, datetime, timedelta
from typing import Self

from gateway import faults
from gateway.addresses import Address, Medium, medium_of
from gateway.channels.base import Fault, Port
from gateway.delivery.lane import Lane
from gateway.inbound import Signal
from gateway.service.gateway import Gateway
from gateway.service.ports import ChannelPort
from gateway.service.rulebook import Rulebook
from gateway.simulation.clock import SimulatedClock
from gateway.simulation.phones import Phones
from gateway.site.site import Site
from gateway.store import letters
from gateway.store.bells import HEALTH, WORK, Bell
from gateway.store.connect import open_database
from gateway.wording import Wording

START = datetime(2026, 3, 14, 21, 0, tzinfo=UTC)
MOST_STEPS = 10_000  # at one instant; more means that something feeds itself


class _Part:
    """A part of the gateway that has work when its bell has rung, or its time has come."""

    def __init__(self, bell: Bell, step: Callable[[], Awaitable[float | None]]) -> None:
        self.bell, self.step = bell, step
        self.heard = -1
        self.due = math.inf


class Simulation:
    def __init__(
        self,
        site: Site,
        database_url: str = "sqlite://",
        *,
        start: datetime = START,
        segments_per_second: float | None = None,
        strict: bool = True,
        seed: int = 0,
        rules: Rulebook | None = None,
        wording: Wording | None = None,
    ) -> None:
        """Where it is `strict`, an unexpected error in rules or wording is raised to the caller."""
        twilio = site.settings.twilio
        rate = segments_per_second or (twilio.segments_per_second if twilio else 1)
        self.clock = SimulatedClock(start)
        self.phones = Phones(self.clock, rate)
        self.sent = self.phones.sent
        self.errors: list[BaseException] = []
        self._site = site
        self._url = database_url
        self._strict = strict
        self._random = random.Random(seed)
        self._rules = rules
        self._wording = wording or Wording(site)

    async def __aenter__(self) -> Self:
        self._db = await open_database(self._url)
        try:
            await self._start()
        except BaseException:
            await self._db.close()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        for lane in self._lanes:
            await lane.stop()
        await self.gateway.close()
        await self._db.close()

    async def restart(self) -> None:
        """Forget all that is not in the database."""
        self._site = self.gateway.site
        await self.gateway.close()
        await self._start()

    async def send(self, signal: Signal, carrier_id: str | None = None) -> bool:
        """Store a signal, and run all that can happen without time passing."""
        sender = getattr(signal, "sender", None)
        channel = medium_of(sender).value if sender else "simulation"
        is_new = await self.gateway.submit(channel, carrier_id or uuid.uuid4().hex, signal)
        await self.settle()
        return is_new

    async def advance(self, seconds: float) -> None:
        end = self.clock.now() + timedelta(seconds=seconds)
        await self.settle()
        while (left := (end - self.clock.now()).total_seconds()) > 0:
            await self._tick(left)

    async def drain(self, at_most: float = 3600) -> None:
        """Advance until the outbox is empty, or for `at_most` seconds if a fault keeps it full."""
        end = self.clock.monotonic() + at_most
        await self.settle()
        while (left := end - self.clock.monotonic()) > 0 and await self.waiting():
            await self._tick(left)

    async def waiting(self) -> int:
        return await self._db.run(letters.count_waiting)

    def fail(self, address: Address, fault: Fault | None) -> None:
        """Make every send to this address fail so, until that is undone with None."""
        if fault is None:
            self.phones.faults.pop(address, None)
        else:
            self.phones.faults[address] = fault

    def port(self, medium: Medium) -> Port:
        """For speaking as the carrier: receipts, late failures, health and call scripts."""
        return ChannelPort(self.gateway, medium.value)

    async def settle(self) -> None:
        """Run all that can happen without time passing."""
        for _ in range(MOST_STEPS):
            now = self.clock.monotonic()
            part = next((p for p in self._parts if p.heard != p.bell.rings or p.due <= now), None)
            if part is None:
                return
            part.heard = part.bell.rings
            wait = await part.step()
            part.due = math.inf if wait is None else now + wait
            if sending := [task for lane in self._lanes for task in lane.sending]:
                await asyncio.wait(sending)
            if self._strict and self.errors:
                raise self.errors.pop(0)
        raise RuntimeError("The gateway does not come to rest: messages keep causing others.")

    async def _tick(self, at_most: float) -> None:
        wait = min(part.due for part in self._parts) - self.clock.monotonic()
        self.clock.advance(min(wait, at_most))
        await self.settle()

    async def _start(self) -> None:
        self.gateway = gateway = Gateway(
            self._site,
            self._db,
            self._wording,
            lambda port_for: self.phones.channels(self._site.media, port_for),
            clock=self.clock,
            rules=self._rules,
            randbelow=self._random.randrange,
            report=self._report,
        )
        await gateway.health.step()
        self._lanes: list[Lane] = [gateway.new_lane(medium) for medium in Medium]
        for lane in self._lanes:
            await lane.start()
        self._parts = [
            _Part(self._db.bells[WORK], gateway.engine.step),
            _Part(self._db.bells[HEALTH], gateway.health.step),
            *(_Part(lane.bell, lane.step) for lane in self._lanes),
        ]
        await self.settle()

    def _report(self, doing: str, error: BaseException) -> None:
        self.errors.append(error)
        if not self._strict:
            faults.report(doing, error)
