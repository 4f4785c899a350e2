"""Sends the letters of one medium. One gateway at a time runs each lane."""

import asyncio
import math
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta

import structlog
from prometheus_client import Counter

from gateway.addresses import Medium
from gateway.channels.base import Channel, Fault, Outbound, Progress, SendError, Unavailable
from gateway.clock import Clock
from gateway.delivery import retry
from gateway.delivery.bundling import companions
from gateway.delivery.drafting import HIDDEN, Draft, Words, draft, draft_sign_in
from gateway.delivery.health import Health, Source
from gateway.delivery.outlet import Outlet
from gateway.delivery.schedule import Choice, Moves, Schedule
from gateway.faults import Report
from gateway.outbound import Letter
from gateway.store import letters, links, sends
from gateway.store.bells import CHANGES, WORK, letters_for
from gateway.store.database import Database

STALE_CALL = timedelta(minutes=3)
FETCH_AT_ONCE = 500
SENDS_TO_RECALL = 300  # enough to know what the rates still owe after a restart
STOPPING_SECONDS = 3

ALL_LANES = tuple(map(letters_for, Medium))
SENDS = Counter("mci_sends", "Texts and calls handed to a carrier", ["channel", "outcome"])


@dataclass(frozen=True)
class Post:
    """What all lanes share."""

    db: Database
    clock: Clock
    words: Words
    health: Health
    base_url: str
    report: Report


