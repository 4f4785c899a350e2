"""Twilio never redelivers a webhook, so its message list is read for the texts that we missed."""

import asyncio
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any

from gateway.channels.base import Port
from gateway.channels.twilio.account import Account
from gateway.channels.twilio.incoming import HELP, keyword, signal_of
from gateway.inbound import ConsentChanged, Text

OVERLAP = timedelta(hours=1)  # for a text that is listed late, and for clocks that differ
FILTER_SLACK = timedelta(days=1)  # Twilio's date filter is only promised for whole days
PAGE_SIZE = 200
LISTING_SECONDS = 1  # for Twilio to list a text that was refused


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)  # as coarse as Twilio's dates


@dataclass(frozen=True)
class Listed:
    sid: str
    at: datetime
    signal: Text | ConsentChanged


class CatchUp:
    """Each number has a watermark: what is older is in the inbox, or from before our time."""

    def __init__(self, account: Account, port: Port) -> None:
        self._account = account
        self._port = port
        self._started = now()
        self._offered: set[str] = set()  # spares the database the overlap
        self.owed = asyncio.Event()  # a text was refused, so the list is read as soon as can be

    async def run_and_rest(self) -> None:
        self.owed.clear()
        await self.run()
        with suppress(TimeoutError):
            async with asyncio.timeout(self._account.settings.catch_up_seconds):
                await self.owed.wait()
                await asyncio.sleep(LISTING_SECONDS)

    async def run(self) -> None:
        began = now()
        marks = {number: await self._watermark(number) for number in self._account.numbers}
        listed = [each for number in marks for each in await self._listed(number, marks[number])]
        self._account.health(None)
        listed.sort(key=lambda each: each.at)
        news = [
            each for each in _without_overruled_consent(listed) if each.sid not in self._offered
        ]
        # Together they share a commit. Singly, a missed red would wait behind the whole overlap.
        for start in range(0, len(news), PAGE_SIZE):
            page = news[start : start + PAGE_SIZE]
            await asyncio.gather(*(self._port.accept(each.sid, each.signal) for each in page))
        self._offered = {each.sid for each in listed}
        # No further than Twilio's own dates have come, since our clock may be fast.
        safe = min(began - OVERLAP, listed[-1].at) if listed else None
        for number, mark in marks.items():
            if mark > began:  # a fast clock has been set right
                await self._remember(number, began)
            elif safe and mark < safe:
                await self._remember(number, safe)

    async def _watermark(self, number: str) -> datetime:
        if stored := await self._port.recall(f"caught_up:{number}"):
            return datetime.fromisoformat(stored)
        await self._remember(number, self._started)  # before Twilio is asked, as that may fail
        return self._started

    async def _remember(self, number: str, mark: datetime) -> None:
        await self._port.remember(f"caught_up:{number}", mark.isoformat())

    async def _listed(self, number: str, since: datetime) -> list[Listed]:
        """Oldest first. The list's own order settles texts of the same second."""
        found: list[Listed] = []
        async with self._account.request() as api:
            page = await api.messages.page_async(
                to=number, date_sent_after=since - FILTER_SLACK, page_size=PAGE_SIZE
            )
        while page is not None:
            records = list(page)
            found += [_read(each) for each in records if _is_wanted(each, number, since)]
            if records and all(_date(each.date_sent) < since for each in records):
                break  # newest first, so the rest is older still
            async with self._account.request():
                page = await page.next_page_async()
        return found[::-1]


def _date(value: object) -> datetime:
    """A date that is missing or unreadable is taken as recent, so that its text is not lost."""
    return value if isinstance(value, datetime) else now()


def _is_wanted(record: Any, number: str, since: datetime) -> bool:
    return bool(
        record.direction == "inbound"
        and record.to == number
        and record.sid
        and record.from_
        and record.status != "receiving"  # not whole yet
        and _date(record.date_created or record.date_sent) >= since
        and keyword(record.body or "") not in HELP  # Twilio's to answer, and not missed
    )


def _read(record: Any) -> Listed:
    at = _date(record.date_created or record.date_sent)
    signal = signal_of(record.from_, record.body or "", media=record.num_media, sent_at=at)
    return Listed(record.sid, at, signal)


def _without_overruled_consent(listed: list[Listed]) -> list[Listed]:
    """A missed STOP must not undo the START that followed it and did reach the webhook."""
    last = {each.signal.address: each for each in listed if isinstance(each.signal, ConsentChanged)}
    return [
        each
        for each in listed
        if isinstance(each.signal, Text) or last[each.signal.address] is each
    ]
