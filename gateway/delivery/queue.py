"""The letters that wait for one medium, by recipient and in the order in which they should go."""

import heapq
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from itertools import islice, takewhile
from operator import attrgetter

from gateway.addresses import Address
from gateway.outbound import Urgency
from gateway.store.letters import Queued

MOST_LETTERS = 24  # in a text: more is not read, and would outgrow a row of buttons for each

rank = attrgetter("drill", "urgency", "written_at", "id")
priority = attrgetter("drill", "urgency")
_age = attrgetter("written_at", "id")


def is_urgent(letter: Queued) -> bool:
    return not letter.drill and letter.urgency <= Urgency.RED


def _turn(theirs: Sequence[Queued]) -> tuple[object, ...]:
    """Among reds, one that nobody has yet goes before the news of one that has been answered."""
    urgent = takewhile(is_urgent, islice(theirs, MOST_LETTERS))
    return *priority(theirs[0]), not any(each.wants_answer for each in urgent), *rank(theirs[0])


def _first_of_each_priority(theirs: Sequence[Queued]) -> Iterator[Queued]:
    place = 0
    while place < len(theirs):
        yield theirs[place]
        place = bisect_right(theirs, priority(theirs[place]), place, key=priority)


class Queue:
    """A letter that has been withdrawn or replaced stays here until its turn shows that."""

    def __init__(self) -> None:
        self.last_id = 0
        self._by_address: dict[Address, list[Queued]] = {}
        self._movable: dict[int, Queued] = {}
        self._deferred: list[tuple[datetime, int, Queued]] = []

    def add(self, letter: Queued) -> None:
        self.last_id = letter.id
        if letter.not_before:
            heapq.heappush(self._deferred, (letter.not_before, letter.id, letter))
        else:
            self._admit(letter)

    def release(self, now: datetime) -> datetime | None:
        """Admit the deferred letters that are due, and say when the next one is."""
        while self._deferred and self._deferred[0][0] <= now:
            self._admit(heapq.heappop(self._deferred)[2])
        return self._deferred[0][0] if self._deferred else None

    def put_back(self, letters: Iterable[Queued]) -> None:
        """Those of a send that did not get through, or that was only a part."""
        for letter in letters:
            if self._place_of(letter) is None:
                self._admit(letter)

    def _admit(self, letter: Queued) -> None:
        insort(self._by_address.setdefault(letter.address, []), letter, key=rank)
        if len(letter.routes) > 1:
            self._movable[letter.id] = letter

    def remove(self, letters: Iterable[Queued]) -> None:
        for letter in letters:
            if (place := self._place_of(letter)) is None:
                continue
            self._movable.pop(letter.id, None)
            theirs = self._by_address[letter.address]
            del theirs[place]
            if not theirs:
                del self._by_address[letter.address]

    def _place_of(self, letter: Queued) -> int | None:
        theirs = self._by_address.get(letter.address, ())
        place = bisect_left(theirs, rank(letter), key=rank)
        return place if place < len(theirs) and theirs[place].id == letter.id else None

    def heads(self) -> list[Queued]:
        """Each recipient's first letter, the most urgent first."""
        return [theirs[0] for theirs in sorted(self._by_address.values(), key=_turn)]

    def for_address(self, address: Address) -> Sequence[Queued]:
        return self._by_address[address]

    def waiting_since(self, moment: datetime) -> list[Queued]:
        """Each recipient's oldest letter, if it was written by then. The oldest comes first."""
        oldest = (
            min(_first_of_each_priority(each), key=_age) for each in self._by_address.values()
        )
        return sorted((letter for letter in oldest if letter.written_at <= moment), key=_age)

    def with_other_routes(self) -> Iterable[Queued]:
        return self._movable.values()
