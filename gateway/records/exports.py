"""From the database to a document, without holding up the gateway."""

import asyncio
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Protocol
from weakref import WeakKeyDictionary

from sqlalchemy import Connection

from gateway.records import listing, times, worker
from gateway.records.listing import Document, Unknown
from gateway.site.site import Site
from gateway.store import history
from gateway.store.database import P, Query, T

if TYPE_CHECKING:
    from gateway.service.gateway import Gateway

# One export at a time bounds the memory, and leaves the other readers to the engine.
_TURNS: "WeakKeyDictionary[Gateway, asyncio.Lock]" = WeakKeyDictionary()


class Reader(Protocol):
    async def read(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T: ...


async def export(
    gateway: "Gateway",
    incident_id: int | None,
    name: str,
    *,
    facility: str | None = None,
    at: datetime | None = None,
) -> Document:
    """A record as it stood `at` that moment, or now. A `facility` gets only its own patients."""
    async with _TURNS.setdefault(gateway, asyncio.Lock()):
        now = gateway.clock.now()
        return await export_from(
            gateway.db, gateway.site, incident_id, name, now=now, facility=facility, at=at
        )


async def export_from(
    db: Reader,
    site: Site,
    incident_id: int | None,
    name: str,
    *,
    now: datetime,
    facility: str | None = None,
    at: datetime | None = None,
) -> Document:
    """Without an ID, a paper is left blank and any other record is of the newest incident."""
    allowed = listing.names(None if facility is None else "hospital")
    if name not in allowed:
        raise Unknown(f"There is no such record. The records are: {', '.join(allowed)}.")
    if facility is not None and facility not in site.facilities:
        raise Unknown(f"There is no such hospital. There are: {', '.join(site.facilities)}.")
    site = replace(site)  # without what it has cached, since it may go to another process
    order = worker.Order(name, site, min(at or now, now), latest=at is None, facility=facility)
    if incident_id is None and name in listing.PAPERS:
        return await worker.fill(order, None)
    stored = await db.read(_history, incident_id, listing.needs_messages(name))
    if at and order.moment < stored.opened_at:
        opened = times.stamp(stored.opened_at, site.timezone, "T")
        raise Unknown(f"The incident had not begun by then. Give a moment after {opened}.")
    return await worker.fill(order, stored)


def _history(connection: Connection, wanted: int | None, with_messages: bool) -> history.History:
    last = history.last_incident(connection)
    incident = last if wanted is None else wanted
    if not 0 < incident <= last or history.is_purged(connection, incident):
        raise no_such_incident(incident, last)
    return history.of_incident(connection, incident, with_messages=with_messages)


def no_such_incident(wanted: int, last: int) -> Unknown:
    if 0 < wanted <= last:
        return Unknown(f"Incident {wanted} has been purged, as retention_days asks.")
    known = {0: "There has been none yet.", 1: "The only ID is 1."}
    return Unknown(f"There is no such incident. {known.get(last, f'The IDs are 1 to {last}.')}")
