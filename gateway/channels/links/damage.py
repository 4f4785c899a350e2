"""Texts that a noisy link has altered. None may come out meaning something else."""

import re

DAMAGE = "\ufffd"  # where a character could not be read, or a part is missing
UNREADABLE = "(garbled)"

_WORD = re.compile(rf"[\w{DAMAGE}-]+")


def with_damage_shown(text: str) -> str:
    """What is left of a tag, an age or a unit would read as another, so none of it is kept."""
    if DAMAGE not in text:
        return text
    return _WORD.sub(lambda word: word[0] if _is_harmless(word[0]) else UNREADABLE, text)


def _is_harmless(word: str) -> bool:
    letters = word.replace(DAMAGE, "")
    return DAMAGE not in word or (letters.isalpha() and len(letters) > 1)
