"""One bot: its calls, bounded in time, with the token kept out of logs and errors."""

import asyncio
import hmac
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from telegram import Bot
from telegram.request import HTTPXRequest

from gateway.channels.cloud import public_url_problems, refuse, revealed, secret_problems
from gateway.channels.telegram.faults import send_error
from gateway.site.carriers import TelegramSettings
from gateway.site.secrets import Secrets

WEBHOOK_PATH = "/telegram/webhook"
UPDATE_KINDS = ["message", "edited_message", "callback_query", "my_chat_member"]
CONNECTIONS = 32


class RawBot(Bot):
    async def raw(self, method: str, *, held: float = 0, **parameters: object) -> Any:
        """Plain JSON. `get_updates` reads a batch whole, so one odd update would block it all."""
        read_timeout = held + (self.request.read_timeout or 0)
        return await self._post(method, parameters, read_timeout=read_timeout)


class Api:
    def __init__(
        self, settings: TelegramSettings, public_url: str | None, secrets: Secrets
    ) -> None:
        token = revealed(secrets.telegram_bot_token)
        refuse(_setup_problems(settings, public_url, token))
        self.settings = settings
        self.bot_id = token.partition(":")[0]  # public, unlike the rest
        self.webhook_url = public_url and public_url + WEBHOOK_PATH
        self.webhook_secret = hmac.new(token.encode(), b"mci-gateway webhook", "sha256").hexdigest()

        # Each of these prints URLs or whole answers, and the token is in every URL.
        logging.getLogger("httpx").setLevel(logging.WARNING)
        logging.getLogger("httpcore").setLevel(logging.WARNING)
        logging.getLogger("telegram").setLevel(logging.CRITICAL + 1)
        seconds, base = settings.timeout_seconds, settings.api_url
        self._http = HTTPXRequest(
            connection_pool_size=CONNECTIONS,
            # These two end before our own timeout, and so show that nothing left.
            pool_timeout=seconds / 4,
            connect_timeout=seconds / 2,
            read_timeout=seconds,
            write_timeout=seconds,
        )
        # It is never initialized: that needs the network, and its error quotes the token.
        self._bot = RawBot(
            token,
            base_url=f"{base}/bot",
            base_file_url=f"{base}/file/bot",
            request=self._http,
            get_updates_request=self._http,
        )

    @asynccontextmanager
    async def request(self, held: float = 0) -> AsyncIterator[RawBot]:
        """The bot, for one request. Whatever goes wrong is a `SendError`, in bounded time."""
        try:
            async with asyncio.timeout(self.settings.timeout_seconds + held):
                yield self._bot
        except Exception as error:
            raise send_error(error) from None

    async def updates(self, offset: int | None, held: int) -> list[object]:
        """Fetching with an offset erases every earlier update for good."""
        async with self.request(held) as bot:
            found = await bot.raw(
                "getUpdates", held=held, offset=offset, timeout=held, allowed_updates=UPDATE_KINDS
            )
            return list(found)

    async def webhook_info(self) -> dict[str, Any]:
        async with self.request() as bot:
            info = await bot.raw("getWebhookInfo")
        return info if isinstance(info, dict) else {}

    async def close(self) -> None:
        await self._http.shutdown()


def _setup_problems(settings: TelegramSettings, public_url: str | None, token: str) -> list[str]:
    mend = "Set it to the whole token from @BotFather: digits, a colon, then letters and digits."
    problems = secret_problems("TELEGRAM_BOT_TOKEN", token, "[0-9]+:[A-Za-z0-9_-]+", mend)
    if settings.mode == "webhook":
        problems += public_url_problems(public_url, 'mode = "webhook" under [telegram]')
    return problems
