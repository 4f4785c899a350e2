"""What goes wrong in a fault run: at the carrier, on the disk and in the database."""

import asyncio
import random
import resource
from collections import Counter
from contextlib import contextmanager, suppress

from tests.channels.loopback import DROP, HANG, Trouble
from tests.channels.twilio.carrier import Twilio, error

TROUBLES = {
    "429": error(20429, 429),
    "500": error(20500, 500),
    "500 after taking the text": error(20500, 500, taken=True),
    "a proxy's page": Trouble(502, "<html>Bad gateway</html>"),
    "cut": DROP,
    "cut after taking the text": Trouble(taken=True),
    "hang": HANG,
    "hang after taking the text": Trouble(delay=HANG.delay, taken=True),
}
TROUBLED_SHARE = 0.15  # of requests to the carrier
LOST_SHARE, REPEATED_SHARE, LATE_SHARE = 0.1, 0.15, 0.2  # of webhooks
LATEST_SECONDS = 1.5


class FlakyTwilio(Twilio):
    """Each webhook goes to any of the gateways, as through a balancer that knows no better."""

    def __init__(self, seed):
        super().__init__()
        self.gateways = []
        self.tally = Counter()
        self.chaos = self._trouble
        self.statuses = ("delivered", "sent")  # in the wrong order
        self.calm = False
        self._chance = random.Random(seed)

    def _trouble(self, operation):
        if self.calm or self._chance.random() >= TROUBLED_SHARE:
            return None
        self.tally["carrier errors and hangs"] += 1
        return self._chance.choice(list(TROUBLES.values()))

    def text_unreliably(self, sender, body):
        form, chance = self.receive(sender, body), self._chance
        if chance.random() < LOST_SHARE:
            self.tally["webhooks never sent"] += 1
            return
        late = chance.random() < LATE_SHARE
        self.tally["webhooks overtaken"] += late
        self.soon(self._deliver_after(late * chance.random() * LATEST_SECONDS, form))
        if chance.random() < REPEATED_SHARE:
            self.tally["webhooks repeated"] += 1
            self.soon(self._deliver_after(chance.choice([0, LATEST_SECONDS]), form))

    async def _deliver_after(self, seconds, form):
        await asyncio.sleep(seconds)
        status = await self.deliver(form)
        self.tally["webhooks refused or unanswered"] += status != 200

    async def call_gateway(self, url, **request):
        self.gateway_url = self._chance.choice(self.gateways).url
        status, body = await super().call_gateway(url, **request)
        self.tally["answers of 503"] += status == 503
        self.tally["answers of 500"] += status == 500
        return status, body


@contextmanager
def no_room_to_write(process):
    """Every write to a file fails, as on a full disk. It needs no privilege, but Linux."""
    _, hard = before = resource.prlimit(process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (0, hard))
    try:
        yield
    finally:
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, before)


@contextmanager
def filled(folder):
    """Take every free byte of the small file system that this folder is on."""
    ballast = folder / "ballast"
    try:
        with ballast.open("wb", buffering=0) as file, suppress(OSError):
            while file.write(bytes(4096)):
                pass
        yield
    finally:
        ballast.unlink()
