"""The Telegram channel."""

import contextlib
from collections.abc import Sequence

from aiohttp import web
from telegram import LinkPreviewOptions

from gateway.addresses import Medium, value_of
from gateway.channels.base import Fault, Outbound, Port, Progress, SendError, Unavailable
from gateway.channels.cloud import keep_trying
from gateway.channels.telegram import NAME, limits
from gateway.channels.telegram.api import WEBHOOK_PATH, Api
from gateway.channels.telegram.faults import Moved
from gateway.channels.telegram.keyboards import keyboard
from gateway.channels.telegram.receiver import WATCH_SECONDS, Receiver
from gateway.channels.telegram.updates import encodable, group_moved

# To make a preview, Telegram would open a one-time sign-in link.
NO_PREVIEW = LinkPreviewOptions(is_disabled=True)


class Telegram:
    name = NAME
    medium = Medium.TELEGRAM

    def __init__(self, api: Api, port: Port) -> None:
        self.limits = limits()
        self._api = api
        self._port = port
        self._receiver = Receiver(api, port)
        self._polls = api.settings.mode == "polling"

    def routes(self) -> Sequence[web.RouteDef]:
        return [] if self._polls else [web.post(WEBHOOK_PATH, self._receiver.webhook)]

    async def listen(self) -> None:
        if self._polls:
            await keep_trying(self._receiver.poll, self._port.health)
        else:
            await keep_trying(self._receiver.keep_webhook, self._port.health, WATCH_SECONDS)

    async def send(self, message: Outbound) -> Progress:
        try:
            chat = int(value_of(message.to))
        except ValueError:
            raise SendError(Fault.BAD_ADDRESS, "that is not a Telegram chat ID") from None
        try:
            await self._send_to(chat, message)
        except Moved as moved:
            arrival = group_moved(chat, moved.chat)
            with contextlib.suppress(Unavailable):  # the next send to the old ID will tell it again
                await self._port.accept(arrival.id, arrival.signal)
            await self._send_to(moved.chat, message)
        return Progress.SENT  # Telegram gives no receipt

    async def close(self) -> None:
        await self._receiver.close()
        await self._api.close()

    async def _send_to(self, chat: int, message: Outbound) -> None:
        """With no parse_mode, so that no character of a report is taken for markup."""
        text, markup = encodable(message.text).replace("\0", ""), keyboard(message)
        async with self._api.request() as bot:
            await bot.send_message(chat, text, reply_markup=markup, link_preview_options=NO_PREVIEW)
