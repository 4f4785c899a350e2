"""A report being filled in. Each rule takes its own words; what is left is the complaint."""

from collections.abc import Iterator
from itertools import compress
from typing import Any

from parsers.lexicon import Lexicon
from parsers.phrases import words
from parsers.reading import Problem
from parsers.tokens import Line, Token

_COURTESIES = words("thanks thx ty please pls plz over")


class Sheet:
    """The fields so far, and which tokens they have used up."""

    def __init__(self, line: Line, lexicon: Lexicon, tag: str | None) -> None:
        self.line = line
        self.lexicon = lexicon
        self.tag = tag
        self.fields: dict[str, Any] = {}  # of Details
        self.problems: list[Problem] = []
        self._size = len(line)
        self._free = [True] * self._size

    def take(self, start: int, end: int) -> None:
        if start < end:
            self._free[start:end] = [False] * len(self._free[start:end])

    def take_before(self, at: int, connectors: frozenset[str]) -> None:
        """Also the words that only lead up to a field: `loaded on`, `en route`."""
        while self.is_free(at - 1) and self.line[at - 1].word in connectors:
            at -= 1
            self._free[at] = False

    def is_free(self, at: int) -> bool:
        return at >= 0 and at < self._size and self._free[at]

    def free(self) -> Iterator[tuple[int, Token]]:
        """Each token and its index, unless it has been taken by the time its turn comes."""
        return compress(enumerate(self.line.tokens), self._free)

    def first_free(self) -> int:
        return [*self._free, True].index(True)

    def closes(self, end: int) -> bool:
        """No more of the complaint follows directly."""
        return not self.is_free(end) or (
            self.line[end].word in _COURTESIES and not self.is_free(end + 1)
        )

    def ask(self, code: str, start: int, end: int) -> None:
        self.problems.append(Problem(code=code, word=self.line.quote(start, end), tag=self.tag))

    def complaint(self) -> str | None:
        pieces, end = [], 0
        for start, _ in self.free():
            if start >= end:
                end = [*self._free, False].index(False, start)
                pieces.append(self.line.typed(start, end))
        if pieces and pieces[-1].lower() in _COURTESIES:
            pieces.pop()
        return " ".join(pieces) or None
