"""Has the running gateway text one person, and watches the database for each leg of the trip."""

import asyncio
import secrets
import time
from collections.abc import AsyncIterator, Callable, Iterator
from dataclasses import dataclass

from gateway.addresses import value_of
from gateway.channels.base import Unavailable
from gateway.channels.twilio import TEXTS
from gateway.clock import SystemClock
from gateway.errors import SetupError
from gateway.incident.rules.senders import link_test
from gateway.names import suggestion
from gateway.site.members import Roster
from gateway.store import link_tests
from gateway.store.connect import open_database
from gateway.store.database import Database
from gateway.store.link_tests import Trace
from gateway.upkeep.findings import Finding, Topic

TEST = Topic("test")
LOOK_SECONDS = 0.25


@dataclass(frozen=True)
class RoundTrip:
    name: str
    seconds: int

    async def run(self, roster: Roster, database: str) -> AsyncIterator[Finding]:
        if (member := roster.called(self.name)) is None:
            mend = suggestion(self.name, (each.name for each in roster))
            yield TEST.error("not_on_roster", name=self.name, mend=mend)
            return
        try:
            db = await open_database(database, serving=False)
            try:
                async for finding in _Trip(db, member.name, self.seconds).follow():
                    yield finding
            finally:
                await db.close()
        except (SetupError, Unavailable) as error:
            yield TEST.error("test_lost_database", fault=error)


class _Trip:
    def __init__(self, db: Database, name: str, seconds: int) -> None:
        self._db, self._name, self._seconds = db, name, seconds
        self._code = str(1000 + secrets.randbelow(9000))
        self._began = time.monotonic()
        self._message = 0

    async def follow(self) -> AsyncIterator[Finding]:
        request = link_test.request(self._name, self._code)
        self._message = await self._db.run(link_tests.begin, request, SystemClock().now())
        try:
            patience = min(self._seconds, link_test.STALE.total_seconds())
            trace = await self._until(lambda it: it.is_handled, patience)
            if trace.is_handled:
                trace = await self._until(lambda it: it.carried or it.is_over, self._seconds)
            if trace.carried:
                about = {"name": self._name, "code": self._code, "seconds": self._seconds}
                yield TEST.ok("test_sent", channel=trace.carried.channel, **about)
                trace = await self._until(lambda it: it.is_over, self._seconds)
        finally:
            await self._db.run(link_tests.end, self._message)
        for finding in self._verdict(trace):
            yield finding

    async def _until(self, has_come: Callable[[Trace], object], seconds: float) -> Trace:
        while True:
            trace = await self._db.read(link_tests.trace, self._message, self._code)
            if has_come(trace) or time.monotonic() - self._began >= seconds:
                return trace
            await asyncio.sleep(LOOK_SECONDS)

    def _verdict(self, trace: Trace) -> Iterator[Finding]:
        name, reply = self._name, trace.reply
        for channel, why in trace.refusals:
            yield TEST.warning("test_refused", channel=channel, why=why)
        if reply is None:
            yield self._failed_leg(trace)
        elif reply.person != name:
            yield TEST.error("test_wrong_sender", name=name, address=value_of(reply.text.sender))
        elif reply.channel == TEXTS and reply.text.sent_at:  # only the message list gives a time
            yield TEST.error("test_by_catch_up")
        else:
            seconds = round(time.monotonic() - self._began)
            yield TEST.ok("test_passed", name=name, channel=reply.channel, seconds=seconds)

    def _failed_leg(self, trace: Trace) -> Finding:
        if not trace.is_handled:
            return TEST.error("test_not_taken")
        if not trace.is_written:
            return TEST.error("test_no_route", name=self._name)
        if (sent := trace.carried) is None:
            return TEST.error("test_not_sent", name=self._name)
        about = {"channel": sent.channel, "delivered": sent.is_delivered}
        return TEST.error("test_no_reply", name=self._name, **about)
