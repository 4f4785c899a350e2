"""Matching a name that someone has typed, and suggesting what they may have meant."""

import unicodedata
from collections.abc import Iterable

from rapidfuzz import fuzz, process

_MOST_CHOICES = 25
_CLOSE_ENOUGH = 70  # percent


def bare(name: str) -> str:
    """A name without the case, spaces and punctuation that people vary."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def nearest(word: str, choices: Iterable[str]) -> str | None:
    match = process.extractOne(
        word, list(choices), scorer=fuzz.ratio, processor=str.casefold, score_cutoff=_CLOSE_ENOUGH
    )
    return match[0] if match else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers what may have been meant."""
    choices = list(choices)
    if meant := nearest(word, choices):
        return f'Did you mean "{meant}"?'
    if not choices:
        return "None is listed."
    more = ", ..." if len(choices) > _MOST_CHOICES else "."
    return f"Use one of: {', '.join(choices[:_MOST_CHOICES])}{more}"
