"""What the tests of the radio and Kannel channels share."""

import asyncio
import contextlib
import ctypes
import itertools
import os
import subprocess
import sys
import tty
from pathlib import Path

import pytest
from prometheus_client import REGISTRY

from gateway.channels.base import SendError
from gateway.site.settings import Settings
from tests.channels.port import listening
from tests.shared import program, unavailable

DEPLOY = Path(__file__).resolve().parents[3] / "deploy"
CLONE_NEWNET = 0x40000000


def site_settings(**tables):
    return Settings(plan="ccemsa", roster="roster.csv", facility=[{"id": "RMC"}], **tables)


def garbled(channel):
    return REGISTRY.get_sample_value("mci_garbled_frames_total", {"channel": channel}) or 0


@contextlib.asynccontextmanager
async def running(channel):
    try:
        async with listening(channel):
            yield channel
    finally:
        await channel.close()


async def fault_of(sending):
    with pytest.raises(SendError) as raised:
        await sending
    return raised.value.fault


def faults(port):
    return [(outbound_id, error.fault) for outbound_id, error in port.failures]


async def skip_ahead(seconds):
    """Move the running loop's clock, and let what has come due happen."""
    loop = asyncio.get_running_loop()
    await asyncio.sleep(0.02)
    earlier = loop.time
    loop.time = lambda: earlier() + seconds
    await asyncio.sleep(0.02)


@contextlib.contextmanager
def loopback_only():
    """Put this thread, and all that it starts, on a network of its own with nothing but loopback.

    Dire Wolf listens on every interface. Here it and Kannel can also keep their usual ports.
    """
    if sys.platform != "linux":
        unavailable("needs a Linux network namespace")
    ip, libc = program("ip"), ctypes.CDLL(None)
    with Path("/proc/thread-self/ns/net").open() as home:
        # Going to where we are shows that we could also come back.
        if libc.setns(home.fileno(), CLONE_NEWNET) or libc.unshare(CLONE_NEWNET):
            unavailable("needs a network namespace: run as root, or under `unshare -rn`")
        try:
            subprocess.run([ip, "link", "set", "lo", "up"], check=True)
            yield
        finally:
            assert libc.setns(home.fileno(), CLONE_NEWNET) == 0


def is_listening(port):
    """Without connecting: Dire Wolf has room for just three clients."""
    return "0A" in _socket_states(port)


def is_connected(port):
    return "01" in _socket_states(port)


def _socket_states(port):
    rows = map(str.split, Path("/proc/thread-self/net/tcp").read_text().splitlines()[1:])
    return [row[3] for row in rows if row[1].endswith(f":{port:04X}")]


def edited(name, changes):
    """A file of deploy/ with these changes, each of which must find its place."""
    text = (DEPLOY / name).read_text()
    for old, new in changes.items():
        assert old in text, f"deploy/{name} no longer has {old!r}"
        text = text.replace(old, str(new))
    return text


class Peer:
    """The far end of a byte stream: a TCP server on loopback, or a device on a pseudo-terminal."""

    def __init__(self):
        self.port = 0
        self.connections = 0
        self._write = None
        self._undo = contextlib.ExitStack()

    def received(self, data):
        raise NotImplementedError

    def write(self, data):
        self._write(data)

    async def serve(self):
        server = await asyncio.start_server(self._talk, "127.0.0.1", self.port)
        self.port = server.sockets[0].getsockname()[1]
        self._undo.callback(server.close)

    def plug_in(self, device):
        ours, theirs = os.openpty()
        tty.setraw(theirs)
        device.symlink_to(os.ttyname(theirs))
        loop = asyncio.get_running_loop()
        loop.add_reader(ours, lambda: self.received(os.read(ours, 4096)))
        self._write = lambda data: os.write(ours, data)
        self._undo.callback(device.unlink)
        self._undo.callback(os.close, ours)
        self._undo.callback(os.close, theirs)
        self._undo.callback(loop.remove_reader, ours)

    def stop(self):
        self._undo.close()

    async def _talk(self, reader, writer):
        self.connections += 1
        self._write = writer.write
        self._undo.callback(writer.close)
        with (
            contextlib.suppress(ConnectionError, asyncio.CancelledError),
            contextlib.closing(writer),
        ):
            while data := await reader.read(4096):
                self.received(data)


class RadioLink:
    """A gateway and its radio, joined by TCP or, given a device, by a serial line."""

    def __init__(self, peer, port, device):
        self.port = port
        self.gateway = contextlib.AsyncExitStack()
        self._peer, self._device, self._ids = peer, device, itertools.count(100)

    async def __aenter__(self):
        await self.switch_on()
        return self

    async def __aexit__(self, *_):
        await self.gateway.aclose()
        self._peer.stop()

    async def switch_on(self):
        if self._device:
            self._peer.plug_in(self._device)
        else:
            await self._peer.serve()

    async def cut(self):
        self._peer.stop()

    async def text(self, body):
        handle = body, next(self._ids)
        await self.repeat(handle)
        return handle

    @property
    def wiring(self):
        """The keys of its table that say where the radio is."""
        if self._device:
            return {"serial": str(self._device)}
        return {"host": "127.0.0.1", "port": self._peer.port}
