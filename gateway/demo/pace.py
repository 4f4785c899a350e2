"""The trainer's clock, which can hurry or stand still, and a gateway kept in step with it."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import UTC, datetime, timedelta

from gateway.addresses import Medium
from gateway.service.gateway import Gateway
from gateway.service.tasks import Step, drive
from gateway.store.bells import HEALTH, WORK, Bell


class PacedClock:
    """At speed 0 the time of day stands still, but texts are still paced and sent."""

    def __init__(self, real: Callable[[], float] = time.monotonic) -> None:
        self._real = real
        self._speed = 1
        self._set_at, self._now, self._monotonic = real(), datetime.now(UTC), 0.0

    @property
    def haste(self) -> int:
        return max(self._speed, 1)

    def set_speed(self, speed: int) -> None:
        self._now, self._monotonic = self.now(), self.monotonic()
        self._set_at, self._speed = self._real(), speed

    def now(self) -> datetime:
        return self._now + timedelta(seconds=(self._real() - self._set_at) * self._speed)

    def monotonic(self) -> float:
        return self._monotonic + (self._real() - self._set_at) * self.haste


@asynccontextmanager
async def running_at_pace(gateway: Gateway, clock: PacedClock, *more: Step) -> AsyncIterator[None]:
    """The steps that `serve` takes, with each wait as much shorter as the clock is faster."""

    def start(bell: Bell, step: Step) -> asyncio.Task[None]:
        async def hurried() -> float | None:
            wait = await step()
            return wait and wait / clock.haste

        return asyncio.create_task(drive("demo", bell, hurried, gateway.report))

    async with AsyncExitStack() as stack:
        lanes = [gateway.new_lane(medium) for medium in Medium]
        for lane in lanes:
            await lane.start()
            stack.push_async_callback(lane.stop)
        tasks = [
            start(gateway.db.bells[WORK], gateway.engine.step),
            start(gateway.db.bells[HEALTH], gateway.health.step),
            *(start(lane.bell, lane.step) for lane in lanes),
            *(start(gateway.changes, step) for step in more),
        ]
        stack.push_async_callback(asyncio.wait, tasks)
        for task in tasks:
            stack.callback(task.cancel)
        yield
