"""Decides whose text goes next, and on which channel. Times are the clock's monotonic seconds."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from gateway.addresses import Address, Medium, medium_of
from gateway.channels.base import Fault, SendError
from gateway.delivery.health import Health
from gateway.delivery.outlet import Outlet
from gateway.delivery.queue import Queue, is_urgent
from gateway.delivery.retry import LONGEST_PAUSE, PATIENCE, backoff
from gateway.store.letters import Queued, Retry

# Unless something urgent waits, one text in so many goes to whoever has waited this long.
LONG_WAIT = timedelta(seconds=30)
LONG_WAIT_TURN = 4
SOON = 2  # seconds: a letter that can go by then would be held up by a long text now
STALLED = 2  # seconds: a red that wants an answer waits no longer for the person's last text
LONGEST_URGENT_PAUSE = 4

Moves = list[tuple[Queued, Retry]]


@dataclass(frozen=True)
class Choice:
    letter: Queued
    outlet: Outlet
    rival: Queued | None  # the most urgent letter that waits for someone else on the same line


class Schedule:
    def __init__(self, outlets: Sequence[Outlet], health: Health) -> None:
        self.queue = Queue()
        self._in_flight: dict[Address, list[float]] = {}  # when each of their sends began
        self._outlets = outlets
        self._health = health
        self._failures: Counter[Address] = Counter()
        self._paused_until: dict[tuple[Address, bool], float] = {}  # and whether it is urgent
        self._passed_over = 0

    def busy_for(self, now: float) -> float:
        """Seconds for which the channels work, but every line is spoken for."""
        return max(self._line_free_at() - now, 0) if self._works() else 0

    def _line_free_at(self) -> float:
        return min(each.pace.first_free_line_at() for each in self._outlets)

    def choose(self, now: float, today: datetime) -> Choice | float:
        """The next text, or else when there may be one."""
        heads = self.queue.heads()
        if not heads or not self._outlets:
            return math.inf
        if (free_at := self._line_free_at()) > now:
            return free_at
        soonest, urgent_soon = math.inf, False
        for head in heads:
            at = self._opening(head, now)[0]
            urgent_soon |= is_urgent(head) and at <= now + SOON
            if at <= now:
                letter = head if urgent_soon else self._long_waiting(now, today) or head
                outlet = self._opening(letter, now)[1]
                return Choice(letter, outlet, self._rival(letter, outlet, heads, now))
            soonest = min(soonest, at)
        return soonest

    def _opening(self, letter: Queued, now: float) -> tuple[float, Outlet]:
        open_at, outlet = self._outlet_for(letter, now)
        urgent = is_urgent(letter)
        paced_at = outlet.pace.ready_at(letter.address, urgent)
        rested_at = self._paused_until.get((letter.address, urgent), -math.inf)
        return max(open_at, paced_at, rested_at, self._clear_at(letter)), outlet

    def _clear_at(self, letter: Queued) -> float:
        """One text at a time keeps a person's texts in order. A numbered one can do without."""
        if not (begun := self._in_flight.get(letter.address)):
            return -math.inf
        return begun[-1] + STALLED if is_urgent(letter) and letter.wants_answer else math.inf

    def _outlet_for(self, letter: Queued, now: float) -> tuple[float, Outlet]:
        """The first that works. Only a letter that can afford to fail tries one that is down."""
        for outlet in self._outlets:
            if outlet.up or (outlet.probe_at <= now and not is_urgent(letter)):
                return -math.inf, outlet
        outlet = min(self._outlets, key=lambda each: each.probe_at)
        return outlet.last_resort_at, outlet

    def _long_waiting(self, now: float, today: datetime) -> Queued | None:
        self._passed_over += 1
        if self._passed_over < LONG_WAIT_TURN:
            return None
        self._passed_over = 0
        for letter in self.queue.waiting_since(today - LONG_WAIT):
            if letter.address not in self._in_flight and self._opening(letter, now)[0] <= now:
                return letter
        return None

    def _rival(
        self, letter: Queued, outlet: Outlet, heads: Sequence[Queued], now: float
    ) -> Queued | None:
        line = outlet.pace.line_for(letter.address)
        for head in heads:
            if head.address != letter.address and outlet.pace.line_for(head.address) == line:
                at, its_outlet = self._opening(head, now)
                if its_outlet is outlet and at <= now + SOON:
                    return head
        return None

    def began(self, letters: Sequence[Queued], now: float) -> None:
        self.queue.remove(letters)
        self._in_flight.setdefault(letters[0].address, []).append(now)

    def ended(self, address: Address) -> None:
        self._in_flight[address].pop(0)
        if not self._in_flight[address]:
            del self._in_flight[address]

    def reached(self, address: Address) -> None:
        self._failures.pop(address, None)
        for urgent in (False, True):
            self._paused_until.pop((address, urgent), None)

    def pause(self, address: Address, error: SendError, now: float) -> None:
        """Rest a recipient after a passing fault."""
        if error.fault is not Fault.LINK_DOWN:  # for which the whole channel rests
            self._failures[address] += 1
            for urgent, longest in ((False, LONGEST_PAUSE), (True, LONGEST_URGENT_PAUSE)):
                pause = error.retry_after or backoff(self._failures[address], longest)
                self._paused_until[address, urgent] = now + pause

    def diversions(self, now: float) -> Moves:
        """While no channel works, the letters that have a better way to go."""
        if self._works():
            return []
        may_probe = any(outlet.probe_at <= now for outlet in self._outlets)
        stuck = [
            letter
            for letter in self.queue.with_other_routes()
            if is_urgent(letter) or not may_probe
        ]
        return _moves(stuck, self._health.working_media())

    def diversions_after_fault(self, failed: Sequence[Queued]) -> Moves:
        """Where all its routes are down, a letter tries each in turn, to find the first back."""
        working = self._health.working_media()
        if not self._works():
            return _moves(failed, working) or _moves(failed, set(self._health.media.values()))
        return _moves(failed, working) if self._failures[failed[0].address] >= PATIENCE else []

    def _works(self) -> bool:
        return any(outlet.up for outlet in self._outlets)


def _moves(letters: Sequence[Queued], media: set[Medium]) -> Moves:
    """Each letter to its next route on one of these media, if it has one."""
    moves = []
    for letter in letters:
        routes = letter.routes
        if at := next((n for n in range(1, len(routes)) if medium_of(routes[n]) in media), 0):
            moves.append((letter, Retry(routes[at:] + routes[:at], letter.tries)))
    return moves
