"""The queries behind an incident's records. They only read, and leave decoding to the caller."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    and_,
    case,
    func,
    or_,
    select,
)

from gateway.store.letters import State as LetterState
from gateway.store.sends import State as SendState
from gateway.store.tables import enclosures, events, inbox, letters, sends

Rows = Sequence[tuple[Any, ...]]

_ROWS_AT_ONCE = 500
_MESSAGES = select(events.c.message).distinct()
_TAKEN = (SendState.ACCEPTED, SendState.SENT, SendState.DELIVERED)
_UNSENT = (LetterState.WAITING, LetterState.FAILED)


@dataclass(frozen=True)
class History:
    """One snapshot of an incident, and of those that were merged into it."""

    events: Rows
    holds: Rows  # the site's events about held texts, while it lasted
    first_sent: Rows  # notice number, and when a carrier first took it
    received: Rows = ()
    sent: Rows = ()  # a row for each letter in each send
    unsent: Rows = ()

    @property
    def size(self) -> int:
        return sum(map(len, vars(self).values()))

    @property
    def opened_at(self) -> datetime:
        moment: datetime = self.events[0][events.c.keys().index("at")]
        return moment


def last_incident(connection: Connection) -> int:
    return connection.scalar(select(func.max(events.c.incident))) or 0


def is_purged(connection: Connection, incident: int) -> bool:
    kinds = select(events.c.kind).where(events.c.incident == incident).order_by(events.c.seq)
    first: str | None = connection.scalar(kinds.limit(1))
    return first != "IncidentOpened"


def of_incident(connection: Connection, incident: int, *, with_messages: bool) -> History:
    own = select(events).where(events.c.incident == incident).order_by(events.c.seq)
    scope = _Scope.of(connection, incident)
    queries = [own, _holds(scope), _first_sent(scope)]
    if with_messages:
        queries += [_received(scope), _sent(scope), _unsent(scope)]
    return History(*(_rows(connection, query) for query in queries))


@dataclass(frozen=True)
class _Scope:
    incidents: list[int]
    began: datetime
    ended: datetime | None

    @classmethod
    def of(cls, connection: Connection, incident: int) -> "_Scope":
        family = _with_those_merged(connection, incident)
        theirs = events.c.incident.in_(family)
        over = events.c.kind.in_(("IncidentCleared", "IncidentMerged"))
        began = connection.scalar(select(func.min(events.c.at)).where(theirs))
        ended = connection.scalar(select(events.c.at).where(events.c.incident == incident, over))
        assert began is not None
        return cls(family, began, ended)

    def during(self, moment: ColumnElement[datetime]) -> ColumnElement[bool]:
        return moment.between(self.began, self.ended) if self.ended else moment >= self.began

    def caused_by(self, message: ColumnElement[int]) -> ColumnElement[bool]:
        return message.in_(_MESSAGES.where(events.c.incident.in_(self.incidents)))

    def has_letter(self) -> ColumnElement[bool]:
        """What belongs to no incident, such as a question back, counts for all those under way."""
        loose = or_(self.during(letters.c.written_at), self.caused_by(letters.c.message))
        return or_(
            letters.c.incident.in_(self.incidents), and_(letters.c.incident.is_(None), loose)
        )


def _with_those_merged(connection: Connection, incident: int) -> list[int]:
    merges = select(events.c.incident, events.c.data).where(events.c.kind == "IncidentMerged")
    into = {merged: json.loads(data)["into"] for merged, data in connection.execute(merges)}
    family = [incident]
    for kept in family:  # which grows as it is walked
        family += [merged for merged in into if into[merged] == kept]
    return family


def _holds(scope: _Scope) -> Select[Any]:
    held = and_(events.c.kind == "MessageHeld", scope.during(events.c.at))
    ended = and_(events.c.kind == "HoldEnded", events.c.at >= scope.began)
    return select(events).where(events.c.incident.is_(None), held | ended).order_by(events.c.seq)


_ENCLOSED = sends.join(enclosures, enclosures.c.send == sends.c.id).join(
    letters, letters.c.id == enclosures.c.letter
)


def _first_sent(scope: _Scope) -> Select[Any]:
    return (
        select(letters.c.number, func.min(sends.c.at))
        .select_from(_ENCLOSED)
        .where(letters.c.incident.in_(scope.incidents), letters.c.number.is_not(None))
        .where(sends.c.state.in_(_TAKEN))
        .group_by(letters.c.number)
    )


def _received(scope: _Scope) -> Select[Any]:
    placed = or_(inbox.c.incident.in_(scope.incidents), scope.caused_by(inbox.c.id))
    in_any = _MESSAGES.where(events.c.incident.is_not(None), scope.during(events.c.at))
    loose = and_(
        inbox.c.incident.is_(None), scope.during(inbox.c.received_at), inbox.c.id.not_in(in_any)
    )
    return (
        select(*inbox.c["id", "received_at", "person", "signal", "state"])
        .where(inbox.c.kind.in_(("text", "key_pressed")), placed | loose)
        .order_by(inbox.c.id)
    )


def _sent(scope: _Scope) -> Select[Any]:
    ours = case((letters.c.incident.is_not(None), letters.c.number))
    return (
        select(*sends.c["id", "at", "address", "text", "state", "fault"])
        .add_columns(letters.c.message, letters.c.person, ours)
        .select_from(_ENCLOSED)
        .where(scope.has_letter())
        .order_by(sends.c.id, letters.c.id)
    )


def _unsent(scope: _Scope) -> Select[Any]:
    never_tried = enclosures.c.letter.is_(None)
    return (
        select(*letters.c["message", "written_at", "routes", "content", "state"])
        .select_from(letters.outerjoin(enclosures, enclosures.c.letter == letters.c.id))
        .where(scope.has_letter(), letters.c.state.in_(_UNSENT), never_tried)
        .order_by(letters.c.id)
    )


def _rows(connection: Connection, query: Select[Any]) -> Rows:
    """PostgreSQL's rows are read on the event loop, which gets its turn between batches."""
    batched = query.execution_options(yield_per=_ROWS_AT_ONCE)
    return [tuple(row) for row in connection.execute(batched)]
