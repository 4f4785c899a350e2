"""Finds an incident by the number in a request, whether it is in memory or only in the log."""

from collections.abc import Callable
from typing import Generic, TypeVar

from gateway.incident.state import Incident
from gateway.service.gateway import Gateway

T = TypeVar("T")

_MOST_DIGITS = 18  # any more may not fit the database's integers


def as_number(text: str) -> int:
    """0, which is the number of nothing, if the text is none."""
    return int(text) if text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS else 0


class Archive(Generic[T]):
    """An archived incident never changes, so what is made of one is kept until a purge."""

    def __init__(
        self, gateway: Gateway, make: Callable[[Incident], T], most: int | None = None
    ) -> None:
        self._gateway, self._make, self._most = gateway, make, most
        self._kept: dict[int, T] = {}
        gateway.after_purge.append(self._kept.clear)

    async def get(self, number: int) -> T | None:
        if number in self._kept:
            return self._kept[number]
        if (incident := await self._gateway.incident(number)) is None:
            return None
        if current := (await self._gateway.settled_world()).incidents.get(number):
            return self._make(current)
        if self._most and len(self._kept) >= self._most:
            del self._kept[next(iter(self._kept))]
        return self._kept.setdefault(number, self._make(incident))
