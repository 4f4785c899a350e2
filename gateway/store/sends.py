"""Queries on sends: each text that was handed to a carrier, and how far it came."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from sqlalchemy import Connection, bindparam, insert, select, update

from gateway.addresses import Address
from gateway.channels.base import Fault, Progress, SendError
from gateway.store import letters
from gateway.store.tables import IS_SENDING, enclosures, sends

LARGEST_ID = 2**63 - 1


class State(StrEnum):
    """A send only moves down this list."""

    SENDING = "sending"
    UNKNOWN = "unknown"  # it may have left, and its letters are sent again
    ACCEPTED = "accepted"
    SENT = "sent"
    FAILED = "failed"
    DELIVERED = "delivered"


_ORDER = list(State)


@dataclass(frozen=True, kw_only=True)
class Send:
    at: datetime
    channel: str
    line: str
    address: Address
    text: str
    cost: int
    complete: bool


_BEGIN = insert(sends).returning(sends.c.id)
_THIS = sends.c.id == bindparam("send")
_LOOK = (
    select(sends.c.state, sends.c.complete)
    .where(_THIS, sends.c.channel == bindparam("channel"))
    .with_for_update()
)
_MOVE = update(sends).where(_THIS)
_ENCLOSED = select(enclosures.c.letter).where(enclosures.c.send == bindparam("send"))


def begin(connection: Connection, send: Send, enclosed: Collection[int]) -> int | set[int]:
    """Record a send and return its ID; or else return those of its letters that no longer wait."""
    if gone := set(enclosed) - letters.still_waiting(connection, enclosed):
        return gone
    new: int = connection.scalar(_BEGIN, vars(send) | {"state": State.SENDING.value})
    connection.execute(insert(enclosures), [{"send": new, "letter": each} for each in enclosed])
    return new


def progress(connection: Connection, channel: str, send: int, reached: Progress) -> bool:
    """False if that is no news."""
    before, complete = _advance(connection, channel, send, State(reached))
    if complete and before in (State.SENDING, State.UNKNOWN):
        enclosed = connection.scalars(_ENCLOSED, {"send": send}).all()
        letters.close(connection, enclosed, letters.State.SENT)
    return before is not None


def fail(connection: Connection, channel: str, send: int, error: SendError) -> State | None:
    """Return the state that it was in, or None if that is no news."""
    return _advance(connection, channel, send, State.FAILED, error)[0]


def doubt(connection: Connection, channel: str, send: int, error: SendError) -> None:
    _advance(connection, channel, send, State.UNKNOWN, error)


def _advance(
    connection: Connection, channel: str, send: int, state: State, error: SendError | None = None
) -> tuple[State | None, bool]:
    if not 0 < send <= LARGEST_ID:
        return None, False
    found = connection.execute(_LOOK, {"send": send, "channel": channel}).first()
    if found is None or _ORDER.index(found.state) >= _ORDER.index(state):
        return None, False
    why = {"fault": error and error.fault.value, "detail": error and error.detail}
    connection.execute(_MOVE, {"send": send, "state": state.value} | why)
    return State(found.state), found.complete


def take_over(connection: Connection, channels: Sequence[str], most: int) -> list[Send]:
    """Put in doubt what another gateway left under way. Return the latest sends, oldest first."""
    ours = sends.c.channel.in_(channels)
    connection.execute(
        update(sends)
        .where(IS_SENDING, ours)
        .values(state=State.UNKNOWN.value, fault=Fault.UNKNOWN.value)
    )
    fields = sends.c["at", "channel", "line", "address", "text", "cost", "complete"]
    latest = connection.execute(select(*fields).order_by(sends.c.id.desc()).limit(most)).mappings()
    return [Send(**send) for send in reversed(latest.all()) if send["channel"] in channels]
