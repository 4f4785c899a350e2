"""Queries on the event log. They return rows, so that decoding can be done off the database."""

from collections.abc import Iterable, Iterator, Sequence
from sys import intern
from typing import Any

from sqlalchemy import Connection, bindparam, func, or_, select

from gateway.errors import SetupError
from gateway.incident.log import Event, Record, decode, encode
from gateway.store.bulk import insert_all
from gateway.store.tables import events

ARCHIVED = "IncidentArchived"

Stored = Any  # a row of the table

_ALL = select(events).order_by(events.c.seq)
_AFTER = _ALL.where(events.c.seq > bindparam("seq")).limit(bindparam("most"))
_ARCHIVED = select(events.c.incident).where(
    events.c.kind == ARCHIVED, events.c.incident.is_not(None)
)


def row(record: Record) -> dict[str, Any]:
    return {
        "seq": record.seq,
        "incident": record.incident,
        "at": record.at,
        "person": record.by,
        "entered_by": record.entered_by,
        "message": record.message,
        "kind": record.event.kind,
        "data": encode(record.event),
    }


def records(rows: Iterable[Stored]) -> Iterator[Record]:
    return map(record, rows)


def record(stored: Stored) -> Record:
    seq, incident, at, person, entered_by, message, kind, data = stored
    if kind not in Event.kinds:
        raise SetupError(f"The log has a {kind}, from a newer mci-gateway. Upgrade this one.")
    by = person and intern(person)  # one copy of a name, however often they spoke
    return Record(seq, incident, at, by, entered_by, message, decode(kind, data))


def append(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    insert_all(connection, events, rows)


def last_seq(connection: Connection) -> int:
    return connection.scalar(select(func.max(events.c.seq))) or 0


def after(connection: Connection, seq: int, most: int) -> Sequence[Stored]:
    return connection.execute(_AFTER, {"seq": seq, "most": most}).all()


def of_incident(connection: Connection, incident: int) -> Sequence[Stored]:
    return connection.execute(_ALL.where(events.c.incident == incident)).all()


def current(connection: Connection) -> Sequence[Stored]:
    """All that the world is built from: of an archived incident, only that it was archived."""
    wanted = or_(
        events.c.incident.is_(None),
        events.c.incident.not_in(_ARCHIVED),
        events.c.kind == ARCHIVED,
    )
    return connection.execute(_ALL.where(wanted)).all()
