"""All that a run of messages causes, as rows to be stored in one transaction."""

from datetime import datetime

from sqlalchemy import Connection

from gateway.addresses import Medium
from gateway.incident.outcome import Outcome
from gateway.outbound import Revision
from gateway.store import events, inbox, letters, reordering
from gateway.store.bells import CHANGES, WORK, letters_for
from gateway.store.columns import as_key


class Batch:
    def __init__(self) -> None:
        self.results: list[inbox.Row] = []
        self._events: list[inbox.Row] = []
        self._timers: list[inbox.Row] = []
        self._letters: dict[object, letters.Row] = {}  # by topic, where there is one
        self._withdrawn: set[str] = set()
        self._revisions: list[Revision] = []

    def add(self, message: inbox.Pending, outcome: Outcome, now: datetime) -> None:
        # Encode first: an outcome that cannot be stored must leave no part of itself here.
        records = [events.row(record) for record in outcome.records]
        timers = [inbox.row(timer, due, due_at=due) for due, timer in outcome.timers]
        written = [letters.row(letter, message.id, now) for letter in outcome.letters]
        replaced = [row["topic"] for row in written if row["topic"]]
        withdrawn = {*map(as_key, outcome.withdrawn), *replaced}

        self._events += records
        self._timers += timers
        self._revisions += [Revision(r.tags, r.messages | {message.id}) for r in outcome.revisions]
        self._withdrawn |= withdrawn
        for topic in withdrawn:
            self._letters.pop(topic, None)
        self._letters |= {row["topic"] or object(): row for row in written}
        state = inbox.State.SET_ASIDE if message.raised else inbox.State.DONE
        self._finish(message, state, message.raised, outcome)

    def add_failure(self, message: inbox.Pending) -> None:
        """The first failure leaves it for `set_aside`, and the second parks it."""
        state = inbox.State.PARKED if message.raised else inbox.State.PENDING
        self._finish(message, state, True, Outcome())

    def _finish(
        self, message: inbox.Pending, state: inbox.State, raised: bool, outcome: Outcome
    ) -> None:
        about = {"person": outcome.person, "incident": outcome.incident}
        self.results.append({"row": message.id, "state": state.value, "raised": raised} | about)

    def store(self, connection: Connection) -> None:
        events.append(connection, self._events)
        letters.withdraw(connection, sorted(self._withdrawn))
        letters.add(connection, list(self._letters.values()))
        for revision in self._revisions:
            reordering.keep_in_order(connection, revision)
        inbox.add(connection, self._timers)
        inbox.finish(connection, self.results)

    def bells(self) -> set[str]:
        media = Medium if self._revisions else {row["medium"] for row in self._letters.values()}
        return {WORK, CHANGES, *map(letters_for, media)}
