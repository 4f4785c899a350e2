"""Making sense of where an incident is, as someone typed it."""

import re

from parsers.phrases import words

_FILLERS = words(
    "the a an at on in of near by off and n s e w nb sb eb wb north south east west old new "
    "st street ave avenue rd road blvd dr drive corner block"
)
_NEEDS_ITS_NUMBER = words("hwy highway route rt sr us i mile exit gate")
_LANDMARKS = words("pass lake park creek bridge canyon falls valley")
_LONGEST_NAME = 20


def key_words(place: str | None) -> list[str]:
    return [word for word in re.findall(r"\w+", (place or "").casefold()) if word not in _FILLERS]


def says_no_other(one: str | None, other: str | None) -> bool:
    """One of them only adds to the other, or is not given."""
    first, second = set(key_words(one)), set(key_words(other))
    return first <= second or second <= first


def overlap(one: str | None, other: str | None) -> bool:
    return says_no_other(one, other) or not set(key_words(one)).isdisjoint(key_words(other))


def name_for(place: str | None) -> str | None:
    """`Manning & Columbia` is "Manning"; `hwy 99 at Olive` is "Hwy 99"."""
    found = key_words(place)
    for word, following in zip(found, [*found[1:], ""], strict=False):
        if following in _LANDMARKS or (word in _NEEDS_ITS_NUMBER and following.isdigit()):
            return f"{word.capitalize()} {following.capitalize()}"[:_LONGEST_NAME]
        if not word.isdigit():
            return word.capitalize()[:_LONGEST_NAME]
    return None
