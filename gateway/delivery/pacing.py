"""Keeps a channel within its carrier's rates. Times are the clock's monotonic seconds."""

import hashlib
import math

from gateway.addresses import Address, is_group
from gateway.channels.base import Limits, Rate

# This share of a recipient's burst is kept for urgent texts, so that routine ones cannot spend it.
RESERVE = 0.4


class Bucket:
    """A token bucket that may run into debt, so that a long text is paid for after it has gone."""

    def __init__(self, rate: Rate) -> None:
        self._rate = rate
        self._full_at = -math.inf

    def ready_at(self, reserve: float = 0) -> float:
        spare = math.ceil((self._rate.burst - 1) * (1 - reserve))
        return self._full_at - min(spare, self._rate.burst - 1) / self._rate.per_second

    def spend(self, cost: float, now: float) -> None:
        self._full_at = max(self._full_at, now) + cost / self._rate.per_second


class Pace:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._lines = {line: Bucket(limits.rate) for line in limits.lines}
        self._recipients: dict[Address, tuple[str, Bucket]] = {}

    def line_for(self, address: Address) -> str:
        return self._recipient(address)[0]

    def first_free_line_at(self) -> float:
        return min(line.ready_at() for line in self._lines.values())

    def ready_at(self, address: Address, urgent: bool) -> float:
        line, recipient = self._recipient(address)
        return max(self._lines[line].ready_at(), recipient.ready_at(0 if urgent else RESERVE))

    def spend(self, address: Address, cost: int, now: float) -> None:
        line, recipient = self._recipient(address)
        self._lines[line].spend(cost, now)
        recipient.spend(1, now)

    def _recipient(self, address: Address) -> tuple[str, Bucket]:
        if address not in self._recipients:
            limits = self._limits
            rate = (is_group(address) and limits.group_rate) or limits.recipient_rate
            self._recipients[address] = _line_for(address, limits.lines), Bucket(rate)
        return self._recipients[address]


def _line_for(address: Address, lines: tuple[str, ...]) -> str:
    """By highest hash, so that adding or reordering numbers moves as few people as it can."""
    return max(lines, key=lambda line: hashlib.sha256(f"{line} {address}".encode()).digest())
