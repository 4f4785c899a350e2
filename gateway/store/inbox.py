"""Queries on the inbox: what has come in, and the timers that are yet to."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Annotated, Any

from pydantic import Field, TypeAdapter
from pydantic_core import to_json
from sqlalchemy import Connection, bindparam, select, update

from gateway.inbound import Message, Signal
from gateway.store.bulk import insert_all, insert_new
from gateway.store.columns import as_key
from gateway.store.tables import IS_PENDING, inbox

OWN = "gateway"  # the channel of what the gateway tells itself

Row = dict[str, Any]

_SIGNAL: TypeAdapter[Signal] = TypeAdapter(Annotated[Signal, Field(discriminator="kind")])
_SURROGATE = re.compile("[\ud800-\udfff]")


class State(StrEnum):
    PENDING = "pending"
    DONE = "done"
    SET_ASIDE = "set_aside"  # the rules failed on it, and said so to those concerned
    PARKED = "parked"  # they failed at that too


@dataclass(frozen=True, slots=True)
class Pending:
    id: int
    received_at: datetime
    signal: str
    raised: bool

    def message(self) -> Message:
        return Message(self.id, self.received_at, decode(self.signal))


def encode(signal: Signal) -> str:
    """A lone surrogate becomes U+FFFD here, so that nothing later has to cope with one."""
    said = {name: _whole(value) for name, value in vars(signal).items() if value is not None}
    return to_json(said).decode()


def _whole(value: object) -> object:
    may_be_broken = isinstance(value, str) and not value.isascii()
    return _SURROGATE.sub("\ufffd", str(value)) if may_be_broken else value


def decode(signal: str) -> Signal:
    stored: Signal = _SIGNAL.validator.validate_json(signal)
    return stored


def row(
    signal: Signal,
    at: datetime,
    channel: str = OWN,
    carrier_id: str | None = None,
    due_at: datetime | None = None,
) -> Row:
    return {
        "channel": channel,
        "carrier_id": None if carrier_id is None else as_key(carrier_id),
        "received_at": at,
        "due_at": due_at,
        "kind": signal.kind,
        "signal": encode(signal),
        "state": State.PENDING.value,
        "raised": False,
    }


def add(connection: Connection, rows: Sequence[Row]) -> None:
    insert_all(connection, inbox, rows)


def add_once(connection: Connection, rows: Sequence[Row]) -> list[bool]:
    """Say of each row whether it is new."""
    unclaimed = dict.fromkeys(insert_new(connection, inbox, rows, ("channel", "carrier_id")), True)
    return [unclaimed.pop((row["channel"], row["carrier_id"]), False) for row in rows]


_PENDING = (
    select(inbox.c.id, inbox.c.received_at, inbox.c.signal, inbox.c.raised)
    .where(IS_PENDING)
    .order_by(inbox.c.due_at, inbox.c.id)
    .limit(bindparam("most"))
)
_ARRIVALS = _PENDING.where(inbox.c.due_at.is_(None))
_DUE_TIMERS = _PENDING.where(inbox.c.due_at <= bindparam("now"))
_NEXT_TIMER = (
    select(inbox.c.due_at)
    .where(IS_PENDING, inbox.c.due_at.is_not(None))
    .order_by(inbox.c.due_at)
    .limit(1)
)
_FINISH = update(inbox).where(inbox.c.id == bindparam("row"))


def pending(connection: Connection, now: datetime, most: int) -> list[Pending]:
    """Arrivals go before due timers: an answer that came in time must stop its escalation."""
    rows = list(connection.execute(_ARRIVALS, {"most": most}))
    if len(rows) < most:
        rows += connection.execute(_DUE_TIMERS, {"most": most - len(rows), "now": now})
    return [Pending(*row) for row in rows]


def next_timer(connection: Connection) -> datetime | None:
    due: datetime | None = connection.scalar(_NEXT_TIMER)
    return due


def finish(connection: Connection, results: Sequence[Row]) -> None:
    """Each result has the `row` ID, and its `state`, `raised`, `person` and `incident`."""
    if results:
        connection.execute(_FINISH, results)
