"""Texts that are on the air, and that the far end has yet to acknowledge."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Hashable
from functools import partial

from gateway.channels.base import Fault, Port, Progress, SendError
from gateway.channels.links.backlog import Backlog

_MEMORY = "awaited"


class Awaited:
    """Each ends as delivered or as failed. One that a restart cuts short fails afterwards."""

    def __init__(self, port: Port, backlog: Backlog) -> None:
        self._port = port
        self._backlog = backlog
        self._waiting: dict[Hashable, tuple[int, asyncio.Task[None]]] = {}
        self._ours: set[int] = set()  # every outbound ID whose end the gateway has yet to store

    def __contains__(self, key: Hashable) -> bool:
        return key in self._waiting

    def resume(self) -> None:
        self._backlog.add(self._fail_orphans)

    def watch(
        self, key: Hashable, outbound_id: int, patience: Callable[[], Awaitable[SendError]]
    ) -> None:
        """`patience` waits, and may repeat the text; it returns why it gave up."""

        async def wait() -> None:
            self.settle(key, await patience())

        self._waiting[key] = outbound_id, asyncio.create_task(wait())
        self._ours.add(outbound_id)
        self._backlog.add(self._save)

    def advance(self, key: Hashable, progress: Progress) -> None:
        """Pass on news that does not end the wait."""
        if key in self._waiting:
            self._backlog.add(partial(self._port.progress, self._waiting[key][0], progress))

    def settle(self, key: Hashable, outcome: Progress | SendError) -> None:
        if key in self._waiting:
            outbound_id, task = self._waiting.pop(key)
            task.cancel()
            self._backlog.add(partial(self._report, outbound_id, outcome))

    def close(self) -> None:
        for _, task in self._waiting.values():
            task.cancel()

    async def _report(self, outbound_id: int, outcome: Progress | SendError) -> None:
        if isinstance(outcome, SendError):
            await self._port.failed(outbound_id, outcome)
        else:
            await self._port.progress(outbound_id, outcome)
        if all(outbound_id != other for other, _ in self._waiting.values()):
            self._ours.discard(outbound_id)
        self._backlog.add(self._save)

    async def _fail_orphans(self) -> None:
        orphans = set(json.loads(await self._port.recall(_MEMORY) or "[]")) - self._ours
        for outbound_id in sorted(orphans):
            error = SendError(Fault.UNKNOWN, "the gateway restarted before it was acknowledged")
            await self._port.failed(outbound_id, error)
        if orphans:
            await self._save()

    async def _save(self) -> None:
        await self._port.remember(_MEMORY, json.dumps(sorted(self._ours)))
