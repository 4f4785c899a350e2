"""Looking words up: in a set, in a table of phrases, or by a near spelling."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Generic, TypeVar

from rapidfuzz.distance import OSA

from parsers.normalise import normalise
from parsers.tokens import Line, Match, tokenise

T = TypeVar("T")


@cache
def words(text: str) -> frozenset[str]:
    """A set of words, written as one string in the source."""
    return frozenset(text.split())


def spelling(phrase: str) -> tuple[str, ...]:
    return tuple(token.word for token in tokenise(normalise(phrase)))


def near(word: str, candidates: Iterable[str], slips: int = 1) -> list[str]:
    """The candidates within so many wrong, missing, extra or swapped letters."""
    return [known for known in candidates if OSA.distance(word, known, score_cutoff=slips) <= slips]


class Phrases(Generic[T]):
    """Phrases and their meanings. `all clear` also finds `allclear`, but `doa` never `do a`."""

    def __init__(self, table: Mapping[T, str] | None = None) -> None:
        """The table gives each meaning's phrases with commas between them."""
        self._meanings: dict[tuple[str, ...], T] = {}
        self._beginnings: set[tuple[str, ...]] = set()
        self.first_words: set[str] = set()
        for meaning, phrases in (table or {}).items():
            for phrase in phrases.split(","):
                self.add(spelling(phrase), meaning)

    def add(self, phrase: tuple[str, ...], meaning: T) -> None:
        forms = [phrase]
        if len(phrase) > 1 and not any(map(str.isdigit, phrase)):
            forms.append(("".join(phrase),))
        for form in filter(None, forms):
            self._meanings[form] = meaning
            self._beginnings.update(form[:size] for size in range(1, len(form) + 1))
            self.first_words.add(form[0])

    def read(self, line: Line, at: int) -> Match[T] | None:
        """The longest phrase that starts at this token."""
        phrase: tuple[str, ...] = (line[at].word,)
        longest = None
        while phrase in self._beginnings:
            at += 1
            if phrase in self._meanings:
                longest = Match(self._meanings[phrase], at)
            following = line[at]
            if "," in following.gap or ";" in following.gap:
                break
            phrase += (following.word,)
        return longest

    def single_words(self) -> dict[str, T]:
        return {form[0]: meaning for form, meaning in self._meanings.items() if len(form) == 1}
