"""One connection to a node. The official package blocks and runs threads; this hides both.

Import it only where Meshtastic is configured: the package is an extra.
"""

import asyncio
import contextlib
import logging
import socket
import threading
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, TypeVar

from meshtastic.protobuf import channel_pb2, mesh_pb2, portnums_pb2
from meshtastic.serial_interface import SerialInterface
from meshtastic.tcp_interface import TCPInterface
from pubsub import pub

from gateway.channels.links.damage import DAMAGE, with_damage_shown
from gateway.channels.links.garbled import count_garbled
from gateway.channels.links.reconnect import CONNECT_SECONDS, LinkLost, keep_alive
from gateway.channels.meshtastic.packets import EVERYONE, Packet, Routed, Said, is_secret
from gateway.site.radio import MeshtasticSettings

HANDSHAKE_SECONDS = 30  # a node lists every node it knows before it is ready
WRITE_SECONDS = 5
CLOSE_SECONDS = 2
HEARTBEAT_SECONDS = 30

T = TypeVar("T")

# Its errors quote whole packets, with the text in them.
logging.getLogger("meshtastic").setLevel(logging.CRITICAL)


class _Supervised:
    """Leaves the waiting, the heartbeats and the reconnecting to us."""

    heartbeats_answered = 0

    def _waitConnected(self, timeout: float = 0) -> None:
        """The package's wait cannot be interrupted."""

    def _startHeartbeat(self) -> None:
        """The package's timer keeps the process from ending."""

    def _handleQueueStatusFromRadio(self, status: Any) -> None:
        """Once told of a full queue, the package blocks for ever on a node that has died."""
        if not status.mesh_packet_id:
            self.heartbeats_answered += 1

    def _handleFromRadio(self, frame: bytes) -> None:
        try:
            super()._handleFromRadio(frame)  # type: ignore[misc]
        except Exception:
            count_garbled("meshtastic")


class _Serial(_Supervised, SerialInterface):  # type: ignore[misc]
    pass


class _Tcp(_Supervised, TCPInterface):  # type: ignore[misc]
    def myConnect(self) -> None:
        self.socket = socket.create_connection((self.hostname, self.portNumber), CONNECT_SECONDS)
        self.socket.settimeout(None)
        keep_alive(self.socket)

    def _reconnect(self) -> None:
        raise ConnectionResetError


class Node:
    def __init__(self, settings: MeshtasticSettings, hear: Callable[[Packet], None]) -> None:
        self._hear = hear
        self._loop = asyncio.get_running_loop()
        self._answered = asyncio.Event()  # with its configuration, or by hanging up
        self._lost = asyncio.Event()
        self._writing = threading.Lock()
        self._interface = (
            _Serial(settings.serial, connectNow=False)
            if settings.serial
            else _Tcp(settings.host, portNumber=settings.port, connectNow=False)
        )

    @contextlib.asynccontextmanager
    async def connected(self) -> AsyncIterator[None]:
        # The package holds its listeners weakly, so they end with this node.
        pub.subscribe(self._on_ready, "meshtastic.connection.established")
        pub.subscribe(self._on_lost, "meshtastic.connection.lost")
        pub.subscribe(self._on_packet, "meshtastic.receive")
        try:
            async with asyncio.timeout(HANDSHAKE_SECONDS):
                await self._call(self._interface.connect)
                await self._answered.wait()
            if self._lost.is_set():
                raise LinkLost("it closed the connection")
            yield
        finally:
            self._lost.set()
            with contextlib.suppress(Exception):
                async with asyncio.timeout(CLOSE_SECONDS):
                    await asyncio.shield(self._call(self._close))

    @property
    def is_lost(self) -> bool:
        return self._lost.is_set()

    def is_private(self, index: int) -> bool:
        """Whether that channel of the node is in use, under a key of its own."""
        return any(
            channel.index == index
            and channel.role != channel_pb2.Channel.Role.DISABLED
            and is_secret(channel.settings.psk)
            for channel in self._interface.localNode.channels or ()
        )

    async def hold(self) -> None:
        """Send heartbeats until the link is lost."""
        while not self.is_lost:
            answered = self._interface.heartbeats_answered
            await self._write(self._interface.sendHeartbeat)
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(HEARTBEAT_SECONDS):
                    await self._lost.wait()
            # Older firmware never answers one, so only a node that used to is given up on.
            if not self.is_lost and 0 < answered == self._interface.heartbeats_answered:
                raise LinkLost("it stopped answering")

    async def send(self, text: bytes, to: int, channel: int) -> int:
        """Hand a text to the node, and return its packet's ID."""
        packet = await self._write(
            partial(
                self._interface.sendData,
                text,
                to,
                portNum=portnums_pb2.TEXT_MESSAGE_APP,
                wantAck=True,
                channelIndex=channel,
                # Else a text to a node whose key is unknown could go under the public one.
                pkiEncrypted=to != EVERYONE,
            )
        )
        return int(packet.id)

    async def _write(self, call: Callable[[], T]) -> T:
        try:
            async with asyncio.timeout(WRITE_SECONDS):
                return await self._call(call)
        except OSError:
            self._lost.set()
            raise

    def _call(self, call: Callable[[], T]) -> asyncio.Future[T]:
        """One call at a time, on a thread that cannot keep the process from ending."""
        result: Future[T] = Future()

        def run() -> None:
            with self._writing:
                if result.set_running_or_notify_cancel():
                    try:
                        result.set_result(call())
                    except Exception as error:
                        result.set_exception(error)

        threading.Thread(target=run, name="meshtastic", daemon=True).start()
        return asyncio.wrap_future(result)

    def _close(self) -> None:
        try:
            self._interface.close()
        except Exception:
            # Its goodbye failed, so it left the device open, and locked against the next try.
            with contextlib.suppress(Exception):
                self._interface.stream.close()

    def _on_ready(self, interface: object) -> None:
        self._hand_over(interface, self._answered.set)

    def _on_lost(self, interface: object) -> None:
        self._hand_over(interface, self._lost.set)
        self._hand_over(interface, self._answered.set)

    def _on_packet(self, packet: dict[str, Any], interface: Any) -> None:
        us = interface.localNode.nodeNum
        if interface is self._interface and (heard := self._read(packet["raw"], us)):
            self._hand_over(interface, partial(self._hear, heard))

    def _read(self, packet: Any, us: int) -> Packet | None:
        sender, data = getattr(packet, "from"), packet.decoded
        if data.portnum == portnums_pb2.ROUTING_APP and data.request_id:
            error = mesh_pb2.Routing.FromString(data.payload).error_reason
            return Routed(sender=sender, request_id=data.request_id, error=error)
        is_text = data.portnum == portnums_pb2.TEXT_MESSAGE_APP and not data.emoji
        if not is_text or sender == us or packet.to not in (us, EVERYONE):
            return None
        text = data.payload.decode(errors="replace").rstrip("\x00")
        return Said(
            sender=sender,
            id=packet.id,
            text=with_damage_shown(text.replace("\x00", DAMAGE)),
            channel=packet.channel if packet.to == EVERYONE else None,
            private=packet.pki_encrypted or self.is_private(packet.channel),
        )

    def _hand_over(self, interface: object, callback: Callable[[], None]) -> None:
        if interface is self._interface:
            with contextlib.suppress(RuntimeError):  # the loop has ended
                self._loop.call_soon_threadsafe(callback)
