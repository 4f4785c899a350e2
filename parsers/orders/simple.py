"""Commands with little or nothing to read: a word by itself, a name, or free text."""

from typing import Literal

from parsers import english
from parsers.commands import AllClear, Bare, BareKind, Done, Said
from parsers.courtesy import only_courtesies
from parsers.lexicon import Lexicon
from parsers.orders.numbers import read_numbers
from parsers.phrases import words
from parsers.reading import Item
from parsers.tokens import Line

_LONGEST_NAME = 6


def bare(kind: BareKind, rest: Line, lexicon: Lexicon) -> list[Item]:
    return [Bare(kind=kind)] if only_courtesies(rest, rest[0].word == "now") else []


def said(kind: Literal["warn", "note"], rest: Line, lexicon: Lexicon) -> list[Item]:
    is_chat = kind == "warn" and rest[0].word in ("me", "him", "her", "them", "us", "you")
    return [Said(kind=kind, text=rest.typed())] if len(rest) and not is_chat else []


def named(kind: Literal["level", "role", "join"], rest: Line, lexicon: Lexicon) -> list[Item]:
    """A command that names a level, a position or an incident, which the rules will look up."""
    start = int(rest[0].word == "to" and kind != "join")
    first = rest[start]
    is_code = all(token.attached for token in rest.part(1))
    is_chat = (
        first.word in english.CHAT | {"us", "the", "in", "of", "with"} or len(rest) > _LONGEST_NAME
    )
    if is_chat and not (kind == "join" and is_code and len(rest) > 1):
        return []
    if kind == "level" and len(rest) > start + 2:
        return []
    is_spoken = first.spoken and len(rest) == start + 1
    return [Said(kind=kind, text=first.word if is_spoken else rest.typed(start))]


def all_clear(rest: Line, lexicon: Lexicon) -> list[Item]:
    if rest[0].word == "force":
        return [AllClear(force=True, reason=rest.typed(1) or None)]
    return [AllClear()] if only_courtesies(rest) else []


def done(rest: Line, lexicon: Lexicon) -> list[Item]:
    items = read_numbers(rest, rest.skip(0, words("item items with")), words("and"))
    is_whole = items.value and only_courtesies(rest, items.end)
    return [Done(items=items.value)] if is_whole else []
