"""Takes out of a text what must make no difference to its meaning."""

import re
import unicodedata
from functools import lru_cache

_LOOKALIKES = {
    **dict.fromkeys("\r\v\f\x85\u2028\u2029", "\n"),
    **dict.fromkeys("\u2018\u2019\u201a\u201b\u2032\u02bc\u00b4", "'"),
    **dict.fromkeys("\u201c\u201d\u201e\u201f\u2033\u00ab\u00bb", '"'),
    **dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212\u2796", "-"),
    **dict.fromkeys("\u2753\u2754\u061f\u00bf", "?"),
    **dict.fromkeys("\u2248\u223c\u02dc", "~"),
    **dict.fromkeys("\u3001\u060c", ","),
    "\t": " ",
    "\u00b0": "\u00b0",
    "\u2044": "/",
    "\u2116": "#",
    "\u2139": " ",  # the one emoji that Unicode counts as a letter
    "\u2795": "+",
    "\u3002": ".",
}
_INVISIBLE_CATEGORIES = {"Cc", "Cf", "Cs", "Co", "Me"}
# Joiners, fillers and variation selectors, which Unicode counts as letters or marks.
_INVISIBLE_LETTERS = re.compile(
    "[\u034f\u115f\u1160\u17b4\u17b5\u180b-\u180f\u3164\ufe00-\ufe0f\uffa0\U000e0100-\U000e01ef]"
)
# An emoji newer than this Python is unassigned (Cn).
_PICTURE_CATEGORIES = {"So", "Sk", "Cn"}


def normalise(text: str) -> str:
    if text.isascii() and text.replace("\n", "").isprintable():
        return text
    return unicodedata.normalize("NFKC", "".join(map(_plain, text)))


@lru_cache(maxsize=4096)
def _plain(character: str) -> str:
    if character.isascii() and (character.isprintable() or character == "\n"):
        return character
    if character in _LOOKALIKES:
        return _LOOKALIKES[character]
    category = unicodedata.category(character)
    if category in _INVISIBLE_CATEGORIES or _INVISIBLE_LETTERS.match(character):
        return ""
    if category in _PICTURE_CATEGORIES:
        return " "
    return str(unicodedata.decimal(character)) if category == "Nd" else character
