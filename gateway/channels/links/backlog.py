"""What a radio has told us and the database has yet to take. The air cannot be asked again."""

import asyncio
import contextlib
from collections import deque
from collections.abc import Awaitable, Callable

import structlog

from gateway import faults
from gateway.channels.base import Unavailable

RETRY_SECONDS = 0.5
CLOSING_SECONDS = 2

Job = Callable[[], Awaitable[object]]

log = structlog.get_logger()


class Backlog:
    """Runs jobs in order, each until the database takes it, whatever becomes of the link."""

    def __init__(self, channel: str) -> None:
        self._channel = channel
        self._jobs: deque[Job] = deque()
        self._worker: asyncio.Task[None] | None = None

    def add(self, job: Job) -> None:
        self._jobs.append(job)
        if not self._worker or self._worker.done():
            self._worker = asyncio.create_task(self._work())

    async def close(self) -> None:
        if self._worker and not self._worker.done():
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(CLOSING_SECONDS):
                    await self._worker
        if self._jobs:
            log.error("backlog_abandoned", channel=self._channel, jobs=len(self._jobs))

    async def _work(self) -> None:
        while self._jobs:
            try:
                await self._jobs[0]()
            except Unavailable:
                await asyncio.sleep(RETRY_SECONDS)
                continue
            except Exception as error:
                # One that can never be stored must not hold up those behind it.
                faults.report(f"storing what {self._channel} heard", error)
            self._jobs.popleft()
