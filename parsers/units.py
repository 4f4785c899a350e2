"""Ambulances and other units: the site's own, and those of mutual aid."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from parsers.english import ORDINALS
from parsers.phrases import Phrases, spelling, words
from parsers.tokens import PLACES_REMEMBERED, Line, Token

# A word for a kind of unit -> the letters that a site's IDs may have in its place.
_KINDS = {
    "medic": ("m", "med", ""),
    "medics": ("m", "med", ""),
    "med": ("m", "medic", ""),
    "ambulance": ("a", "am", "amb", ""),
    "amb": ("a", "am", "ambulance", ""),
    "engine": ("e", "eng"),
    "rescue": ("r", "ra", "rs"),
    "squad": ("s", "sq", "rs"),
    **dict.fromkeys(words("als bls ems amr aid air helo lifeflight medevac calstar"), ()),
}
# These name a unit only where the site has it: a crash has trucks and buses of its own.
_LISTED_KINDS = {"truck": ("t",), "bus": ("b",), "battalion": ("b", "bc"), "chief": ("b", "bc")}
_ANY_KIND = words("unit rig")
_AMBULANCE_LETTERS = words("m am km ra")
_NO_UNITS = words(
    "f x o co spo sao etco gcs bp hr rr cr crt bgl bg ao aox eta g tag age temp sat sats"
    " pain covid hwy i rm room seat row type to and at on in of for fx lac gsw red ok"
)
_VERTEBRAE = {"c": 7, "t": 12, "l": 5, "s": 5}
_MOST_DIGITS = 4
_MOST_LETTERS = 6

Shape = Literal[
    "named",  # could be nothing else: `Medic 7`, `AM02`
    "coded",  # any other letters and digits
    "bare",  # `72`
]


@dataclass(slots=True)
class Mention:
    """Words that may name a unit. Where they stand decides whether they do."""

    id: str
    start: int
    end: int
    listed: bool
    shape: Shape

    @property
    def is_sure(self) -> bool:
        return self.listed or self.shape == "named"


class Units:
    def __init__(self, units: Mapping[str, Sequence[str]]) -> None:
        self._ids = frozenset(units)
        self._phrases: Phrases[str] = Phrases()
        self._by_number: dict[int, dict[str, str]] = {}  # number -> letters -> ID
        for unit, aliases in units.items():
            for alias in aliases:
                self._phrases.add(spelling(alias), unit)
        for unit in units:
            parts = spelling(unit)
            self._phrases.add(parts, unit)
            if parts and parts[-1].isdigit():
                self._by_number.setdefault(int(parts[-1]), {})["".join(parts[:-1])] = unit
        self.read = lru_cache(PLACES_REMEMBERED)(self._read_mention)

    def lists(self, unit: str | None) -> bool:
        return unit in self._ids

    def may_start(self, token: Token, following: Token) -> bool:
        """A quick look, for a rule that would otherwise try every word."""
        has_number = token.number is not None or following.number is not None
        return has_number or token.word in self._phrases.first_words or token.word in _ANY_KIND

    def _read_mention(self, line: Line, at: int) -> Mention | None:
        """`unit 305` and `rig M305`, or a name by itself."""
        if line[at].word not in _ANY_KIND:
            return self._read_name(line, at)
        mention = self._read_name(line, at + 1)
        if mention is None:
            return None
        unit = mention.id if mention.listed else self._by_digits(mention.id)
        return Mention(unit, at, mention.end, self.lists(unit), "named")

    def _read_name(self, line: Line, at: int) -> Mention | None:
        token, number = line[at], line[at + 1]
        found = self._phrases.read(line, at) if token.word in self._phrases.first_words else None
        if found and not _cuts_a_word(line, found.end):
            return Mention(found.value, at, found.end, True, _shape(line, at, listed=True))
        if token.number is not None:
            return self._bare(line, at)
        if number.number is None or len(number.word) > _MOST_DIGITS or "," in number.gap:
            return None
        unit = self._listed(token.word, number.number)
        if unit and not _cuts_a_word(line, at + 2):
            return Mention(unit, at, at + 2, True, _shape(line, at, listed=True))
        return _unlisted(line, at)

    def _bare(self, line: Line, at: int) -> Mention | None:
        token = line[at]
        if len(token.word) > 3 or token.word[0] == "0" or _cuts_a_word(line, at + 1):
            return None
        unit = self._by_digits(token.word) if len(token.word) == 3 else token.word
        return Mention(unit, at, at + 1, False, "bare")

    def _by_digits(self, word: str) -> str:
        """`305` is M305, if no other unit has that number."""
        units = self._by_number.get(int(word), {}) if word.isdigit() else {}
        return next(iter(units.values())) if len(units) == 1 else word

    def _listed(self, kind: str, number: int) -> str | None:
        by_letters = self._by_number.get(number)
        if not by_letters:
            return None
        spellings = (kind, *_KINDS.get(kind, ()), *_LISTED_KINDS.get(kind, ()))
        if kind == "m":
            spellings += ("medic",)
        return next((by_letters[letters] for letters in spellings if letters in by_letters), None)


def is_kind(word: str) -> bool:
    return word in _KINDS or word in _ANY_KIND


def _cuts_a_word(line: Line, at: int) -> bool:
    token = line[at]
    return token.glued and token.word not in ("eta", "to")


def _shape(line: Line, at: int, *, listed: bool) -> Shape:
    token = line[at]
    if token.number is not None:
        return "bare"
    if token.word in _KINDS or token.word in _AMBULANCE_LETTERS:
        return "named"
    return "named" if listed and not _is_vertebra(line, at) else "coded"


def _is_vertebra(line: Line, at: int) -> bool:
    level = line[at + 1]
    return level.word[:1] != "0" and 0 < (level.number or 0) <= _VERTEBRAE.get(line[at].word, 0)


def _unlisted(line: Line, at: int) -> Mention | None:
    letters = line[at].word
    if not letters or letters in _NO_UNITS:
        return None
    number, suffix = line[at + 1], line[at + 2]
    is_spelt_out = letters in _KINDS or letters in ("m", "km")
    is_coded = number.attached and len(letters) <= _MOST_LETTERS
    if not (is_spelt_out or (is_coded and not _is_vertebra(line, at))) or suffix.word in ORDINALS:
        return None
    if line[at - 1].word in ("room", "first"):  # air, aid
        return None
    end = at + 3 if suffix.glued and len(suffix.word) == 1 else at + 2
    if _cuts_a_word(line, end):
        return None
    letters = "m" if letters in ("medic", "medics", "med") else letters
    unit = letters + "".join(line.words[at + 1 : end])
    return Mention(unit.upper(), at, end, False, _shape(line, at, listed=False))
