"""Queries on the letters of the outbox."""

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import lru_cache
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import Connection, RowMapping, bindparam, case, func, select, update

from gateway.addresses import Address, Medium, is_group, is_radio, medium_of
from gateway.outbound import Letter
from gateway.store.bulk import insert_all
from gateway.store.columns import as_key
from gateway.store.tables import IS_WAITING, enclosures, letters

Row = dict[str, Any]

_LETTER = TypeAdapter(Letter)


class State(StrEnum):
    WAITING = "waiting"  # until a carrier has taken it, so that a crash in between resends it
    SENT = "sent"
    DROPPED = "dropped"  # withdrawn, replaced or stale before it was sent
    REQUEUED = "requeued"  # a later row carries it on
    FAILED = "failed"


@dataclass(eq=False, slots=True)
class Queued:
    """A letter on its present route. Tens of thousands may wait, so its content stays stored."""

    routes: tuple[Address, ...]
    id: int
    written_at: datetime
    urgency: int
    drill: bool
    wants_answer: bool
    alone: bool
    tries: int
    not_before: datetime | None
    parts: Sequence[str] = ()  # of a long letter, those yet to be sent

    @property
    def address(self) -> Address:
        return self.routes[0]


@dataclass(frozen=True)
class Retry:
    routes: tuple[Address, ...]
    tries: int
    not_before: datetime | None = None
    alone: bool = False


def decode(content: str) -> Letter:
    return _LETTER.validate_json(content)


def row(letter: Letter, message: int, at: datetime) -> Row:
    routes = letter.routes
    if letter.sign_in:  # whoever sees a link can use it
        routes = tuple(route for route in routes if not is_group(route) and not is_radio(route))
    return {
        "message": message,
        "written_at": at,
        "person": letter.person,
        "incident": letter.incident,
        "number": letter.number,
        "urgency": int(letter.urgency),
        "drill": letter.drill,
        "topic": as_key(letter.topic) if letter.topic else None,
        "content": _LETTER.serializer.to_json(letter).decode(),
        "alone": letter.sign_in or letter.read_to is not None,
        "tries": 0,
        "not_before": None,
        "state": (State.WAITING if routes else State.FAILED).value,
        "outdated": False,
        **_routed(tuple(routes or letter.routes)),
    }


@lru_cache(maxsize=1024)
def _routed(routes: tuple[Address, ...]) -> Row:
    return {"medium": medium_of(routes[0]).value, "routes": json.dumps(routes)}


def add(connection: Connection, rows: Sequence[Row]) -> None:
    insert_all(connection, letters, rows)


_WITHDRAW = (
    update(letters)
    .where(letters.c.topic.in_(bindparam("topics", expanding=True)))
    .values(
        topic=None,
        outdated=True,
        state=case((IS_WAITING, State.DROPPED.value), else_=letters.c.state),
    )
)
_TOPICS_AT_ONCE = 10_000  # both databases limit the parameters of a statement


def withdraw(connection: Connection, topics: Sequence[str]) -> None:
    """Drop the unsent letters on these topics. Those already sent will not be sent again."""
    for start in range(0, len(topics), _TOPICS_AT_ONCE):
        connection.execute(_WITHDRAW, {"topics": topics[start : start + _TOPICS_AT_ONCE]})


_QUEUED = select(
    *letters.c["routes", "id", "written_at", "urgency", "drill"],
    letters.c.number.is_not(None),
    *letters.c["alone", "tries", "not_before"],
).order_by(letters.c.id)
_WAITING = _QUEUED.where(
    IS_WAITING, letters.c.medium == bindparam("medium"), letters.c.id > bindparam("after")
).limit(bindparam("most"))
_THESE = letters.c.id.in_(bindparam("ids", expanding=True))
_STILL_WAITING = select(letters.c.id).where(_THESE, letters.c.state == State.WAITING.value)
_CONTENTS = _STILL_WAITING.add_columns(letters.c.content)
_CLOSE = update(letters).where(_THESE, letters.c.state == State.WAITING.value)


def _queued(stored: Iterable[Sequence[Any]]) -> list[Queued]:
    return [Queued(_routes(routes), *others) for routes, *others in stored]


@lru_cache(maxsize=1024)
def _routes(stored: str) -> tuple[Address, ...]:
    return tuple(json.loads(stored))


def waiting(connection: Connection, medium: Medium, after: int, most: int) -> list[Queued]:
    found = connection.execute(_WAITING, {"medium": medium.value, "after": after, "most": most})
    return _queued(found.all())


def count_waiting(connection: Connection) -> int:
    return connection.scalar(select(func.count()).select_from(letters).where(IS_WAITING)) or 0


def still_waiting(connection: Connection, ids: Collection[int]) -> set[int]:
    return set(connection.scalars(_STILL_WAITING, {"ids": list(ids)}))


def contents(connection: Connection, ids: Collection[int]) -> dict[int, str]:
    """Of those that are still waiting."""
    return {row.id: row.content for row in connection.execute(_CONTENTS, {"ids": list(ids)})}


def close(connection: Connection, ids: Collection[int], state: State) -> None:
    connection.execute(_CLOSE, {"ids": list(ids), "state": state.value})


def enclosed_in(connection: Connection, send: int) -> list[Queued]:
    inside = select(enclosures.c.letter).where(enclosures.c.send == send)
    return _queued(connection.execute(_QUEUED.where(letters.c.id.in_(inside))).all())


def requeue(
    connection: Connection, letter: int, retry: Retry | None, among: Collection[State]
) -> RowMapping | None:
    """End this row, and carry the letter on in a new one if there is a retry. Needs the turn.

    Return the old row; or None, changing nothing, if it is outdated or in none of these states.
    """
    ending = update(letters).where(
        letters.c.id == letter, letters.c.state.in_(among), ~letters.c.outdated
    )
    state = State.REQUEUED if retry else State.FAILED
    old = connection.execute(ending.values(state=state.value).returning(letters)).mappings().first()
    if old and retry:
        new = {name: value for name, value in old.items() if name != "id"}
        new |= _routed(retry.routes) | {"state": State.WAITING.value, "tries": retry.tries}
        add(
            connection,
            [new | {"not_before": retry.not_before, "alone": retry.alone or old["alone"]}],
        )
    return old