class Lane:
    def __init__(self, medium: Medium, channels: Sequence[Channel], post: Post) -> None:
        self.medium = medium
        self.bell = post.db.bells[letters_for(medium)]
        self.sending: set[asyncio.Task[None]] = set()
        self._post = post
        self._db = post.db
        self._clock = post.clock
        self._outlets = [Outlet(each, post.health, post.clock, post.report) for each in channels]
        self._schedule = Schedule(self._outlets, post.health)
        self._queue = self._schedule.queue

    async def start(self) -> None:
        """Take over from whoever ran this lane before, debts to the rates included."""
        outlets = {outlet.name: outlet for outlet in self._outlets}
        if not outlets:
            return
        now, today = self._clock.monotonic(), self._clock.now()
        for send in await self._db.run(sends.take_over, list(outlets), SENDS_TO_RECALL):
            ago = max((today - send.at).total_seconds(), 0)
            outlets[send.channel].pace.spend(send.address, send.cost, now - ago)
        for name in outlets:  # the operator may have mended it
            self._post.health.note(name, Source.SEND, None)
            self._post.health.note(name, Source.RECEIPT, None)

    async def stop(self) -> None:
        """Give sends under way a moment, since each one cut short is sent again."""
        try:
            if self.sending:
                await asyncio.wait(self.sending, timeout=STOPPING_SECONDS)
        finally:
            for task in self.sending:
                task.cancel()

    async def step(self) -> float | None:
        """Start every send that may start now. Return the seconds until the next one may."""
        heard = None
        while True:
            if wait := self._schedule.busy_for(self._clock.monotonic()):
                return wait  # and what has been written meanwhile is fetched in one go
            if heard != self.bell.rings:
                heard = self.bell.rings
                await self._fetch()
            deferred_until = self._queue.release(self._clock.now())
            await self._drop_stale_calls()
            await self._divert(self._schedule.diversions(self._clock.monotonic()))
            choice = self._schedule.choose(self._clock.monotonic(), self._clock.now())
            if not isinstance(choice, Choice):
                break
            await self._begin(choice)
        wait = choice - self._clock.monotonic()
        if deferred_until:
            wait = min(wait, (deferred_until - self._clock.now()).total_seconds())
        return None if wait == math.inf else wait

    async def _fetch(self) -> None:
        while True:
            after = self._queue.last_id
            found = await self._db.run(letters.waiting, self.medium, after, FETCH_AT_ONCE)
            for letter in found:
                self._queue.add(letter)
            if len(found) < FETCH_AT_ONCE:
                return

    async def _drop_stale_calls(self) -> None:
        if self.medium is not Medium.VOICE:
            return
        while stale := self._queue.waiting_since(self._clock.now() - STALE_CALL):
            await self._db.run(letters.close, [each.id for each in stale], letters.State.DROPPED)
            self._queue.remove(stale)

    async def _divert(self, moves: Moves) -> None:
        for start in range(0, len(moves), 50):  # the engine needs the turn too
            some = moves[start : start + 50]
            async with self._db.turn() as turn:
                await turn.run(retry.divert, some)
            self._queue.remove(letter for letter, _ in some)
            self._db.bells.ring(*ALL_LANES)

    async def _begin(self, choice: Choice) -> None:
        if (text := await self._draft(choice)) is None:
            return
        outlet, address = choice.outlet, choice.letter.address
        send = sends.Send(
            at=self._clock.now(),
            channel=outlet.name,
            line=outlet.pace.line_for(address),
            address=address,
            text=text.on_record,
            cost=outlet.limits.cost(text.text),
            complete=not text.rest,
        )
        begun = await self._db.run(sends.begin, send, [each.id for each in text.letters])
        if isinstance(begun, set):
            self._queue.remove(each for each in text.letters if each.id in begun)
            return
        outlet.pace.spend(address, send.cost, self._clock.monotonic())
        if not outlet.up:
            outlet.rest()
        self._schedule.began(text.letters, self._clock.monotonic())
        task = asyncio.create_task(self._send(outlet, text, text.outbound(begun, send.line)))
        self.sending.add(task)
        task.add_done_callback(self.sending.discard)

    async def _draft(self, choice: Choice) -> Draft | None:
        """None where the queue has changed instead, and the choice must be made again."""
        first = choice.letter
        others = companions(first, self._queue.for_address(first.address))
        contents = await self._db.run(letters.contents, [each.id for each in (first, *others)])
        if withdrawn := [each for each in (first, *others) if each.id not in contents]:
            self._queue.remove(withdrawn)
            return None
        try:
            if (letter := letters.decode(contents[first.id])).sign_in:
                return await self._draft_sign_in(choice, letter)
            return draft(choice, others, contents, self._post.words)
        except Unavailable:
            raise
        except Exception as error:
            self._post.report("putting a letter into words", error)
        fault = SendError(Fault.BAD_TEXT, "the letter cannot be put into words")
        async with self._db.turn() as turn:
            await turn.run(retry.fail_letters, [first], fault, self._clock.now())
        self._queue.remove([first])
        self._db.bells.ring(WORK, CHANGES, *ALL_LANES)
        return None

    async def _draft_sign_in(self, choice: Choice, letter: Letter) -> Draft:
        post, token = self._post, HIDDEN
        if self.medium is not Medium.BOARD:  # whose only copy is the record
            token = await self._db.run(links.mint, letter.person, self._clock.now())
        link = links.url(post.base_url, token)
        return draft_sign_in(choice.letter, letter, choice.outlet.limits, post.words, link, token)

    async def _send(self, outlet: Outlet, text: Draft, message: Outbound) -> None:
        try:
            result = await outlet.send(message)
            outcome = "taken" if isinstance(result, Progress) else result.fault.value
            SENDS.labels(outlet.name, outcome).inc()
            if isinstance(result, Progress):
                await _insist(lambda: self._sent(outlet, text, message, result))
            else:
                log = structlog.get_logger().bind(channel=outlet.name, send=message.id)
                log.warning("send_failed", fault=result.fault.value, detail=result.detail)
                await _insist(lambda: self._failed(outlet, text, message, result))
        except Exception as error:
            self._post.report("recording a send", error)
            self._queue.put_back(text.letters)
        finally:
            self._schedule.ended(message.to)
            self.bell.ring()
            self._db.bells.ring(CHANGES)

    async def _sent(self, outlet: Outlet, text: Draft, message: Outbound, how: Progress) -> None:
        await self._db.run(sends.progress, outlet.name, message.id, how)
        self._schedule.reached(message.to)
        if text.rest:
            text.letters[0].parts = list(text.rest)
            self._queue.put_back(text.letters)

    async def _failed(
        self, outlet: Outlet, text: Draft, message: Outbound, error: SendError
    ) -> None:
        if error.fault in retry.PASSING and self.medium is not Medium.VOICE:
            record = sends.doubt if error.fault is Fault.UNKNOWN else sends.fail
            await self._db.run(record, outlet.name, message.id, error)
            self._schedule.pause(message.to, error, self._clock.monotonic())
            self._queue.put_back(text.letters)
            await self._divert(self._schedule.diversions_after_fault(text.letters))
            return
        async with self._db.turn() as turn:
            await turn.run(retry.fail_send, outlet.name, message.id, error, self._clock.now())
        self._db.bells.ring(WORK, *ALL_LANES)


async def _insist(record: Callable[[], Awaitable[None]]) -> None:
    """What the carrier said is kept until the database can take it, so as not to send twice."""
    while True:
        try:
            return await record()
        except Unavailable:
            await asyncio.sleep(0.5)
