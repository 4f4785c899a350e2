"""Texts that ask for nothing: thanks, radio manners, and a phone's reactions to our own."""

import re

from parsers.phrases import Phrases
from parsers.tokens import Line

_COURTESIES = Phrases(
    {
        True: "thanks, thank you, thank u, thanks a lot, thanks again, many thanks, thx, thnx, tnx,"
        " ty, tks, copy, copy that, copied, good copy, roger, roger that, rgr, wilco, 10 4,"
        " got it, will do, understood, received, noted, sounds good, great, good, cool, perfect,"
        " np, no problem, cheers, please, pls, plz, over"
    }
)
_MOST_COURTESIES = 4
_REACTED = (
    r"liked|loved|disliked|laughed at|emphasi[sz]ed|questioned|removed an? [a-z ]{1,24}?from"
    r"|reacted [^\"]{0,24}?to|removed\s+from|to"
)
_QUOTED = r"[\"'].*|an? (?:image|photo|attachment|movie|video|message)\s*"
_REACTION = re.compile(rf"\s*(?:{_REACTED})\s+(?:{_QUOTED})", re.IGNORECASE | re.DOTALL)
# The same from a phone set to another language: a few words, then all the rest in quotes.
_QUOTATION = re.compile(r'\s*[^\W\d][^\d"]{0,40}"[^"]*\d[^"]*"[^\d"]{0,24}')


def is_reaction(text: str) -> bool:
    """`Liked "RED 0853 ..."` quotes our own message, and must never be read as one."""
    return _REACTION.fullmatch(" ".join(text.split())) is not None


def is_quotation(text: str) -> bool:
    return '"' in text and _QUOTATION.fullmatch(text) is not None


def skip_courtesies(line: Line, at: int) -> int:
    for _ in range(_MOST_COURTESIES):
        token, found = line[at], _COURTESIES.read(line, at)
        are_two_numbers = token.word == "10" and line[at + 1].gap == " " and not token.spoken
        if found is None or are_two_numbers:
            is_ten_four = token.spoken and token.word == "104"
            return at + is_ten_four
        at = found.end
    return at


def only_courtesies(line: Line, at: int = 0) -> bool:
    return skip_courtesies(line, at) >= len(line)
