"""A text as runs of letters and runs of digits.

`M45`, `M 45` and `M-45` are the same two tokens, so no rule has to allow for spacing. The
punctuation before a token is its `gap`, for the few rules to which it matters.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Generic, TypeVar

from anyascii import anyascii

_LETTER = r"[^\W\d_]"
_LETTERS = rf"{_LETTER}+(?:'{_LETTER}+)*"
# A letter O counts as a digit unless it is part of a word, or of O2.
_LEADING_O = rf"(?<!{_LETTER})(?![oO]2(?![0-9]))[oO]{{1,3}}"
_TRAILING_O = rf"[oO]{{1,3}}(?!{_LETTER})"
_DIGITS = rf"(?:{_LEADING_O})?[0-9](?:[oO]{{0,3}}[0-9])*(?:{_TRAILING_O})?"
_TOKEN = re.compile(rf"((?=[0-9oO]){_DIGITS}|{_LETTERS})")
_NUMBER = re.compile("[0-9]+")

WORDS_REMEMBERED = 4096  # by each cache of what a word is
PLACES_REMEMBERED = 16  # by the rules that many others ask about the same words
_LONGEST_NUMBER = 15
_LONGEST_QUOTE = 24
_PAUSES = frozenset(",;.:|()\n")
_SEPARATORS = " \n,.;:/|\\-_=*^"

T = TypeVar("T")


class Token:
    """A word and the punctuation before it. Texts share tokens, so none is ever changed."""

    __slots__ = (
        "after_pause", "attached", "gap", "glued", "number", "spoken", "starts_line", "typed",
        "word",
    )  # fmt: skip

    def __init__(self, gap: str, typed: str, word: str, *, spoken: bool = False) -> None:
        self.gap = gap
        self.typed = typed
        self.word = word  # in lower case, without accents or apostrophes
        self.number = int(word[:_LONGEST_NUMBER]) if _NUMBER.fullmatch(word) else None
        self.spoken = spoken  # a number that was written in words
        self.glued = bool(word) and not gap
        self.attached = bool(word) and gap in ("", "-")  # glued, or hyphenated
        self.starts_line = "\n" in gap or ";" in gap
        # Set off from what went before. The end of a text always is.
        self.after_pause = not word or not _PAUSES.isdisjoint(gap) or gap.strip() in ("/", "-")


@dataclass(slots=True)
class Match(Generic[T]):
    """What a rule read, and the index of the first token after it."""

    value: T
    end: int


_NOTHING = Token(" ", "", "")


class Line:
    """Some tokens of a text. Past either end are empty tokens, so that rules may look about."""

    __slots__ = ("_last", "_size", "tokens", "words")

    def __init__(self, tokens: Sequence[Token], last: Token) -> None:
        self.tokens = tokens
        self.words = [token.word for token in tokens]
        self._size = len(tokens)
        self._last = last  # no word, but the punctuation that ends the line

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Token]:
        return iter(self.tokens)

    def __getitem__(self, at: int) -> Token:
        if at >= 0 and at < self._size:
            return self.tokens[at]
        return self._last if at == self._size else _NOTHING

    def part(self, start: int, end: int | None = None) -> "Line":
        if end is None or end >= self._size:
            return Line(self.tokens[start:], self._last) if start else self
        following = self[end]
        last = Token(following.gap.partition("\n")[0], following.typed, "")
        return Line(self.tokens[start:end], last)

    def with_tokens(self, tokens: Sequence[Token]) -> "Line":
        return Line(tokens, self._last)

    def skip(self, at: int, words: frozenset[str], most: int = 6) -> int:
        """The index of the first token from `at` that is not one of these words."""
        limit = at + most
        while self[at].word in words and at < limit:
            at += 1
        return at

    def has(self, words: frozenset[str]) -> bool:
        return not words.isdisjoint(self.words)

    @property
    def has_number(self) -> bool:
        return any(token.number is not None for token in self.tokens)

    @property
    def is_question(self) -> bool:
        return "?" in self._last.gap

    def typed(self, start: int = 0, end: int | None = None) -> str:
        """These tokens as they were typed, without the punctuation that only set them off."""
        end = self._size if end is None else min(end, self._size)
        if start >= end:
            return ""
        first, following = self[start], self[end]
        text = first.gap + self.verbatim(start, end) + following.gap
        text = text.lstrip(_SEPARATORS + ")!").rstrip(_SEPARATORS + "(@#~")
        # A sign is no separator: `-LOC`, `airway-`.
        if first.gap[-2:] in (" -", " ="):
            text = first.gap[-1] + text
        if (following.gap + following.typed)[:2] in ("-", "- ", "-,"):
            text += "-"
        if ")" not in text:
            text = text.strip("(")
        if "(" not in text:
            text = text.strip(")")
        if text.count('"') == 1:
            text = text.strip('"')
        return " ".join(text.split())

    def quote(self, start: int = 0, end: int | None = None) -> str:
        """The same, short enough to be named in a reply."""
        end = min(self._size if end is None else end, start + _LONGEST_QUOTE)
        text = self.verbatim(start, end)[: 2 * _LONGEST_QUOTE]
        return " ".join(text.split())[:_LONGEST_QUOTE].rstrip()

    def verbatim(self, start: int, end: int) -> str:
        """From the first of these words to the last, with all that stood between them."""
        text = "".join([token.gap + token.typed for token in self.tokens[start:end]])
        return text[len(self[start].gap) :]


def tokenise(text: str) -> Line:
    pieces = _TOKEN.split(" " + text)  # gap, word, gap, word ... gap
    return Line([*map(_token, pieces[::2], pieces[1::2])], _token(pieces[-1], ""))


@lru_cache(maxsize=WORDS_REMEMBERED)
def _token(gap: str, typed: str) -> Token:
    word = typed.lower()
    if _NUMBER.search(word):
        return Token(gap, typed, word.replace("o", "0"))
    plain = anyascii(word).lower().replace("'", "")
    # Some letters and fractions are spelt with digits, but nobody typed a number.
    return Token(gap, typed, plain if plain and not plain.isdigit() else word)


def read_decimal(line: Line, at: int) -> Match[float] | None:
    whole, fraction = line[at], line[at + 1]
    if whole.number is None:
        return None
    if fraction.gap == "." and fraction.number is not None and len(fraction.word) == 1:
        return Match(whole.number + fraction.number / 10, at + 2)
    return Match(whole.number, at + 1)
