"""A real Dire Wolf on deploy/direwolf.conf, with a pipe and a file for its sound card."""

import asyncio
import contextlib
import os
import re
from asyncio.subprocess import DEVNULL, PIPE

from tests.channels.links.support import edited, is_connected, is_listening
from tests.shared import program
from tests.waiting import until

RAW = ["-t", "raw", "-e", "signed", "-b", "16", "-c", "1"]
ALSA = 'pcm.air { type file  slave.pcm { type null }  file "sent.raw"  format "raw" }'


async def _run(name, *arguments, given=b""):
    process = await asyncio.create_subprocess_exec(
        program(name), *arguments, stdin=PIPE, stdout=PIPE, stderr=DEVNULL
    )
    output, _ = await process.communicate(given)
    assert process.returncode == 0, name
    return output


class Air:
    def __init__(self, folder, process):
        self._folder = folder
        self._process = process

    def has_client(self):
        return is_connected(8001)

    async def play(self, packet):
        """A station transmits. Silence follows, or Dire Wolf would find the channel busy."""
        wave = self._folder / "heard.wav"
        await _run("gen_packets", "-r", "48000", "-o", wave, "-", given=packet.encode())
        self._process.stdin.write(await _run("sox", wave, *RAW, "-", "pad", "0.2", "1"))
        await self._process.stdin.drain()

    async def transmitted(self):
        """All that Dire Wolf has put on the air, as multimon-ng hears it."""
        sound = (self._folder / "sent.raw").read_bytes() + bytes(48000)
        slower = await _run("sox", *RAW, "-r", "48000", "-", *RAW, "-r", "22050", "-", given=sound)
        heard = await _run("multimon-ng", "-q", "-t", "raw", "-A", "-", given=slower)
        return re.findall("^APRS: (.*)$", heard.decode(), re.MULTILINE)

    async def carries(self, pattern, seconds=15):
        async with asyncio.timeout(seconds):
            while not (found := re.search(pattern, "\n".join(await self.transmitted()))):  # noqa: ASYNC110
                await asyncio.sleep(0.2)
        return found


@contextlib.asynccontextmanager
async def direwolf(folder):
    """Call it within `loopback_only`."""
    # It need not wait its turn on a frequency that it has to itself.
    changes = {"plughw:1,0": "stdin air", "MODEM 1200": "MODEM 1200\nPERSIST 255\nTXDELAY 10"}
    (folder / "direwolf.conf").write_text(edited("direwolf.conf", changes))
    (folder / "alsa.conf").write_text(ALSA)
    (folder / "sent.raw").touch()
    process = await asyncio.create_subprocess_exec(
        *(program("direwolf"), "-t", "0", "-c", "direwolf.conf"),
        cwd=folder,
        env=os.environ | {"ALSA_CONFIG_PATH": str(folder / "alsa.conf")},
        stdin=PIPE,
        stdout=DEVNULL,
    )
    try:
        await until(lambda: is_listening(8001), 15)
        yield Air(folder, process)
    finally:
        process.kill()
        await process.wait()
