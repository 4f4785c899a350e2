"""Queries for other systems: the public events, each webhook's place in them, and commands."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, func, select, update

from gateway.inbound import Signal
from gateway.outbound import Letter
from gateway.store import events, inbox, letters, tables
from gateway.store.bulk import insert_all, insert_new
from gateway.store.columns import as_key
from gateway.store.history import is_purged

_FEED, _HOOKS, _LOG = tables.feed.c, tables.webhooks.c, tables.events.c
_IS_KEPT = _FEED.body.is_not(None)


class Entry(NamedTuple):
    id: int
    body: str  # JSON


@dataclass(frozen=True)
class Standing:
    """Of one webhook."""

    waiting: int
    problem: str | None
    failing_since: datetime | None


@dataclass(frozen=True)
class Command:
    signal: Signal | None  # None once purged
    state: inbox.State
    incident: int | None
    replies: list[Letter]


def append(connection: Connection, rows: Sequence[dict[str, Any]]) -> None:
    """IDs come with the rows, so a publisher that has been overtaken is rejected."""
    incidents = {row["incident"] for row in rows} - {None}
    # A publisher that lags may have read an incident just before it was purged.
    purged = {incident for incident in incidents if is_purged(connection, incident)}
    kept = [row | {"body": None} if row["incident"] in purged else row for row in rows]
    insert_all(connection, tables.feed, kept)


def last_id(connection: Connection) -> int:
    return connection.scalar(select(func.max(_FEED.id))) or 0


def page(connection: Connection, after: int, most: int) -> tuple[list[Entry], int]:
    """And the ID of the newest event of all."""
    return _entries(connection, most, _FEED.id > after, _IS_KEPT), last_id(connection)


def erase_incident(connection: Connection, incident: int) -> None:
    """The rows stay, so that no ID is used again."""
    connection.execute(update(tables.feed).where(_FEED.incident == incident).values(body=None))


def published_so_far(
    connection: Connection, without: Collection[str]
) -> tuple[int, int, Sequence[events.Stored]]:
    """The last event's ID and `seq`, and the records until then of incidents not yet archived."""
    last = last_id(connection)
    seq = connection.scalar(select(_FEED.seq).where(_FEED.id == last)) or 0
    so_far = (_LOG.seq <= seq, _LOG.incident.is_not(None))
    archived = select(_LOG.incident).where(*so_far, _LOG.kind == events.ARCHIVED)
    wanted = (*so_far, _LOG.incident.not_in(archived), _LOG.kind.not_in(sorted(without)))
    records = connection.execute(select(tables.events).where(*wanted).order_by(_LOG.seq))
    return last, seq, records.all()


def enroll(connection: Connection, webhooks: Collection[str]) -> None:
    """A new webhook starts where the log now ends, which the feed may not have reached."""
    start = {"delivered": last_id(connection), "since_seq": events.last_seq(connection)}
    insert_new(connection, tables.webhooks, [{"id": each} | start for each in webhooks], ("id",))


def waiting_for(
    connection: Connection, webhook: str, types: Collection[str], after: int, most: int
) -> tuple[list[Entry], int]:
    """And the ID of the newest event of all."""
    owed = _owed(_row_of(connection, webhook), types, after)
    return _entries(connection, most, *owed), last_id(connection)


def standing(connection: Connection, webhook: str, types: Collection[str]) -> Standing:
    row = _row_of(connection, webhook)
    waiting = connection.scalar(select(func.count()).where(*_owed(row, types))) or 0
    return Standing(waiting, row.problem, row.failing_since) if waiting else Standing(0, None, None)


def note_delivered(connection: Connection, webhook: str, event_id: int) -> None:
    behind = update(tables.webhooks).where(_HOOKS.id == webhook, _HOOKS.delivered < event_id)
    connection.execute(behind.values(delivered=event_id, problem=None, failing_since=None))


def note_problem(connection: Connection, webhook: str, problem: str, now: datetime) -> None:
    since = _row_of(connection, webhook).failing_since or now
    own = update(tables.webhooks).where(_HOOKS.id == webhook)
    connection.execute(own.values(problem=problem, failing_since=since))


def command(connection: Connection, channel: str, key: str) -> Command | None:
    """A stored text, and all that it has caused to be said to its sender."""
    received, written = tables.inbox.c, tables.letters.c
    stored = select(tables.inbox).where(
        received.channel == channel, received.carrier_id == as_key(key)
    )
    if (row := connection.execute(stored).first()) is None:
        return None
    theirs = select(written.content).where(written.message == row.id, written.person == row.person)
    once_each = dict.fromkeys(connection.scalars(theirs.order_by(written.id)))  # a retry is a row
    replies = list(map(letters.decode, once_each))
    signal = inbox.decode(row.signal) if row.kind == "text" else None
    return Command(signal, inbox.State(row.state), row.incident, replies)


def _row_of(connection: Connection, webhook: str) -> Any:
    return connection.execute(select(tables.webhooks).where(_HOOKS.id == webhook)).one()


def _owed(webhook: Any, types: Collection[str], after: int = 0) -> list[ColumnElement[bool]]:
    is_new = (_FEED.id > max(webhook.delivered, after)) & (_FEED.seq > webhook.since_seq)
    return [is_new, _FEED.type.in_(sorted(types)), _IS_KEPT]


def _entries(connection: Connection, most: int, *wanted: ColumnElement[bool]) -> list[Entry]:
    query = select(_FEED.id, _FEED.body).where(*wanted).order_by(_FEED.id).limit(most)
    return [Entry(*row) for row in connection.execute(query)]
