"""A real gateway with simulated phones, and a note of all that passes between them."""

import uuid
from dataclasses import replace

from gateway.addresses import Address, medium_of
from gateway.channels.base import Outbound
from gateway.clock import Clock
from gateway.demo.alder import county
from gateway.demo.cast import Exchange, person_called
from gateway.inbound import Signal, Text
from gateway.service.gateway import Gateway
from gateway.simulation.phones import Phones
from gateway.site.settings import Http
from gateway.site.site import Site
from gateway.store.database import Database
from gateway.wording import Wording

SEGMENTS_PER_SECOND = 3


def trainer_site(plan: str, http: Http) -> Site:
    """With no base hospital, so that the nurse on the page has control at every level."""
    site = county(plan)
    return replace(site, settings=site.settings.model_copy(update={"base": None, "http": http}))


class Stage(Gateway):
    def __init__(self, site: Site, db: Database, clock: Clock) -> None:
        self.exchanges: list[Exchange] = []
        self.phones = phones = _WatchedPhones(self, clock)
        super().__init__(
            site, db, Wording(site), lambda ports: phones.channels(site.media, ports), clock=clock
        )

    async def say(self, name: str, body: str) -> None:
        address = person_called(self.site, name).address
        text = Text(sender=address, body=body)
        await self.submit(medium_of(address).value, uuid.uuid4().hex, text)

    async def submit(self, channel: str, carrier_id: str, signal: Signal) -> bool:
        is_new = await super().submit(channel, carrier_id, signal)
        if is_new and isinstance(signal, Text):
            self.note(signal.sender, signal.body, theirs=True)
        return is_new

    def note(self, address: Address, text: str, *, theirs: bool) -> None:
        now = self.clock.now()
        self.exchanges.append(Exchange.of(self.site, address, text, now, theirs=theirs))


class _WatchedPhones(Phones):
    def __init__(self, stage: Stage, clock: Clock) -> None:
        super().__init__(clock, SEGMENTS_PER_SECOND)
        self._stage = stage

    def receive(self, message: Outbound, text: str) -> None:
        super().receive(message, text)
        self._stage.note(message.to, text, theirs=False)
