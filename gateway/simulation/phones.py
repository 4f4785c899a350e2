"""Simulated channels: they keep each carrier's limits, and only write down what they are given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

from aiohttp import web

from gateway.addresses import Address, Medium
from gateway.channels import sms
from gateway.channels.base import Fault, Limits, Outbound, Port, Progress, Rate, SendError
from gateway.clock import Clock
from gateway.outbound import Button


@dataclass(frozen=True, kw_only=True)
class Sent:
    id: int
    to: Address
    text: str
    at: datetime
    buttons: Sequence[Sequence[Button]] = ()
    ask_contact: bool = False


class Phones:
    """Everyone's handset. It outlasts a restart of the gateway."""

    def __init__(self, clock: Clock, segments_per_second: float) -> None:
        self.sent: list[Sent] = []
        self.faults: dict[Address, Fault] = {}
        self._clock = clock
        self._limits = {
            Medium.SMS: sms.limits(segments_per_second),
            Medium.VOICE: _limits(Rate(1), Rate(1), longest=3000),
            Medium.TELEGRAM: _limits(Rate(25, burst=25), Rate(1, burst=3), longest=4096),
            Medium.APRS: _limits(Rate(0.5), Rate(0.2), longest=67, public=True),
            Medium.MESH: _limits(Rate(0.3), Rate(0.3), longest=200),
        }

    def channels(
        self, media: frozenset[Medium], port_for: Callable[[str], Port]
    ) -> list["SimulatedChannel"]:
        return [
            SimulatedChannel(medium.value, medium, limits, port_for(medium.value), self)
            for medium, limits in self._limits.items()
            if medium in media
        ]

    def receive(self, message: Outbound, text: str) -> None:
        if fault := self.faults.get(message.to):
            raise SendError(fault, f"simulated: {fault}")
        self.sent.append(
            Sent(
                id=message.id,
                to=message.to,
                text=text,
                at=self._clock.now(),
                buttons=message.buttons,
                ask_contact=message.ask_contact,
            )
        )


def _limits(rate: Rate, recipient_rate: Rate, longest: int, public: bool = False) -> Limits:
    return Limits(
        rate=rate,
        recipient_rate=recipient_rate,
        fits=lambda text: len(text) <= longest,
        max_length=longest,
        public=public,
    )


@dataclass
class SimulatedChannel:
    name: str
    medium: Medium
    limits: Limits
    port: Port
    phones: Phones

    def routes(self) -> Sequence[web.RouteDef]:
        return ()

    async def listen(self) -> None:
        """What a simulated phone says is submitted directly."""

    async def send(self, message: Outbound) -> Progress:
        is_sms = self.medium is Medium.SMS
        self.phones.receive(message, sms.plain(message.text) if is_sms else message.text)
        return Progress.ACCEPTED

    async def close(self) -> None:
        """It has no link to close."""
