"""A real bearerbox and smsbox on deploy/kannel.conf, with only its blanks filled in."""

import contextlib
import subprocess

from tests.channels.kannel.smsc import Smsc
from tests.channels.links.support import edited, is_listening
from tests.shared import program
from tests.waiting import until

PASSWORD, SECRET = "sendsms-password", "0123456789abcdef0123456789abcdef"


class Kannel:
    def __init__(self, folder):
        self.smsc = Smsc()
        self._folder = folder
        self._boxes = []

    async def start(self, changes):
        blanks = {
            "CHANGE-KANNEL_PASSWORD": PASSWORD,
            "CHANGE-KANNEL_SECRET": SECRET,
            "CHANGE-SMPP-HOST": "127.0.0.1",
            "CHANGE-SMPP-USER": "county",
            "CHANGE-SMPP-PASSWORD": "smpp",
            "/var/spool/kannel": self._folder,
            "reconnect-delay = 5": "reconnect-delay = 1",
            "http-queue-delay = 3": "http-queue-delay = 1",
        }
        (self._folder / "kannel.conf").write_text(edited("kannel.conf", blanks | changes))
        (self._folder / "store").mkdir()
        (self._folder / "dlr").mkdir()
        await self.smsc.serve()
        for box, port in (("bearerbox", 13001), ("smsbox", 13013)):
            self._spawn(box)
            await until(lambda port=port: is_listening(port), 15)

    def _spawn(self, box):
        with (self._folder / f"{box}.log").open("w") as log:
            command = [program(box), "kannel.conf"]
            self._boxes.append(subprocess.Popen(command, cwd=self._folder, stderr=log))

    def log(self, box):
        return (self._folder / f"{box}.log").read_text(errors="replace")

    def stop(self):
        for box in self._boxes:
            box.kill()
            box.wait()
        self.smsc.stop()


@contextlib.asynccontextmanager
async def kannel_boxes(folder, changes=None):
    """Call it within `loopback_only`."""
    kannel = Kannel(folder)
    try:
        await kannel.start(changes or {})
        yield kannel
    finally:
        kannel.stop()
