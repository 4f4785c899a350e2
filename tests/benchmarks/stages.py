"""Where a surge is played: on a real `serve` process in real time, or on the simulated clock."""

import asyncio
import time
from contextlib import asynccontextmanager
from dataclasses import dataclass

from gateway.addresses import Medium, medium_of, value_of
from gateway.channels import sms
from gateway.inbound import Text
from gateway.simulation import Simulation
from gateway.site.load import load_site
from gateway.store import letters, tables
from gateway.store.connect import open_database
from gateway.wording import Wording
from tests.benchmarks.county import write_site
from tests.channels.twilio.carrier import Twilio
from tests.service.process import Process
from tests.service.toy import rows


@dataclass(frozen=True)
class Handed:
    """A text, at the moment that the carrier took it."""

    at: float
    to: str
    text: str


class Stage:
    async def one_text_each(self):
        """The baseline: every notice that the rules wrote, alone and at once."""
        wording = Wording(self.site)
        written = [
            (row, letters.decode(row.content)) for row in await rows(self.db, tables.letters)
        ]
        return [
            Handed(
                self.seconds_at(row.written_at),
                value_of(letter.routes[0]),
                sms.plain(wording.compose([letter])),
            )
            for row, letter in written
            if row.medium == Medium.SMS and not row.tries
        ]


class Simulated(Stage):
    def __init__(self, site, simulation):
        self.site, self.db, self._simulation = site, simulation.gateway.db, simulation
        self.now = simulation.clock.monotonic
        self._start = simulation.clock.now()

    def seconds_at(self, moment):
        return (moment - self._start).total_seconds()

    def handed(self):
        texts = (each for each in self._simulation.sent if medium_of(each.to) is Medium.SMS)
        return [Handed(self.seconds_at(each.at), value_of(each.to), each.text) for each in texts]

    async def text(self, phone, body):
        await self._simulation.send(Text(sender=Medium.SMS.address(phone), body=body))

    async def wait_until(self, moment):
        await self._simulation.advance(moment - self.now())


class Real(Stage):
    now = staticmethod(time.monotonic)

    def __init__(self, site, db, twilio):
        self.site, self.db, self._twilio = site, db, twilio

    def seconds_at(self, moment):
        return moment.timestamp() - time.time() + self.now()

    def handed(self):
        return [Handed(each.at, each.to, each.text) for each in self._twilio.sent]

    async def text(self, phone, body):
        self._twilio.soon(self._twilio.text(phone, body))  # no phone waits for another's webhook

    async def wait_until(self, moment):
        await asyncio.sleep(moment - self.now())


@asynccontextmanager
async def simulated(folder, casualties, rate):
    site = load_site(write_site(folder / "gateway.toml", casualties, segments_per_second=rate))
    async with Simulation(site) as simulation:
        yield Simulated(site, simulation)


@asynccontextmanager
async def real(folder, casualties, rate):
    url = f"sqlite:///{folder / 'gateway.db'}"
    async with Twilio() as twilio:
        twilio.statuses = ("sent", "delivered")
        gateway = Process(folder, twilio, url)
        write_site(gateway.config, casualties, gateway.port, twilio.url, segments_per_second=rate)
        twilio.gateway_url = gateway.url
        with gateway:
            await gateway.ready()
            db = await open_database(url, serving=False)
            try:
                yield Real(load_site(gateway.config), db, twilio)
            finally:
                await db.close()
