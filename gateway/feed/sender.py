"""Posts the feed to one receiver, in order and at least once.

The stored feed is the queue, and a webhook has only a place in it. The outbox would not do: it
reorders by urgency, bundles, drops what is stale and in the end gives up.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from http import HTTPStatus

import aiohttp
import structlog

from gateway.clock import Clock
from gateway.delivery.retry import backoff
from gateway.feed.receivers import Receiver
from gateway.store import feed
from gateway.store.database import Database

EVENTS_AT_ONCE = 25  # its place is stored after so many, and a crash repeats no more
LONGEST_PAUSE = 60
LONGEST_ASKED_PAUSE = 300


@dataclass(frozen=True)
class Failure:
    problem: str  # never quotes the address, which may hold a token, or the answer
    retry_after: float = 0


def new_session() -> aiohttp.ClientSession:
    return aiohttp.ClientSession(cookie_jar=aiohttp.DummyCookieJar())


class Sender:
    def __init__(
        self, receiver: Receiver, db: Database, clock: Clock, session: aiohttp.ClientSession
    ) -> None:
        self._receiver = receiver
        self._id = receiver.webhook.id
        self._db = db
        self._clock = clock
        self._session = session
        self._failures = 0
        self._not_before = 0.0
        self._seen = 0  # nothing waits up to this ID, so other types are passed over only once

    async def step(self) -> float | None:
        """Send some of what is waiting. Returns the seconds until there is more, if known."""
        if (wait := self._not_before - self._clock.monotonic()) > 0:
            return wait
        waiting, latest = await self._db.read(
            feed.waiting_for, self._id, self._receiver.types, self._seen, EVENTS_AT_ONCE
        )
        self._seen = waiting[0].id - 1 if waiting else latest
        delivered, failure = await self._post_all(waiting)
        if delivered:
            await self._note_success(delivered)
        if failure:
            return await self._note_failure(failure)
        return 0 if len(waiting) == EVENTS_AT_ONCE else None

    async def _post_all(self, waiting: Sequence[feed.Entry]) -> tuple[int | None, Failure | None]:
        delivered = None
        for entry in waiting:
            if failure := await self._post(entry.body):
                return delivered, failure
            delivered = entry.id
        return delivered, None

    async def _post(self, body: str) -> Failure | None:
        webhook = self._receiver.webhook
        try:
            async with self._session.post(
                webhook.url,
                data=body.encode(),
                headers=self._receiver.headers(body, self._clock.now()),
                allow_redirects=False,
                timeout=aiohttp.ClientTimeout(total=webhook.timeout_seconds),
            ) as answer:
                return _refusal(answer)
        except TimeoutError:
            return Failure(f"No answer within {webhook.timeout_seconds:g} seconds.")
        except (aiohttp.ClientError, OSError, ValueError) as error:
            return Failure(_cause(error))

    async def _note_success(self, event_id: int) -> None:
        await self._db.run(feed.note_delivered, self._id, event_id)
        if self._failures:
            structlog.get_logger().info("webhook_health", webhook=self._id, problem=None)
        self._failures = 0

    async def _note_failure(self, failure: Failure) -> float:
        self._failures += 1
        pause = max(backoff(self._failures, LONGEST_PAUSE), failure.retry_after)
        self._not_before = self._clock.monotonic() + pause
        if self._failures == 1:
            log = structlog.get_logger()
            log.warning("webhook_health", webhook=self._id, problem=failure.problem)
        await self._db.run(feed.note_problem, self._id, failure.problem, self._clock.now())
        return pause


def _refusal(answer: aiohttp.ClientResponse) -> Failure | None:
    if HTTPStatus.OK <= answer.status < HTTPStatus.MULTIPLE_CHOICES:
        return None
    problem = f"It answered {answer.status}."
    if "Location" in answer.headers:
        problem += " No redirect is followed: set `url` to the final address."
    asked = answer.headers.get("Retry-After", "")
    return Failure(problem, min(float(asked), LONGEST_ASKED_PAUSE) if asked.isdecimal() else 0)


def _cause(error: Exception) -> str:
    if isinstance(error, aiohttp.ClientSSLError):
        return "TLS failed. Check its certificate, and that it speaks https."
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return "Its host name is not known."
    if isinstance(error, OSError) and error.errno:
        return f"{os.strerror(error.errno)}."
    return f"It gave no HTTP answer ({type(error).__name__})."
