"""What is wrong with each channel. All gateways share it, and a lasting change enters the inbox."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from enum import StrEnum

import structlog
from sqlalchemy import Connection

from gateway.addresses import Medium
from gateway.channels.base import Channel
from gateway.clock import Clock
from gateway.inbound import ChannelChanged
from gateway.store import inbox, memory
from gateway.store.bells import CHANGES, HEALTH, WORK, letters_for
from gateway.store.database import Database

LASTING_SECONDS = 30

_PROBLEMS = "gateway.problems"
_ANNOUNCED = "gateway.announced"

Problems = Mapping[str, str | None]


class Source(StrEnum):
    """Each is cleared only by word from the same source."""

    LINK = "link"  # the channel's own word
    SEND = "send"  # the carrier refuses texts
    RECEIPT = "receipt"  # it takes them, and fails them later


class Health:
    def __init__(self, db: Database, clock: Clock) -> None:
        self._db = db
        self._clock = clock
        self.media: dict[str, Medium] = {}  # by channel
        self._problems: dict[str, str | None] = {}
        self._unshared: dict[str, str | None] = {}
        self._changed_at: dict[str, float] = {}  # of channels whose change is not yet announced

    def watch(self, channels: Iterable[Channel]) -> None:
        self.media |= {channel.name: channel.medium for channel in channels}

    def problem(self, channel: str) -> str | None:
        return next(filter(None, (self._problems.get(f"{channel}/{s}") for s in Source)), None)

    def working_media(self) -> set[Medium]:
        return {medium for name, medium in self.media.items() if not self.problem(name)}

    def note(self, channel: str, source: Source, problem: str | None) -> None:
        key = f"{channel}/{source}"
        if self._problems.get(key) == problem:
            return
        structlog.get_logger().info("channel_health", channel=channel, problem=problem)
        self._problems[key] = self._unshared[key] = problem
        if source is Source.LINK and problem is None:
            self.note(channel, Source.SEND, None)  # the link is back, so try at once
        self._db.bells[HEALTH].ring()
        self._wake()

    async def step(self) -> float | None:
        """Share and announce what has changed. Return the seconds until there may be more."""
        sharing = dict(self._unshared)
        shared, announced = await self._db.run(_exchange, sharing)
        self._unshared = dict(self._unshared.items() - sharing.items())
        if sharing:
            self._db.bells.ring(HEALTH)
        if self._problems != (latest := shared | self._unshared):
            self._problems = latest
            self._wake()
        waits = [await self._announce(name, bool(announced.get(name))) for name in self.media]
        return min((wait for wait in waits if wait is not None), default=None)

    async def _announce(self, channel: str, announced_down: bool) -> float | None:
        problem, now = self.problem(channel), self._clock.monotonic()
        if bool(problem) == announced_down:
            self._changed_at.pop(channel, None)
            return None
        if (wait := self._changed_at.setdefault(channel, now) + LASTING_SECONDS - now) > 0:
            return wait
        change = ChannelChanged(channel=channel, medium=self.media[channel].value, problem=problem)
        async with self._db.turn() as turn:
            await turn.run(_announce_once, change, self._clock.now())
        del self._changed_at[channel]
        self._db.bells.ring(WORK)
        return None

    def _wake(self) -> None:
        for name in (CHANGES, *map(letters_for, Medium)):
            self._db.bells[name].ring()


def _exchange(connection: Connection, ours: Problems) -> tuple[dict[str, str | None], Problems]:
    for key, problem in ours.items():
        memory.remember(connection, _PROBLEMS, key, problem)
    return memory.recall_all(connection, _PROBLEMS), memory.recall_all(connection, _ANNOUNCED)


def _announce_once(connection: Connection, change: ChannelChanged, now: datetime) -> None:
    if bool(memory.recall(connection, _ANNOUNCED, change.channel)) != bool(change.problem):
        memory.remember(connection, _ANNOUNCED, change.channel, change.problem)
        inbox.add(connection, [inbox.row(change, now)])
