"""The latest traffic, for the board. No query here reads further back than it must."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, Select, func, select

from gateway.addresses import Address, Medium
from gateway.inbound import Text
from gateway.outbound import Letter
from gateway.store import inbox, letters, tables

RECENT_LETTERS = 3000  # how far back a member's own are looked for

_IN, _LETTERS, _SENDS = tables.inbox.c, tables.letters.c, tables.sends.c


@dataclass(frozen=True, kw_only=True)
class Entry:
    id: int
    incoming: bool
    at: datetime
    address: Address
    person: str | None
    text: str
    state: str  # an `inbox.State` or a `sends.State`
    fault: str | None = None


@dataclass(frozen=True)
class Traffic:
    entries: list[Entry]  # newest first
    waiting: int  # letters that no carrier has taken yet


@dataclass(frozen=True)
class Posted:
    """A letter that is for the board to show."""

    id: int
    at: datetime
    letter: Letter
    outdated: bool


@dataclass(frozen=True)
class Result:
    incident: int | None
    replies: list[Posted]
    failed: bool


def latest(connection: Connection, most: int) -> Traffic:
    entries = _received(connection, most) + _sent(connection, most)
    entries.sort(key=lambda entry: (entry.at, not entry.incoming, entry.id), reverse=True)
    return Traffic(entries[:most], letters.count_waiting(connection))


def _received(connection: Connection, most: int) -> list[Entry]:
    texts = select(*_IN["id", "received_at", "signal", "person", "state"]).where(_IN.kind == "text")
    rows = connection.execute(texts.order_by(_IN.id.desc()).limit(most))
    return [
        Entry(
            id=row.id,
            incoming=True,
            at=row.received_at,
            address=text.sender,
            person=row.person,
            text=text.body,
            state=row.state,
        )
        for row in rows
        if isinstance(text := inbox.decode(row.signal), Text)
    ]


def _sent(connection: Connection, most: int) -> list[Entry]:
    enclosed = tables.enclosures.c
    person = select(_LETTERS.person).where(
        enclosed.send == _SENDS.id, _LETTERS.id == enclosed.letter
    )
    sends = select(
        *_SENDS["id", "at", "address", "text", "state", "fault"],
        person.limit(1).scalar_subquery().label("person"),
    )
    rows = connection.execute(sends.order_by(_SENDS.id.desc()).limit(most)).mappings()
    return [Entry(incoming=False, **row) for row in rows]


def posted_for(connection: Connection, people: Collection[str], most: int) -> list[Posted]:
    """Newest first: for each person, so many scripts, and apart from them so many others."""
    sorts = (_LETTERS.person, _LETTERS.alone)
    place = func.row_number().over(partition_by=sorts, order_by=_LETTERS.id.desc())
    recent = _postable(people).add_columns(place.label("place")).subquery()
    newest = select(*recent.c["id", "written_at", "content", "outdated"])
    return _posted(connection, newest.where(recent.c.place <= most).order_by(recent.c.id.desc()))


def result(connection: Connection, carrier_id: str, person: str) -> Result | None:
    """What came of a text from the board; None while it waits its turn."""
    handled = select(*_IN["id", "state", "incident"]).where(
        _IN.channel == Medium.BOARD.value,
        _IN.carrier_id == carrier_id,
        _IN.state != inbox.State.PENDING.value,
    )
    if (row := connection.execute(handled).first()) is None:
        return None
    replies = _postable([person]).where(_LETTERS.message == row.id).order_by(_LETTERS.id)
    return Result(row.incident, _posted(connection, replies), row.state != inbox.State.DONE)


def _postable(people: Collection[str]) -> Select[Any]:
    """Letters to the board, and scripts for the radio whichever way they went."""
    return select(*_LETTERS["id", "written_at", "content", "outdated"]).where(
        _LETTERS.id
        > select(func.max(_LETTERS.id) - RECENT_LETTERS).correlate(None).scalar_subquery(),
        _LETTERS.person.in_(people),
        (_LETTERS.medium == Medium.BOARD.value) | _LETTERS.alone,
        _LETTERS.state.not_in([letters.State.DROPPED.value, letters.State.REQUEUED.value]),
    )


def _posted(connection: Connection, query: Select[Any]) -> list[Posted]:
    rows = connection.execute(query)
    found = (Posted(r.id, r.written_at, letters.decode(r.content), r.outdated) for r in rows)
    return [each for each in found if not each.letter.sign_in]
