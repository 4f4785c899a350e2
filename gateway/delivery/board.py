"""The board needs no carrier: a text to it is only recorded, for a page to read."""

import math
from collections.abc import Sequence

from aiohttp import web

from gateway.addresses import Medium
from gateway.channels.base import Limits, Outbound, Progress, Rate


class BoardChannel:
    name = "board"
    medium = Medium.BOARD
    limits = Limits(
        rate=Rate(math.inf),
        recipient_rate=Rate(math.inf),
        cost=lambda text: 0,
        fits=lambda text: False,
        max_length=1_000_000,
    )

    def routes(self) -> Sequence[web.RouteDef]:
        return ()

    async def listen(self) -> None:
        """It has no link to hold."""

    async def send(self, message: Outbound) -> Progress:
        return Progress.SENT

    async def close(self) -> None:
        """It has no link to close."""
