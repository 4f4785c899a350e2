"""Updates come in by polling or by webhook. Either way, each is stored before it is confirmed."""

import asyncio
import contextlib
import hmac
import json
import time

import structlog
from aiohttp import web
from pydantic import ValidationError

from gateway.channels.base import Port, SendError, Unavailable
from gateway.channels.telegram.api import UPDATE_KINDS, Api
from gateway.channels.telegram.faults import Contested
from gateway.channels.telegram.updates import arrival_of

HELD_SECONDS = 25
IDLE_SECONDS = 0.05  # between empty polls, should a server not hold them
CONTEST_SECONDS = 60  # rivals take turns, so one good poll does not show that the other has gone
WATCH_SECONDS = 30

log = structlog.get_logger()


class Receiver:
    def __init__(self, api: Api, port: Port) -> None:
        self._api = api
        self._port = port
        self._offset: int | None = None
        self._linked = False
        self._contested_until = 0.0
        self._answers: set[asyncio.Task[None]] = set()

    async def poll(self) -> None:
        # An offset is used once. Kept, it would erase new updates when their IDs start again.
        offset, self._offset = self._offset, None
        held, self._linked = HELD_SECONDS if self._linked else 0, False
        try:
            updates = await self._api.updates(offset, held)
        except Contested as error:
            if not await self._drop_own_webhook():
                self._contested_until = time.monotonic() + CONTEST_SECONDS
                self._port.health(error.detail)
                raise
            return
        self._linked = True
        if time.monotonic() >= self._contested_until:
            self._port.health(None)
        for update in updates:
            await self._store(update)
        self._offset = _offset_after(updates)
        if self._offset is None:
            await asyncio.sleep(IDLE_SECONDS)

    async def keep_webhook(self) -> None:
        """Point Telegram here, and see whether it gets through."""
        api = self._api
        info = await api.webhook_info() if self._linked else {}
        if info.get("url") != api.webhook_url:
            async with api.request() as bot:
                await bot.set_webhook(
                    api.webhook_url or "",
                    secret_token=api.webhook_secret,
                    allowed_updates=UPDATE_KINDS,
                )
            self._linked = True
        self._port.health(webhook_problem(info))

    async def webhook(self, request: web.Request) -> web.Response:
        secret = request.headers.get("X-Telegram-Bot-Api-Secret-Token", "")
        if not (secret.isascii() and hmac.compare_digest(secret, self._api.webhook_secret)):
            return web.Response(status=403, text="The Telegram secret is missing or wrong.")
        try:
            update = json.loads((await request.read()).decode(errors="replace"))
        except (ValueError, RecursionError):
            update = None  # answered with 200 all the same, or Telegram would send it for a day
        try:
            await self._store(update)
        except Unavailable:
            return web.Response(status=503, text="The database is away. Try again.")
        return web.Response()

    async def close(self) -> None:
        for task in self._answers:
            task.cancel()
        await asyncio.gather(*self._answers, return_exceptions=True)

    async def _store(self, update: object) -> None:
        try:
            arrival = arrival_of(update, self._api.bot_id)
        except ValidationError as error:
            where = ".".join(map(str, error.errors()[0]["loc"]))
            log.warning("malformed_telegram_update_skipped", field=where)
            return
        if arrival is None:
            return
        await self._port.accept(arrival.id, arrival.signal)
        if arrival.press:  # in the background, so that the next report does not wait for it
            task = asyncio.create_task(self._answer(arrival.press))
            self._answers.add(task)
            task.add_done_callback(self._answers.discard)

    async def _answer(self, press: str) -> None:
        with contextlib.suppress(SendError):  # it only stops the spinner, and fails when late
            async with self._api.request() as bot:
                await bot.answer_callback_query(press)

    async def _drop_own_webhook(self) -> bool:
        """After a change of mode. Another program's webhook is not ours to remove."""
        url = (await self._api.webhook_info()).get("url")
        if not url or url != self._api.webhook_url:
            return False
        async with self._api.request() as bot:
            await bot.delete_webhook()
        return True


def _offset_after(updates: list[object]) -> int | None:
    ids = [update.get("update_id") for update in updates if isinstance(update, dict)]
    return max((each + 1 for each in ids if isinstance(each, int) and each >= 0), default=None)


def webhook_problem(info: dict[str, object]) -> str | None:
    failed_at = info.get("last_error_date")
    recent = isinstance(failed_at, int) and time.time() - failed_at < 300
    if recent and info.get("pending_update_count"):
        return "Telegram cannot deliver to the webhook; check public_url and its certificate"
    return None
