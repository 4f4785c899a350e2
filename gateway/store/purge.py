"""Deletes old incidents, and old texts that belong to none. What is left folds as before."""

import json
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path

from sqlalchemy import ColumnElement, Connection, delete, except_, func, or_, select, update

from gateway.incident.events import (
    IncidentMerged,
    IncidentOpened,
    MessageHeld,
    MessageSetAside,
    Noted,
    TextPurged,
    TextUnread,
)
from gateway.incident.log import encode
from gateway.store.database import faults_as_unavailable
from gateway.store.events import ARCHIVED
from gateway.store.feed import erase_incident
from gateway.store.inbox import State
from gateway.store.tables import enclosures, events, inbox, letters, sends

# The events that quote what somebody wrote, and can stand outside any incident.
_QUOTING = [kind.__name__ for kind in (MessageHeld, MessageSetAside, Noted, TextUnread)]
_HUSK = {"kind": "purged", "signal": "{}", "person": None, "incident": None}

_IN_AN_INCIDENT = events.c.incident.is_not(None) & (events.c.kind != ARCHIVED)
_KEPT_INCIDENTS = select(events.c.incident).where(
    events.c.kind == IncidentOpened.__name__, _IN_AN_INCIDENT
)
_THEIR_MESSAGES = select(events.c.message).where(_IN_AN_INCIDENT)


def incidents_due(connection: Connection, before: datetime) -> list[int]:
    """The archived, where nothing has happened since. One that was merged waits for its heir."""
    archived = select(events.c.incident).where(events.c.kind == ARCHIVED)
    due = set(
        connection.scalars(
            select(events.c.incident)
            .where(_IN_AN_INCIDENT, events.c.incident.in_(archived))
            .group_by(events.c.incident)
            .having(func.max(events.c.at) < before)
        )
    )
    kept = set(connection.scalars(_KEPT_INCIDENTS)) - due
    merges = select(events.c.incident, events.c.data).where(
        events.c.kind == IncidentMerged.__name__
    )
    heirs = {merged: json.loads(data)["into"] for merged, data in connection.execute(merges)}
    while waiting := {merged for merged in due if heirs.get(merged) in kept}:
        due, kept = due - waiting, kept | waiting
    return sorted(due)


def delete_incident(connection: Connection, incident: int) -> None:
    """That it was archived stays, so that neither its number nor a `seq` is used again."""
    connection.execute(delete(events).where(events.c.incident == incident, _IN_AN_INCIDENT))
    connection.execute(delete(letters).where(letters.c.incident == incident))
    erase_incident(connection, incident)


def sweep(connection: Connection, before: datetime) -> int:
    """Remove what is old or a deleted incident's, unless a kept one needs it. Count the rows."""
    sweeps = (_sweep_quotes, _sweep_inbox, _sweep_outbox)
    return sum(remove(connection, before) for remove in sweeps)


def _sweep_quotes(connection: Connection, before: datetime) -> int:
    """Each is overwritten and not deleted, since it may hold the highest `seq`."""
    old = events.c.incident.is_(None) & events.c.kind.in_(_QUOTING) & (events.c.at < before)
    blank = TextPurged()
    blanking = update(events).where(_unneeded(events.c.message, old))
    return connection.execute(blanking.values(kind=blank.kind, data=encode(blank))).rowcount


def _sweep_inbox(connection: Connection, before: datetime) -> int:
    """A carrier's ID stays, as a husk: Twilio's catch-up may offer the same text again."""
    loose = inbox.c.incident.is_(None)
    old = or_(
        loose & (inbox.c.received_at < before), inbox.c.incident.not_in(_KEPT_INCIDENTS) & ~loose
    )
    done = (inbox.c.state != State.PENDING.value) & (inbox.c.kind != _HUSK["kind"])
    going = _unneeded(inbox.c.id, old & done)
    deleted = connection.execute(delete(inbox).where(going, inbox.c.carrier_id.is_(None))).rowcount
    return deleted + connection.execute(update(inbox).where(going).values(_HUSK)).rowcount


def _sweep_outbox(connection: Connection, before: datetime) -> int:
    """A send that bundled several letters stays for as long as any of them does."""
    old = letters.c.incident.is_(None) & (letters.c.written_at < before)
    emptied = except_(select(enclosures.c.letter), select(letters.c.id))
    hollow = except_(select(sends.c.id), select(enclosures.c.send))
    deletions = (
        delete(letters).where(_unneeded(letters.c.message, old)),
        delete(enclosures).where(enclosures.c.letter.in_(emptied)),
        delete(sends).where(sends.c.id.in_(hollow)),
    )
    return sum(connection.execute(each).rowcount for each in deletions)


def _unneeded(message: ColumnElement[int], old: ColumnElement[bool]) -> ColumnElement[bool]:
    """With EXCEPT, because a long NOT IN takes PostgreSQL quadratic time."""
    candidates = select(message).where(old).correlate(None)
    return old & message.in_(except_(candidates, _THEIR_MESSAGES.correlate(None)))


def scrub(file: Path) -> bool:
    """Rewrite a SQLite file and empty its journal, where deleted text lingers. False if busy."""
    with (
        faults_as_unavailable(sqlite3.Error),
        closing(sqlite3.connect(file, isolation_level=None, timeout=1)) as connection,
    ):
        connection.execute("VACUUM")
        busy, *_ = connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    return not busy
