"""SMS through a modem or an SMPP link of the site's own."""

import asyncio
import re
from collections.abc import Sequence
from dataclasses import replace

from aiohttp import web

from gateway.addresses import Medium, value_of
from gateway.channels import sms
from gateway.channels.base import Fault, Outbound, Port, Progress, SendError
from gateway.channels.kannel.client import NO_NETWORK, Client
from gateway.channels.kannel.webhooks import Webhooks
from gateway.site.carriers import KannelSettings

POLL_SECONDS = 3
UCS_2_SEGMENT = 67


class KannelChannel:
    name = "kannel"
    medium = Medium.SMS

    def __init__(
        self,
        settings: KannelSettings,
        port: Port,
        *,
        client: Client,
        webhooks: Webhooks,
        gateway_url: str,
    ) -> None:
        usual = sms.limits(settings.segments_per_second)
        self.limits = replace(
            usual,
            fits=lambda text: usual.fits(text) and sms.cost(text) <= settings.max_messages,
            max_length=min(usual.max_length, settings.max_messages * UCS_2_SEGMENT),
        )
        self._max_messages = settings.max_messages
        self._port = port
        self._client = client
        self._webhooks = webhooks
        self._gateway_url = gateway_url

    def routes(self) -> Sequence[web.RouteDef]:
        return self._webhooks.routes()

    async def listen(self) -> None:
        while True:
            problem = await self._client.smsbox_problem() or await self._client.network_problem()
            self._port.health(problem)
            await asyncio.sleep(POLL_SECONDS)

    async def send(self, message: Outbound) -> Progress:
        to, text = value_of(message.to), sms.plain(message.text)
        if not re.fullmatch(r"\+[0-9]{7,15}", to):
            raise SendError(Fault.BAD_ADDRESS, "not a phone number")
        if not text or sms.segments(text) > self._max_messages:
            raise SendError(Fault.BAD_TEXT, f"Kannel sends 1 to {self._max_messages} segments")
        # Kannel would take it and keep it, where no other path could be tried and it goes stale.
        if await self._client.network_problem() == NO_NETWORK:
            self._port.health(NO_NETWORK)
            raise SendError(Fault.LINK_DOWN, NO_NETWORK)
        report_url = self._gateway_url + self._webhooks.report_path(message.id)
        await self._client.submit(to, text, report_url)
        return Progress.ACCEPTED

    async def close(self) -> None:
        await self._client.close()
