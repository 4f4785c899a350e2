"""The rules alone, with no store and no delivery: quick enough for thousands of messages."""

import heapq
import itertools
import json
import random
from datetime import UTC, datetime, timedelta

from gateway.inbound import Message
from gateway.incident import rules
from gateway.incident.world import World


class Desk:
    def __init__(self, site):
        self.site, self.world = site, World()
        self.now = datetime(2026, 3, 14, 21, 0, tzinfo=UTC)
        self.records, self.letters, self.as_written = [], [], []
        self._timers = []
        self._ids = itertools.count(1)
        self._random = random.Random(0)

    def handle(self, signal):
        message = Message(next(self._ids), self.now, signal)
        outcome = rules.handle(self.world, self.site, message, self.now, self._random.randrange)
        self.records += outcome.records
        self.letters += outcome.letters
        self.as_written += [json.dumps(letter.data) for letter in outcome.letters]
        for due, timer in outcome.timers:
            heapq.heappush(self._timers, (due, next(self._ids), timer))
        return outcome

    def wait(self, seconds):
        end = self.now + timedelta(seconds=seconds)
        while self._timers and self._timers[0][0] <= end:
            self.now, _, timer = heapq.heappop(self._timers)
            self.handle(timer)
        self.now = end
