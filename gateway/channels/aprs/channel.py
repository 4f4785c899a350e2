"""Conversations by APRS message."""

import asyncio
import string
import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import partial

from aiohttp import web

from gateway.addresses import Medium, value_of
from gateway.channels.aprs import kiss, packets, repeats, tnc
from gateway.channels.base import Fault, Limits, Outbound, Port, Progress, Rate, SendError
from gateway.channels.links.awaited import Awaited
from gateway.channels.links.backlog import Backlog
from gateway.channels.links.garbled import count_garbled
from gateway.channels.links.reconnect import keep_connected
from gateway.inbound import Text
from gateway.site.radio import AprsSettings

# After each transmission. A digipeater drops a packet that it has seen in the last 30 s.
ACK_WAITS = (35, 35, 45, 45)

_DIGITS = string.digits + string.ascii_uppercase
_IDS = [first + second for first in _DIGITS for second in _DIGITS]  # reply-acks allow two places


class AprsChannel:
    name = "aprs"
    medium = Medium.APRS
    # A packet holds the frequency for about a second, and its ack and each digipeater for another.
    limits = Limits(
        rate=Rate(per_second=0.4, burst=5),
        recipient_rate=Rate(per_second=0.25, burst=4),
        max_length=packets.LONGEST_TEXT,
        length=lambda text: len(packets.for_the_air(text)),
        public=True,
    )

    def __init__(
        self, settings: AprsSettings, port: Port, now: Callable[[], float] = time.time
    ) -> None:
        self._settings = settings
        self._port = port
        self._now = now
        self._backlog = Backlog(self.name)
        self._awaited = Awaited(port, self._backlog)
        self._writer: asyncio.StreamWriter | None = None
        self._last_sequence = 0  # our texts are counted, and the count gives each its ID
        self._latest_acked: dict[str, int] = {}  # station -> the place in that count of our text
        self._reply_acks: dict[str, str] = {}  # station -> the ID that we last stored from it

    def routes(self) -> Sequence[web.RouteDef]:
        return ()

    async def listen(self) -> None:
        self._awaited.resume()
        await keep_connected(self._hold_link, self._port, partial(tnc.problem, self._settings))

    async def send(self, message: Outbound) -> Progress:
        """Transmit at once: no text waits for the ack of another."""
        to, text = value_of(message.to), packets.for_the_air(message.text)
        if not packets.is_station(to):
            raise SendError(Fault.BAD_ADDRESS, "not a callsign")
        if not 0 < len(text) <= packets.LONGEST_TEXT:
            raise SendError(Fault.BAD_TEXT, f"APRS carries 1 to {packets.LONGEST_TEXT} characters")
        # Outbound IDs keep growing across restarts, so a radio does not take this for a repeat.
        self._last_sequence = sequence = max(self._last_sequence + 1, message.id)
        message_id = _message_id(sequence)
        if (to, message_id) in self._awaited:
            raise SendError(Fault.BUSY, "its message ID is still in use")
        if not self._transmit_text(to, text, message_id):
            raise SendError(Fault.LINK_DOWN, "no link to the TNC")
        self._awaited.watch((to, message_id), message.id, partial(self._repeat, to, text, sequence))
        return Progress.SENT

    async def close(self) -> None:
        self._awaited.close()
        await self._backlog.close()

    async def _hold_link(self) -> None:
        async with tnc.connected(self._settings) as (reader, self._writer):
            self._port.health(None)
            splitter = kiss.Splitter()
            while data := await reader.read(4096):
                for frame in splitter.feed(data):
                    self._hear(frame)

    def _hear(self, frame: bytes) -> None:
        try:
            packet = kiss.unwrap(frame)
            heard = None if packet is None else packets.read(packet)
        except kiss.Garbled:
            count_garbled(self.name)
            return
        us = self._settings.callsign
        if heard is None or heard.to != us or heard.sender == us:
            return
        if isinstance(heard, packets.Message):
            if heard.acks:
                self._acked(heard.sender, heard.acks.upper())
            self._backlog.add(partial(self._store, heard, self._now()))
        elif heard.taken:
            self._acked(heard.sender, heard.id.upper())
        else:
            refusal = SendError(Fault.UNREACHABLE, "the station rejected it")
            self._awaited.settle((heard.sender, heard.id.upper()), refusal)

    def _acked(self, station: str, message_id: str) -> None:
        if (station, message_id) in self._awaited:
            self._awaited.settle((station, message_id), Progress.DELIVERED)
            texts_since = (self._last_sequence - _IDS.index(message_id)) % len(_IDS)
            sequence = self._last_sequence - texts_since
            self._latest_acked[station] = max(sequence, self._latest_acked.get(station, 0))

    async def _store(self, message: packets.Message, heard_at: float) -> None:
        text = Text(
            sender=Medium.APRS.address(message.sender),
            body=message.text,
            sent_at=datetime.fromtimestamp(heard_at, UTC),
        )
        await self._port.accept(await repeats.carrier_id(message, heard_at, self._port), text)
        if message.id is None:
            return
        self._transmit(message.sender, f"ack{message.echo}")
        self._reply_acks.pop(message.sender, None)
        if message.knows_reply_acks and len(message.id) <= 2:
            self._reply_acks[message.sender] = message.id

    async def _repeat(self, to: str, text: str, sequence: int) -> SendError:
        for wait in ACK_WAITS[:-1]:
            await asyncio.sleep(wait)
            # The later text may have changed the destination. Only delivery knows if this stands.
            if self._latest_acked.get(to, 0) > sequence:
                return SendError(Fault.UNKNOWN, "a later text was acked, and this one was not")
            if not self._transmit_text(to, text, _message_id(sequence)):
                return SendError(Fault.UNKNOWN, "the link to the TNC was lost before any ack")
        await asyncio.sleep(ACK_WAITS[-1])
        return SendError(Fault.UNREACHABLE, f"no ack after {len(ACK_WAITS)} transmissions")

    def _transmit_text(self, to: str, text: str, message_id: str) -> bool:
        reply_ack = "}" + self._reply_acks[to] if to in self._reply_acks else ""
        return self._transmit(to, f"{text}{{{message_id}{reply_ack}")

    def _transmit(self, to: str, body: str) -> bool:
        if self._writer is None or self._writer.is_closing():
            return False
        packet = packets.write(self._settings.callsign, self._settings.path, to, body)
        self._writer.write(kiss.wrap(packet))
        return True


def _message_id(sequence: int) -> str:
    return _IDS[sequence % len(_IDS)]
