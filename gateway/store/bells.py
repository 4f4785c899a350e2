"""Wakes whoever waits for something in the database to change."""

import asyncio
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress

WORK = "work"  # the engine has a message to handle, or records to catch up on
CHANGES = "changes"  # records, letters, sends or a channel's health
HEALTH = "health"


def letters_for(medium: str) -> str:
    return f"letters:{medium}"


class Bell:
    """Note `rings`, look, then `wait` with what you noted: no ring in between is missed."""

    def __init__(self) -> None:
        self.rings = 0
        self._rung = asyncio.Event()

    def ring(self) -> None:
        self.rings += 1
        self._rung.set()
        self._rung.clear()

    async def wait(self, heard: int, seconds: float | None = None) -> int:
        """Return `rings` once it has passed `heard`, or when the time is up."""
        if self.rings == heard:
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await self._rung.wait()
        return self.rings


class Bells:
    def __init__(self, relay: Callable[[str], None] = lambda name: None) -> None:
        self._bells: dict[str, Bell] = defaultdict(Bell)
        self._relay = relay

    def __getitem__(self, name: str) -> Bell:
        return self._bells[name]

    def ring(self, *names: str) -> None:
        """Ring these here, and in every other gateway on the database."""
        for name in names:
            self[name].ring()
            self._relay(name)

    def ring_all_here(self) -> None:
        for bell in self._bells.values():
            bell.ring()
