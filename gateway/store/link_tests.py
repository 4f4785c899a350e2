"""Queries that follow a link test from the inbox to the carrier and back."""

import re
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import Connection, insert, select

from gateway.inbound import Text, Timer
from gateway.store import inbox, letters, sends, tables

_IN, _LETTERS, _SENDS = tables.inbox.c, tables.letters.c, tables.sends.c
_ENCLOSED = tables.enclosures.c
_TAKEN = (sends.State.ACCEPTED, sends.State.SENT, sends.State.DELIVERED)
_HANDLED = _IN.state != inbox.State.PENDING.value


@dataclass(frozen=True)
class Carried:
    channel: str
    is_delivered: bool


@dataclass(frozen=True)
class Reply:
    channel: str
    person: str | None
    text: Text


@dataclass(frozen=True)
class Trace:
    is_handled: bool
    is_written: bool
    is_waiting: bool
    refusals: list[tuple[str, str]]  # channel and reason
    carried: Carried | None
    reply: Reply | None

    @property
    def is_over(self) -> bool:
        return self.reply is not None or not (self.is_waiting or self.carried)


def begin(connection: Connection, request: Timer, now: datetime) -> int:
    adding = insert(tables.inbox).values(inbox.row(request, now)).returning(_IN.id)
    message: int = connection.execute(adding).scalar_one()
    return message


def end(connection: Connection, message: int) -> None:
    """So that a channel that comes back sends no test that nobody is waiting for."""
    written = connection.scalars(select(_LETTERS.id).where(_LETTERS.message == message)).all()
    letters.close(connection, written, letters.State.DROPPED)


def trace(connection: Connection, message: int, code: str) -> Trace:
    written = select(_LETTERS.id, _LETTERS.state).where(_LETTERS.message == message)
    states = {row.id: row.state for row in connection.execute(written)}
    theirs = select(_ENCLOSED.send).where(_ENCLOSED.letter.in_(states))
    attempts = select(*_SENDS["channel", "state", "fault", "detail"]).where(_SENDS.id.in_(theirs))
    tried = connection.execute(attempts.order_by(_SENDS.id)).all()
    taken = [
        Carried(t.channel, t.state == sends.State.DELIVERED) for t in tried if t.state in _TAKEN
    ]
    refused = [(t.channel, t.detail or t.fault) for t in tried if t.fault and t.state not in _TAKEN]
    return Trace(
        is_handled=connection.scalar(select(_HANDLED).where(_IN.id == message)) is True,
        is_written=bool(states),
        is_waiting=letters.State.WAITING in states.values(),
        refusals=list(dict.fromkeys(refused)),
        carried=taken[-1] if taken else None,
        reply=_reply(connection, message, code),
    )


def _reply(connection: Connection, message: int, code: str) -> Reply | None:
    """Any later text with the code in it shows that the way in works."""
    since = select(*_IN["channel", "person", "signal"]).where(
        _IN.id > message, _IN.kind == "text", _HANDLED, _IN.signal.contains(code)
    )
    for channel, person, signal in connection.execute(since.order_by(_IN.id)):
        text = inbox.decode(signal)
        if isinstance(text, Text) and re.search(rf"(?<!\d){code}(?!\d)", text.body):
            return Reply(channel, person, text)
    return None
