"""Keeps the letters about one patient in the order in which they were written.

Urgency would otherwise send "now RED" ahead of "corrected to YELLOW F45", and the last word that
a nurse reads would be the wrong one.
"""

from collections import defaultdict
from itertools import accumulate

from sqlalchemy import Connection, bindparam, select

from gateway.addresses import Medium
from gateway.outbound import Revision
from gateway.store import letters, tables
from gateway.store.letters import Row, State

_LETTERS = tables.letters.c
_UNDER_WAY = select(tables.enclosures.c.letter).where(
    tables.enclosures.c.send.in_(select(tables.sends.c.id).where(tables.IS_SENDING))
)
_UNSENT = (
    select(tables.letters)
    .where(_LETTERS.message.in_(bindparam("messages", expanding=True)))
    .where(_LETTERS.state == State.WAITING.value, _LETTERS.id.not_in(_UNDER_WAY))
    .where(_LETTERS.medium != Medium.BOARD.value)  # where nothing waits
    .order_by(_LETTERS.id)
)


def keep_in_order(connection: Connection, revision: Revision) -> None:
    """Each is queued again, as urgent as any that follows it to that person. Needs the turn."""
    by_person: dict[str, list[Row]] = defaultdict(list)
    for row in connection.execute(_UNSENT, {"messages": sorted(revision.messages)}).mappings():
        if letters.decode(row["content"]).mentions(revision.tags):
            by_person[row["person"]].append(dict(row))
    for theirs in by_person.values():
        own = [row["urgency"] for row in theirs]
        needed = [*accumulate(reversed(own), min)][::-1]
        if needed != own:
            letters.close(connection, [row.pop("id") for row in theirs], State.REQUEUED)
            again = zip(theirs, needed, strict=True)
            letters.add(connection, [row | {"urgency": urgency} for row, urgency in again])
