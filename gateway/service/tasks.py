"""The background work of a running gateway. None of it ends because of an error."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from functools import partial
from typing import TypeVar

import structlog

from gateway.addresses import Medium
from gateway.channels.base import Channel, Unavailable
from gateway.delivery.health import Source
from gateway.delivery.retry import backoff
from gateway.faults import Report
from gateway.service.gateway import Gateway
from gateway.store.bells import HEALTH, WORK, Bell

POLL_SECONDS = 2  # only for a bell that another gateway died before ringing
LONGEST_PAUSE = 2

T = TypeVar("T")
Work = Callable[[], Awaitable[None]]
Step = Callable[[], Awaitable[float | None]]


@asynccontextmanager
async def running(gateway: Gateway, **more: Work) -> AsyncIterator[None]:
    db, report = gateway.db, gateway.report
    work: dict[str, Work] = {
        "engine": partial(drive, "engine", db.bells[WORK], gateway.engine.step, report),
        "health": partial(drive, "health", db.bells[HEALTH], gateway.health.step, report),
        **more,
    }
    for medium in Medium:
        work[medium] = partial(db.lead, f"medium {medium}", partial(_carry, gateway, medium))
    tasks = [asyncio.create_task(persist(name, each, report)) for name, each in work.items()]
    try:
        yield
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)


async def persist(name: str, work: Callable[[], Awaitable[T]], report: Report) -> T:
    """Do the work again until it succeeds."""
    failures = 0
    while True:
        try:
            return await work()
        except Unavailable as error:
            if not failures:
                structlog.get_logger().error("database_unavailable", doing=name, fault=str(error))
        except Exception as error:
            report(name, error)
        failures += 1
        await asyncio.sleep(backoff(failures, 10 * LONGEST_PAUSE) / 10)


async def drive(name: str, bell: Bell, step: Step, report: Report) -> None:
    """Take a step whenever the bell rings, or the time that the last step named has come."""
    while True:
        heard = bell.rings
        wait = await persist(name, step, report)
        await bell.wait(heard, POLL_SECONDS if wait is None else min(wait, POLL_SECONDS))


async def _carry(gateway: Gateway, medium: Medium) -> None:
    """Sending and listening are one duty, since a radio sends through the link that it holds."""
    async with asyncio.TaskGroup() as group:
        for channel in gateway.channels:
            if channel.medium is medium:
                group.create_task(_listen(gateway, channel))
        await persist(f"lane {medium}", partial(_deliver, gateway, medium), gateway.report)


async def _deliver(gateway: Gateway, medium: Medium) -> None:
    lane = gateway.new_lane(medium)
    await lane.start()
    try:
        await drive(f"lane {medium}", lane.bell, lane.step, gateway.report)
    finally:
        await lane.stop()


async def _listen(gateway: Gateway, channel: Channel) -> None:
    gateway.health.note(channel.name, Source.LINK, None)  # the last listener's word is stale
    await persist(f"listen {channel.name}", channel.listen, gateway.report)
