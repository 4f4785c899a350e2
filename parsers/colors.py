"""Triage colors: the usual words, the plan's own, and clear typos."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from parsers.commands import Color
from parsers.phrases import Phrases, near, spelling, words
from parsers.tokens import WORDS_REMEMBERED, Line, Match


class Category(NamedTuple):
    color: Color
    expectant: bool = False


_CATEGORIES = {
    "red": Category("red"),
    "yellow": Category("yellow"),
    "green": Category("green"),
    "black": Category("black"),
    "expectant": Category("black", expectant=True),
}
_USUAL = {
    "red": "red, r, immediate, imm, immed, p1, t1, priority 1, redd, rred, rde, erd, rwd, rrd, rsd",
    "yellow": "yellow, y, yel, ylw, yell, yello, yelo, yllw, delayed, p2, t2, priority 2",
    "green": "green, g, grn, minor, p3, t3, priority 3",
    "black": "black, blk, deceased, dead, morgue, doa, d o a, p4, priority 4",
    "expectant": "expectant",
}
# Color words that more often mean something else: "R leg", "minor cuts", "delayed 10 min".
EVERYDAY = words("r y g minor delayed immediate dead morgue yell priority t")
PLURALS = {"reds": "red", "yellows": "yellow", "greens": "green", "blacks": "black"}
_NO_TYPOS = frozenset(PLURALS) | words(
    "greet greed greek greer preen fellow mellow bellow hellow relayed belayed decayed immediately"
    " immediates mediate"
)
_MOTHERS = words("mother mom mum")
_SHORTEST_WITH_TYPOS = 5
_SHORTEST_WITH_TWO_TYPOS = 8


class Colors:
    def __init__(self, plan_words: Mapping[str, Sequence[str]]) -> None:
        self._phrases = Phrases({_CATEGORIES[name]: usual for name, usual in _USUAL.items()})
        for name, category in _CATEGORIES.items():
            for phrase in plan_words.get(name, ()):
                self._phrases.add(spelling(phrase), category)
        self._words = self._phrases.single_words()
        own = {"".join(spelling(phrase)) for said in plan_words.values() for phrase in said}
        # A word with one slip still has its first letter or its last three.
        self._by_end: dict[str, set[str]] = {}
        for word in self._words.keys() & (own | {*_USUAL, "immediate", "delayed", "deceased"}):
            if len(word) >= _SHORTEST_WITH_TYPOS:
                for end in (word[0], word[-3:]):
                    self._by_end.setdefault(end, set()).add(word)
        self.may_start = lru_cache(WORDS_REMEMBERED)(self._may_start)

    def _may_start(self, word: str) -> bool:
        return word in self._phrases.first_words or self._mend(word) is not None

    def read(self, line: Line, at: int) -> Match[Category] | None:
        word = line[at].word
        if not self.may_start(word):
            return None
        found = self._phrases.read(line, at)
        if found is None:
            meant = self._mend(word)
            return meant and Match(meant, at + 1)
        following = line[found.end]
        if found.value.expectant and following.word in _MOTHERS and following.gap == " ":
            return None
        # `expectant` says more than `black`, on whichever side it stands.
        again = self._phrases.read(line, found.end)
        if again and again.value.color == found.value.color and len(following.word) > 1:
            if following.starts_line or following.word in EVERYDAY - {"immediate"}:
                return found
            return Match(max(found.value, again.value), again.end)
        return found

    def _mend(self, word: str) -> Category | None:
        """What the word is a clear typo of."""
        candidates = self._by_end.get(word[-3:]) or self._by_end.get(word[:1])
        if not candidates or word in _NO_TYPOS:
            return None
        slips = 2 if len(word) >= _SHORTEST_WITH_TWO_TYPOS else 1
        meanings = {self._words[known] for known in near(word, candidates, slips)}
        if len(meanings) != 1:
            return None
        meaning = meanings.pop()
        # Nobody is given up on a guess.
        return None if meaning.color == "black" else meaning
