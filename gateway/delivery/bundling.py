"""Puts one recipient's letters into one text, or one long letter into several."""

import re
import textwrap
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice

from gateway.channels.base import Limits
from gateway.delivery.queue import priority, rank
from gateway.store.letters import Queued

MOST_LETTERS = 24  # more than this is not read, and would outgrow a row of buttons for each

Compose = Callable[[Sequence[Queued]], str]


def companions(first: Queued, theirs: Iterable[Queued]) -> list[Queued]:
    """The letters that may share a text with `first`, in order."""
    if first.alone or first.parts:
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
    that may fill the segments that are being paid for anyway, but may not add one.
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
            return not (len(text) <= limits.max_length and limits.fits(text) and allowed(text))

        return low + bisect_left(range(low + 1, high + 1), True, key=refused)

    entitled = sum(1 for each in others if not rival or priority(each) <= priority(rival))
    count = most(0, entitled, lambda text: True)
    if count == entitled < len(others):
        paid = limits.cost(text_of(count))
        count = most(count, len(others), lambda text: limits.cost(text) <= paid)
    return taking(count), text_of(count)


def in_parts(text: str, longest: int, drill: bool) -> list[str]:
    """Each part ends with its number. In a drill, each also starts with the word that says so."""
    if len(text) <= longest:
        return [text]
    prefix = ""
    if drill and len(marker := text.partition(" ")[0]) < longest // 4:
        prefix, text = f"{marker} ", text[len(marker) + 1 :]
    # The reply that is asked for stays in one piece.
    text = re.sub(r"\bOK (?=\d)", "OK\0", text.replace("\0", " "))
    digits = 1
    while True:
        room = longest - len(prefix) - len(" (/)") - 2 * digits
        pieces = textwrap.wrap(text, room, break_on_hyphens=False, replace_whitespace=False)
        if len(str(len(pieces))) <= digits:
            break
        digits += 1
    return [
        f"{prefix}{piece} ({number}/{len(pieces)})".replace("\0", " ")
        for number, piece in enumerate(pieces, 1)
    ]
