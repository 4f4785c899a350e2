"""What becomes of the letters in a send that failed."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from sqlalchemy import Connection

from gateway.addresses import Medium, medium_of
from gateway.channels.base import Fault, SendError
from gateway.inbound import Undelivered
from gateway.store import inbox, letters, sends
from gateway.store.letters import Queued, Retry, State

PASSING = frozenset({Fault.BUSY, Fault.LINK_DOWN, Fault.UNKNOWN, Fault.ACCOUNT})
PERMANENT = frozenset({Fault.OPTED_OUT, Fault.BAD_ADDRESS, Fault.BAD_TEXT})

PATIENCE = 3  # passing faults in a row, before another way is tried
UNREACHABLE_PAUSES = (30, 120, 600)  # seconds; then it is given up
LONGEST_PAUSE = 15
LONGEST_LATE_PAUSE = 300  # the carrier takes these texts, and may charge for each


def backoff(failures: int, longest: float = LONGEST_PAUSE) -> float:
    """1, 2, 4... seconds."""
    return min(2.0 ** min(failures - 1, 20), longest)


def plan(letter: Queued, error: SendError, bundled: bool, now: datetime) -> Retry | None:
    """The letter's next try, or None where there is none."""
    here, *elsewhere = letter.routes
    rotated, tries = (*elsewhere, here), letter.tries + 1
    if error.fault is Fault.BAD_TEXT and bundled:
        return Retry(letter.routes, letter.tries, alone=True)  # only one of them may be to blame
    if error.fault in PERMANENT or medium_of(here) is Medium.VOICE:
        return Retry(tuple(elsewhere), 0) if elsewhere else None
    if tries < len(letter.routes) and error.fault in (Fault.UNREACHABLE, Fault.ACCOUNT):
        return Retry(rotated, tries)
    if error.fault is Fault.UNREACHABLE:
        pauses = UNREACHABLE_PAUSES[tries - len(letter.routes) :]
        return Retry(rotated, tries, now + timedelta(seconds=pauses[0])) if pauses else None
    pause = error.retry_after or backoff(tries, LONGEST_LATE_PAUSE)
    routes = rotated if tries >= PATIENCE else letter.routes
    return Retry(routes, tries, now + timedelta(seconds=pause))


def fail_send(
    connection: Connection, channel: str, send: int, error: SendError, now: datetime
) -> bool:
    """Fail a send and try its letters again. Needs the turn. False if that is no news."""
    before = sends.fail(connection, channel, send, error)
    if before not in (None, sends.State.UNKNOWN):  # a doubtful one is being sent again already
        fail_letters(connection, letters.enclosed_in(connection, send), error, now)
    return before is not None


def fail_letters(
    connection: Connection, failed: Sequence[Queued], error: SendError, now: datetime
) -> None:
    """Requeue letters to one address, and tell the rules of those that will never reach it."""
    lost: dict[str, list[tuple[int | None, int | None]]] = defaultdict(list)
    for letter in failed:
        retry = plan(letter, error, len(failed) > 1, now)
        row = letters.requeue(connection, letter.id, retry, among=(State.WAITING, State.SENT))
        if row and _is_lost(letter, retry):
            lost[row["person"]].append((row["incident"], row["number"]))
    for person, numbered in lost.items():
        notices = tuple((of, number) for of, number in numbered if of and number is not None)
        signal = Undelivered(
            address=failed[0].address, person=person, reason=error.fault.value, notices=notices
        )
        inbox.add(connection, [inbox.row(signal, now)])


def _is_lost(letter: Queued, retry: Retry | None) -> bool:
    return retry is None or letter.address not in retry.routes


def divert(connection: Connection, moves: Sequence[tuple[Queued, Retry]]) -> None:
    """Put waiting letters on other routes. Needs the turn."""
    for letter, retry in moves:
        letters.requeue(connection, letter.id, retry, among=(State.WAITING,))
