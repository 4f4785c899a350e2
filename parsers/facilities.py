"""Hospitals and other destinations, by ID, name, alias or a clear typo of a name."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from parsers.phrases import Phrases, near, spelling, words
from parsers.tokens import WORDS_REMEMBERED, Line, Match, Token

GENERIC = words("hospital hosp medical med center centre ctr health healthcare er ed")
TOWARDS = words("to dest destination")
GOING = words("going enroute en route headed heading transport transporting tx txp taking go")
_SAME_WORD = {"saint": "st", "mount": "mt", "fort": "ft", "centre": "center"}
_SHORTEST_WITH_TYPOS = 5


class Facilities:
    def __init__(self, facilities: Mapping[str, Sequence[str]]) -> None:
        names = {
            tuple(_SAME_WORD.get(word, word) for word in spelling(name)): facility
            for facility, known_as in facilities.items()
            for name in known_as
        }
        ids = {spelling(facility): facility for facility in facilities}
        self._phrases: Phrases[str] = Phrases()
        for phrase, facility in (_short_names(names) | names | ids).items():
            self._phrases.add(phrase, facility)
        self._known = {word for phrase in (*names, *ids) for word in phrase} | GENERIC
        # An ID is never guessed: RMC and CMC are one letter apart.
        self._long_words = {
            word for name in names for word in name if len(word) >= _SHORTEST_WITH_TYPOS
        }
        self._longest = max(map(len, (*names, *ids)), default=0)
        self.may_start = lru_cache(WORDS_REMEMBERED)(self._may_start)

    def _may_start(self, word: str) -> bool:
        return word == "the" or self._mend(word) in self._phrases.first_words

    def read(self, line: Line, at: int) -> Match[str] | None:
        for start in range(at, at + 1 + (line[at].word == "the")):
            if not self.may_start(line[start].word):
                continue
            name = line.tokens[start : start + self._longest]
            mended = [Token(token.gap, token.typed, self._mend(token.word)) for token in name]
            found = self._phrases.read(line.with_tokens(mended), 0)
            if found and not line[start + found.end].glued:
                return Match(found.value, line.skip(start + found.end, GENERIC))
        return None

    def _mend(self, word: str) -> str:
        if word in _SAME_WORD:
            return _SAME_WORD[word]
        if word in self._known or len(word) < _SHORTEST_WITH_TYPOS - 1:
            return word
        candidates = near(word, self._long_words)
        return candidates[0] if len(candidates) == 1 else word


def _short_names(names: Mapping[tuple[str, ...], str]) -> dict[tuple[str, ...], str]:
    """`Regional` for Regional Medical Center, where no other name starts that way."""
    owners: dict[tuple[str, ...], set[str]] = {}
    for name, facility in names.items():
        for beginning in _beginnings(name):
            owners.setdefault(beginning, set()).add(facility)
    return {short: next(iter(owner)) for short, owner in owners.items() if len(owner) == 1}


def _beginnings(name: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for size in range(1, len(name) + 1):
        telling = [word for word in name[:size] if word not in GENERIC]
        if len("".join(telling)) >= _SHORTEST_WITH_TYPOS:
            yield name[:size]
