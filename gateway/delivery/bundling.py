"""Puts one recipient's letters into one text, or one long letter into several."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

from gateway.addresses import Medium, medium_of
from gateway.channels.base import Limits
from gateway.delivery.queue import MOST_LETTERS, is_urgent, priority, rank
from gateway.store.letters import Queued

URGENT_SECONDS = 0.5  # of the line's time, up to which other letters may lengthen an urgent text

_GAP = re.compile(r"(?<!\bOK)\s|\s(?!\d)")  # the reply that is asked for stays in one piece

Compose = Callable[[Sequence[Queued]], str]


def companions(first: Queued, theirs: Iterable[Queued]) -> list[Queued]:
    """The letters that may share a text with `first`, in order."""
    if first.alone or first.parts or medium_of(first.address) is Medium.VOICE:
        return []
    fellows = (
        letter
        for letter in theirs
        if letter is not first
        and letter.drill == first.drill
        and not (letter.alone or letter.parts)
    )
    return list(islice(fellows, MOST_LETTERS - 1))


def bundle(
    first: Queued, others: Sequence[Queued], rival: Queued | None, limits: Limits, compose: Compose
) -> tuple[list[Queued], str]:
    """`first` and as many of `others` as fit. Raises only if `first` cannot be put into words.

    `rival` is the most urgent letter that waits for someone else. What is less urgent than
    that may fill the segments that are being paid for anyway, but may not add one. A phone shows
    nothing until the last segment has come, so the rest also adds few to an urgent text.
    """

    def taking(count: int) -> list[Queued]:
        return sorted([first, *others[:count]], key=rank)

    @cache
    def text_of(count: int) -> str:
        return compose(taking(count))

    def most(low: int, high: int, allowed: Callable[[str], bool]) -> int:
        def refused(count: int) -> bool:
            try:
                text = text_of(count)
            except Exception:  # the letter at fault shows itself when it comes first
                return True
            fits = limits.length(text) <= limits.max_length and limits.fits(text)
            return not (fits and allowed(text))

        return low + bisect_left(range(low + 1, high + 1), True, key=refused)

    entitled = sum(1 for each in others if not rival or priority(each) <= priority(rival))
    pressing = min(entitled, sum(map(is_urgent, others))) if is_urgent(first) else entitled
    count = most(0, pressing, lambda text: True)
    if count == pressing:
        brief = limits.rate.per_second * URGENT_SECONDS
        count = most(count, entitled, lambda text: limits.cost(text) <= brief)
    if pressing <= count < len(others):
        paid = limits.cost(text_of(count))
        count = most(count, len(others), lambda text: limits.cost(text) <= paid)
    return taking(count), text_of(count)


def in_parts(text: str, limits: Limits, drill: bool) -> list[str]:
    """Each part ends with its number. In a drill, each also starts with the word that says so."""
    if limits.length(text) <= limits.max_length:
        return [text]
    prefix = ""
    if drill and limits.length(marker := text.partition(" ")[0]) < limits.max_length // 4:
        prefix, text = f"{marker} ", text[len(marker) + 1 :]
    most = 9
    while len(pieces := list(_cut(text, prefix, f" ({most}/{most})", limits))) > most:
        most = most * 10 + 9
    return [f"{prefix}{piece} ({number}/{len(pieces)})" for number, piece in enumerate(pieces, 1)]


def _cut(text: str, prefix: str, suffix: str, limits: Limits) -> Iterator[str]:
    """The longest pieces that fit between the two, cut between words where that can be."""

    def too_long(end: int) -> bool:
        return limits.length(prefix + text[:end] + suffix) > limits.max_length

    while text := text.strip():
        ends = range(1, min(len(text), limits.max_length) + 1)
        end = max(bisect_left(ends, True, key=too_long), 1)
        if end < len(text):
            end = max(
                (gap.start() for gap in _GAP.finditer(text, 0, end + 2) if gap.start() <= end),
                default=end,
            )
        yield text[:end].rstrip()
        text = text[end:]
