"""A clock that moves only when it is told to."""

import math
from datetime import UTC, datetime, timedelta


class SimulatedClock:
    def __init__(self, start: datetime) -> None:
        self._start = self._now = start.astimezone(UTC)

    def now(self) -> datetime:
        return self._now

    def monotonic(self) -> float:
        return (self._now - self._start).total_seconds()

    def advance(self, seconds: float) -> None:
        """Rounds up to a microsecond, so that whatever was waited for is then due."""
        if seconds > 0:
            self._now += timedelta(microseconds=max(math.ceil(round(seconds * 1e6, 3)), 1))
