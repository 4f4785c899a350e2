"""The work of the public feed and its webhooks. One gateway at a time does each part."""

import asyncio
import os
from collections.abc import Mapping
from functools import partial

from gateway.channels.base import Unavailable
from gateway.errors import SetupError
from gateway.feed.publisher import PUBLISHED, Publisher
from gateway.feed.receivers import Receiver, receivers
from gateway.feed.sender import Sender, new_session
from gateway.service.gateway import Gateway
from gateway.service.tasks import Work, drive
from gateway.store.bells import WORK, Bell
from gateway.store.feed import enroll

REST_SECONDS = 0.1  # between the publisher's steps, unless it is catching up in peace
MOST_RESTS = 20  # in a row, while texts keep coming


async def prepare(gateway: Gateway, environment: Mapping[str, str] = os.environ) -> dict[str, Work]:
    """Call it before the gateway runs, so that a new webhook misses nothing of this run."""
    duties: dict[str, Work] = {"feed": partial(_publish, gateway)}
    if found := receivers(gateway.site.settings, environment):
        try:
            await gateway.db.run(enroll, [each.webhook.id for each in found])
        except Unavailable as error:
            raise SetupError(f"The database cannot be written ({error}).") from None
        duties |= {f"webhook {each.webhook.id}": partial(_send, gateway, each) for each in found}
    return {name: partial(gateway.db.lead, name, duty) for name, duty in duties.items()}


async def _publish(gateway: Gateway) -> None:
    publisher, work = Publisher(gateway.db, gateway.settled_world), gateway.db.bells[WORK]
    heard = work.rings

    async def step() -> float | None:
        nonlocal heard
        wait = await publisher.step()
        await (asyncio.sleep(0) if wait == 0 and work.rings == heard else _lull(work))
        heard = work.rings
        return wait

    await drive("feed", gateway.changes, step, gateway.report)


async def _lull(work: Bell) -> None:
    """In a surge the texts come first, and the feed catches up afterwards."""
    for _ in range(MOST_RESTS):
        heard = work.rings
        await asyncio.sleep(REST_SECONDS)
        if work.rings == heard:
            return


async def _send(gateway: Gateway, receiver: Receiver) -> None:
    async with new_session() as session:
        sender = Sender(receiver, gateway.db, gateway.clock, session)
        name = f"webhook {receiver.webhook.id}"
        await drive(name, gateway.db.bells[PUBLISHED], sender.step, gateway.report)
