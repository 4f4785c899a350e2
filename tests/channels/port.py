"""A gateway, as far as a channel can tell, that records all it is told."""

import asyncio
import contextlib

from gateway.channels.base import CallScript, Unavailable
from gateway.inbound import Text


@contextlib.asynccontextmanager
async def listening(channel):
    """Run the channel's `listen`, and raise whatever it died of."""
    task = asyncio.create_task(channel.listen())
    try:
        yield task
    finally:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task


class RecordingPort:
    def __init__(self):
        self.available = True  # set it to False, and every coroutine raises Unavailable
        self.offered = []  # the carrier ID of each call of `accept`, whatever came of it
        self.stored = {}  # carrier ID -> signal
        self.progressed = []  # (outbound ID, Progress)
        self.failures = []  # (outbound ID, SendError)
        self.memory = {}
        self.problems = []  # each word on health, None included
        self.script = CallScript(details="Details.", prompt=None, accept=None, goodbye="Goodbye.")
        self._committing = asyncio.Event()
        self._committing.set()

    @property
    def signals(self):
        return list(self.stored.values())

    @property
    def bodies(self):
        return [signal.body for signal in self.signals if isinstance(signal, Text)]

    @property
    def problem(self):
        return self.problems[-1] if self.problems else None

    @property
    def healthy(self):
        """Whether the channel's last word was that its link works."""
        return self.problems[-1:] == [None]

    @contextlib.contextmanager
    def slow_commit(self):
        """`accept` neither stores nor returns until the block ends."""
        self._committing.clear()
        try:
            yield
        finally:
            self._committing.set()

    async def accept(self, carrier_id, signal):
        self.offered.append(carrier_id)
        await self._committing.wait()
        self._reach_database()
        new = carrier_id not in self.stored
        self.stored.setdefault(carrier_id, signal)
        return new

    async def progress(self, outbound_id, progress):
        self._reach_database()
        self.progressed.append((outbound_id, progress))

    async def failed(self, outbound_id, error):
        self._reach_database()
        self.failures.append((outbound_id, error))

    async def recall(self, key):
        self._reach_database()
        return self.memory.get(key)

    async def remember(self, key, value):
        self._reach_database()
        self.memory[key] = value

    async def call_script(self, callee):
        self._reach_database()
        return self.script

    def health(self, problem):
        self.problems.append(problem)

    def _reach_database(self):
        if not self.available:
            raise Unavailable
