"""What each channel may ask of the gateway."""

from typing import TYPE_CHECKING

from gateway.addresses import Address
from gateway.channels.base import CallScript, Fault, Progress, SendError
from gateway.delivery import retry
from gateway.delivery.health import Source
from gateway.delivery.lane import ALL_LANES
from gateway.inbound import Signal
from gateway.outbound import Style
from gateway.service.metrics import RECEIVED
from gateway.store import memory, sends
from gateway.store.bells import CHANGES, WORK

if TYPE_CHECKING:
    from gateway.service.gateway import Gateway


class ChannelPort:
    def __init__(self, gateway: "Gateway", channel: str) -> None:
        self._gateway = gateway
        self._db = gateway.db
        self._channel = channel
        self._received = RECEIVED.labels(channel)

    async def accept(self, carrier_id: str, signal: Signal) -> bool:
        if is_new := await self._gateway.submit(self._channel, carrier_id, signal):
            self._received.inc()
        return is_new

    async def progress(self, outbound_id: int, progress: Progress) -> None:
        if await self._db.run(sends.progress, self._channel, outbound_id, progress):
            self._db.bells.ring(CHANGES)
            if progress is not Progress.ACCEPTED:
                self._gateway.health.note(self._channel, Source.RECEIPT, None)

    async def failed(self, outbound_id: int, error: SendError) -> None:
        now = self._gateway.clock.now()
        async with self._db.turn() as turn:
            is_news = await turn.run(retry.fail_send, self._channel, outbound_id, error, now)
        if is_news:
            if error.fault is Fault.ACCOUNT:
                self._gateway.health.note(self._channel, Source.RECEIPT, error.detail)
            self._db.bells.ring(WORK, CHANGES, *ALL_LANES)

    async def recall(self, key: str) -> str | None:
        return await self._db.run(memory.recall, self._channel, key)

    async def remember(self, key: str, value: str) -> None:
        await self._db.run(memory.remember, self._channel, key, value)

    async def call_script(self, callee: Address) -> CallScript:
        gateway = self._gateway
        data = dict(gateway.rules.call_script(await gateway.settled_world(), gateway.site, callee))

        def say(macro: str) -> str:
            return gateway.wording.render(f"voice.{macro}", data, Style.SPOKEN)

        accept = data.get("accept")
        return CallScript(
            details=say("details"),
            prompt=say("prompt") if accept else None,
            accept=accept,
            goodbye=say("goodbye"),
        )

    def health(self, problem: str | None) -> None:
        self._gateway.health.note(self._channel, Source.LINK, problem)
