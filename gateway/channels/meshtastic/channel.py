"""Conversations over the mesh: direct messages, and one private channel."""

import asyncio
import hashlib
import re
import uuid
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import partial

import structlog
from aiohttp import web

from gateway.addresses import Address, Medium, value_of
from gateway.channels.base import Fault, Limits, Outbound, Port, Progress, Rate, SendError
from gateway.channels.links.awaited import Awaited
from gateway.channels.links.backlog import Backlog
from gateway.channels.links.reconnect import keep_connected
from gateway.channels.meshtastic import problems
from gateway.channels.meshtastic.node import Node
from gateway.channels.meshtastic.packets import EVERYONE, LONGEST_TEXT, Packet, Routed, Said
from gateway.inbound import Text
from gateway.site.radio import MeshtasticSettings

ACK_SECONDS = 90  # the firmware makes its own three attempts within this
FIRMWARE_GAP_SECONDS = 2.2  # it drops a text that follows another within 2 s

log = structlog.get_logger()


class MeshtasticChannel:
    name = "meshtastic"
    medium = Medium.MESH

    def __init__(self, settings: MeshtasticSettings, port: Port) -> None:
        rate = Rate(per_second=1 / settings.seconds_between_texts)
        self.limits = Limits(
            rate=rate,
            recipient_rate=rate,
            max_length=LONGEST_TEXT,
            length=lambda text: len(_encoded(text)),
        )
        self._settings = settings
        self._port = port
        self._backlog = Backlog(self.name)
        self._awaited = Awaited(port, self._backlog)
        self._node: Node | None = None
        self._turn = asyncio.Lock()
        self._next_send = 0.0
        self._recipients: dict[int, int] = {}  # of each awaited packet, by its ID
        self._early: list[Routed] | None = None  # while a send has yet to tell its packet's ID

    def routes(self) -> Sequence[web.RouteDef]:
        return ()

    async def listen(self) -> None:
        self._awaited.resume()
        await keep_connected(self._hold_link, self._port, partial(problems.no_link, self._settings))

    async def send(self, message: Outbound) -> Progress:
        text = _encoded(message.text)
        if not 0 < len(text) <= LONGEST_TEXT:
            raise SendError(Fault.BAD_TEXT, f"the mesh carries 1 to {LONGEST_TEXT} bytes")
        clock = asyncio.get_running_loop().time
        async with self._turn:
            self._live_node()
            await asyncio.sleep(self._next_send - clock())
            node = self._live_node()
            to, channel = self._destination(message.to, node)
            self._early = []
            try:
                packet_id = await node.send(text, to, channel)
                self._recipients[packet_id] = to
                self._awaited.watch(packet_id, message.id, partial(self._wait, node, packet_id))
            except OSError:
                raise SendError(Fault.UNKNOWN, "the link to the node failed during it") from None
            finally:
                self._next_send = clock() + FIRMWARE_GAP_SECONDS
                early, self._early = self._early, None
                for routed in early:
                    self._hear(routed)
        return Progress.ACCEPTED

    async def close(self) -> None:
        self._awaited.close()
        await self._backlog.close()

    async def _hold_link(self) -> None:
        node = Node(self._settings, self._hear)
        async with node.connected():
            self._node = node
            self._port.health(problems.not_private(self._settings, node.is_private))
            await node.hold()

    def _live_node(self) -> Node:
        if self._node is None or self._node.is_lost:
            raise SendError(Fault.LINK_DOWN, "no link to the node")
        return self._node

    def _destination(self, address: Address, node: Node) -> tuple[int, int]:
        """The node and the channel to send to."""
        name, ours = value_of(address), self._settings.channel
        if re.fullmatch("![0-9a-f]{8}", name) and 0 < int(name[1:], 16) < EVERYONE:
            return int(name[1:], 16), 0
        if ours is None or name != f"^{ours}":
            raise SendError(Fault.BAD_ADDRESS, "neither a node nor the channel in [meshtastic]")
        if not node.is_private(ours):
            raise SendError(Fault.UNREACHABLE, f"channel {ours} has no secret key of its own")
        return EVERYONE, ours

    async def _wait(self, node: Node, packet_id: int) -> SendError:
        await asyncio.sleep(ACK_SECONDS)
        del self._recipients[packet_id]
        if node.is_lost:
            return SendError(Fault.UNKNOWN, "the link to the node was lost before any ack")
        return SendError(Fault.UNREACHABLE, f"no ack within {ACK_SECONDS} s")

    def _hear(self, packet: Packet) -> None:
        if isinstance(packet, Said):
            self._store(packet)
        elif self._early is not None:
            self._early.append(packet)
        else:
            self._follow(packet)

    def _store(self, said: Said) -> None:
        if said.channel not in (None, self._settings.channel):
            return
        sender = Medium.MESH.address(f"!{said.sender:08x}")
        if not said.private:
            # Anyone can write under the public key, in the name of any node.
            log.warning("mesh_text_under_public_key_ignored", sender=sender)
            return
        text = Text(
            sender=sender,
            body=said.text,
            group=None if said.channel is None else Medium.MESH.address(f"^{said.channel}"),
            sent_at=datetime.now(UTC),  # a node's own clock is often unset
        )
        digest = hashlib.sha256(said.text.encode()).hexdigest()[:8]
        carrier_id = f"{said.sender:08x}:{said.id or uuid.uuid4()}:{digest}"
        self._backlog.add(partial(self._port.accept, carrier_id, text))

    def _follow(self, routed: Routed) -> None:
        """Only the recipient's ack is delivery. Our node's means that a neighbour relayed it."""
        to = self._recipients.get(routed.request_id)
        if to is None:
            return
        if routed.failure or to in (routed.sender, EVERYONE):
            del self._recipients[routed.request_id]
            reached = Progress.SENT if to == EVERYONE else Progress.DELIVERED
            self._awaited.settle(routed.request_id, routed.failure or reached)
        else:
            self._awaited.advance(routed.request_id, Progress.SENT)


def _encoded(text: str) -> bytes:
    return text.encode(errors="replace")
