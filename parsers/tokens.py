"""A text as runs of letters and runs of digits.

`M45`, `M 45` and `M-45` are the same two tokens, so no rule has to allow for spacing. The
punctuation before a token is its `gap`, for the few rules to which it matters.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from anyascii import anyascii

_LETTER = r"[^\W\d_]"
_LETTERS = rf"{_LETTER}+(?:'{_LETTER}+)*"
# A letter O counts as a digit unless it is part of a word, or of O2.
_LEADING_O = rf"(?<!{_LETTER})(?![oO]2(?![0-9]))[oO]{{1,3}}"
_TRAILING_O = rf"[oO]{{1,3}}(?!{_LETTER})"
_DIGITS = rf"(?:{_LEADING_O})?[0-9](?:[oO]{{0,3}}[0-9])*(?:{_TRAILING_O})?"
_TOKEN = re.compile(rf"({_DIGITS})|{_LETTERS}")

_LONGEST_NUMBER = 15
_LONGEST_QUOTE = 24
_PAUSES = frozenset(",;.:|()\n")
_SEPARATORS = " \n,.;:/|\\-_=*^"

T = TypeVar("T")


@dataclass(slots=True)
class Token:
    word: str  # in lower case, without accents or apostrophes
    gap: str
    start: int
    end: int
    number: int | None = None
    spoken: bool = False  # a number that was written in words

    @property
    def glued(self) -> bool:
        return not self.gap and bool(self.word)

    @property
    def attached(self) -> bool:
        """Part of the same word as the token before it, hyphenated or not."""
        return self.gap in ("", "-") and bool(self.word)

    @property
    def starts_line(self) -> bool:
        return "\n" in self.gap or ";" in self.gap

    @property
    def after_pause(self) -> bool:
        """Set off from what went before. The end of a text always is."""
        if self.gap == " " or not self.gap:
            return not self.word
        return not self.word or not _PAUSES.isdisjoint(self.gap) or self.gap.strip() in ("/", "-")


@dataclass(slots=True)
class Match(Generic[T]):
    """What a rule read, and the index of the first token after it."""

    value: T
    end: int


_NOTHING = Token("", " ", 0, 0)


class Line:
    """Some tokens of a text. Past either end are empty tokens, so that rules may look about."""

    __slots__ = ("_last", "_size", "_text", "_tokens")

    def __init__(self, text: str, tokens: Sequence[Token], last: Token) -> None:
        self._text = text
        self._tokens = tokens
        self._size = len(tokens)
        self._last = last  # empty, but for the punctuation that ends the line

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Token]:
        return iter(self._tokens)

    def __getitem__(self, at: int) -> Token:
        if 0 <= at < self._size:
            return self._tokens[at]
        return self._last if at == self._size else _NOTHING

    def part(self, start: int, end: int | None = None) -> "Line":
        if end is None or end >= self._size:
            return Line(self._text, self._tokens[start:], self._last)
        following = self[end]
        gap = following.gap.partition("\n")[0]
        edge = following.start - len(following.gap) + len(gap)
        return Line(self._text, self._tokens[start:end], Token("", gap, edge, edge))

    def with_tokens(self, tokens: Sequence[Token]) -> "Line":
        return Line(self._text, tokens, self._last)

    def skip(self, at: int, words: frozenset[str], most: int = 6) -> int:
        """The index of the first token from `at` that is not one of these words."""
        limit = at + most
        while at < limit and self[at].word in words:
            at += 1
        return at

    def has(self, words: frozenset[str]) -> bool:
        return not words.isdisjoint([token.word for token in self._tokens])

    @property
    def has_number(self) -> bool:
        return any(token.number is not None for token in self._tokens)

    @property
    def is_question(self) -> bool:
        return "?" in self._last.gap

    def typed(self, start: int = 0, end: int | None = None) -> str:
        """These tokens as they were typed, without the punctuation that only set them off."""
        end = self._size if end is None else min(end, self._size)
        if start >= end:
            return ""
        first, last = self[start], self[end - 1]
        text = self._text[max(first.start - len(first.gap), 0) : self[end].start]
        text = text.lstrip(_SEPARATORS + ")!").rstrip(_SEPARATORS + "(@#~")
        # A sign is no separator: `-LOC`, `airway-`.
        if first.gap[-2:] in (" -", " ="):
            text = first.gap[-1] + text
        if self._text[last.end : last.end + 2] in ("-", "- ", "-,"):
            text += "-"
        for mark, partner in ("()", ")("):
            if partner not in text:
                text = text.strip(mark)
        if text.count('"') == 1:
            text = text.strip('"')
        return " ".join(text.split())

    def quote(self, start: int = 0, end: int | None = None) -> str:
        """The same, short enough to be named in a reply."""
        end = self._size if end is None else min(end, self._size)
        text = self._text[self[start].start : self[end - 1].end] if start < end else ""
        return " ".join(text[: 2 * _LONGEST_QUOTE].split())[:_LONGEST_QUOTE].rstrip()


def tokenise(text: str) -> Line:
    tokens: list[Token] = []
    position = 0
    for found in _TOKEN.finditer(text):
        start, end = found.span()
        gap = text[position:start] if tokens else " " + text[:start]
        word = found[0].lower()
        if found.lastindex:
            word = word.replace("o", "0")
            tokens.append(Token(word, gap, start, end, int(word[:_LONGEST_NUMBER])))
        else:
            word = word if word.isascii() else anyascii(word).lower() or word
            tokens.append(Token(word.replace("'", "") or word, gap, start, end))
        position = end
    return Line(text, tokens, Token("", text[position:], len(text), len(text)))


def read_decimal(line: Line, at: int) -> Match[float] | None:
    whole, fraction = line[at], line[at + 1]
    if whole.number is None:
        return None
    if fraction.gap == "." and fraction.number is not None and len(fraction.word) == 1:
        return Match(whole.number + fraction.number / 10, at + 2)
    return Match(whole.number, at + 1)
