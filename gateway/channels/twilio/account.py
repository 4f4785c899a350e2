"""One Twilio account: its REST client, made safe, and the webhooks it signs."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

import aiohttp
from twilio.base.exceptions import TwilioException, TwilioRestException
from twilio.http.async_http_client import AsyncTwilioHttpClient
from twilio.rest import Client

from gateway.channels.base import Fault, SendError
from gateway.channels.cloud import public_url_problems, refuse, revealed, secret_problems
from gateway.channels.twilio.faults import error_for
from gateway.channels.twilio.webhooks import Webhooks
from gateway.site.carriers import TwilioSettings
from gateway.site.secrets import Secrets


class Account:
    def __init__(self, settings: TwilioSettings, public_url: str | None, secrets: Secrets) -> None:
        sid = secrets.twilio_account_sid or ""
        token = revealed(secrets.twilio_auth_token)
        refuse(_credential_problems(sid, token) + public_url_problems(public_url, "[twilio]"))
        self.settings = settings
        self.numbers = tuple(dict.fromkeys((settings.number, *settings.more_numbers)))
        self.webhooks = Webhooks(public_url or "", token)
        self.watchers: list[Callable[[str | None], None]] = []

        logging.getLogger("twilio").setLevel(logging.WARNING)  # INFO prints phone numbers
        # Its defaults must stay: unpooled it mixes up answers, and its retries double texts.
        self._http = AsyncTwilioHttpClient()
        client = Client(sid, token, http_client=self._http)
        client.region = client.edge = None  # from the environment, they would rewrite api_url
        client.api.base_url = settings.api_url
        self._api = client.api.v2010.account

    @asynccontextmanager
    async def request(self) -> AsyncIterator[Any]:
        """The API, for one request. Whatever goes wrong is a `SendError`, in bounded time."""
        try:
            async with asyncio.timeout(self.settings.timeout_seconds):  # the SDK ignores its own
                yield self._api
        except Exception as error:
            raise _send_error(error) from None

    def health(self, problem: str | None) -> None:
        """Texts and calls go through one API, so they are well or ill together."""
        for tell in self.watchers:
            tell(problem)

    async def close(self) -> None:
        await self._http.close()


def _credential_problems(sid: str, token: str) -> list[str]:
    of_sid = "Set it to the Account SID in the Twilio console, which starts with AC."
    of_token = "Set it to the primary Auth Token in the Twilio console."
    return [
        *secret_problems("TWILIO_ACCOUNT_SID", sid, "AC[0-9A-Za-z]+", of_sid),
        *secret_problems("TWILIO_AUTH_TOKEN", token, "[!-~]+", of_token),
    ]


def _send_error(error: Exception) -> SendError:
    if isinstance(error, TwilioRestException):
        return error_for(error.code, error.status)
    if isinstance(error, TwilioException) and hasattr(error.args[-1], "status_code"):
        return error_for(None, error.args[-1].status_code)  # how a page of a list fails
    if isinstance(error, aiohttp.ClientConnectorError):
        return SendError(Fault.LINK_DOWN, "Twilio cannot be reached; check the internet link")
    if isinstance(error, TimeoutError):
        return SendError(Fault.UNKNOWN, "Twilio did not answer in time")
    return SendError(Fault.UNKNOWN, f"Twilio's answer was cut or garbled ({type(error).__name__})")
