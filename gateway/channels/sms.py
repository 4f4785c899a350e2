"""What every SMS carrier has in common: the alphabet, the segments and the limits."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from anyascii import anyascii

from gateway.channels.base import Limits, Rate

# 3GPP TS 23.038. A character of the extension table takes two places.
BASIC = frozenset(
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
EXTENSION = frozenset("\f^{}\\[~]|€")
GSM_7 = BASIC | EXTENSION

BUNDLE_SEGMENTS = 4
LONGEST_TEXT = 1600

# Twilio cuts a conversation off past 30 texts in 30 s. This allows 10 + 18.
RECIPIENT_RATE = Rate(per_second=0.6, burst=10)

_SIGNS = {
    "`": "'", "´": "'", "ʼ": "'", "ʻ": "'", "«": '"', "»": '"', "−": "-", "×": "x", "÷": "/",
    "°": " deg ", "µ": "u", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~",
    "→": "->", "←": "<-", "↑": " up ", "↓": " down ", "¹": "^1", "²": "^2", "³": "^3",
    "º": "o", "ª": "a", "·": ".", "⁄": "/", "\u2028": "\n", "\u2029": "\n", "\x85": "\n",
}  # fmt: skip
_INVISIBLE = re.compile("[\u034f\u115f\u1160\u3164\uffa0\ufe00-\ufe0f\U000e0000-\U000e0fff]")
_EMOJI = re.compile(
    "[©®™ℹ〰〽㊗㊙\u20e3\u2194-\u21aa\u2300-\u23ff\u24c2\u25a0-\u27bf\u2934\u2935\u2b00-\u2bff"
    "\ufffc\ufffd\U0001f000-\U0001faff]"
)
_PUNCTUATION = re.compile("[\u2010-\u205e\uff01-\uff5e]")  # with full-width ASCII


def segments(text: str) -> int:
    """How many SMS the text travels as, which is what carriers count."""
    if BASIC.issuperset(text) and len(text) <= 160:
        return 1
    if GSM_7.issuperset(text):
        return _packed([2 if char in EXTENSION else 1 for char in text], alone=160, joined=153)
    return _packed([2 if char > "\uffff" else 1 for char in text], alone=70, joined=67)


def _packed(widths: list[int], alone: int, joined: int) -> int:
    """A character that takes two places is never split between segments."""
    if sum(widths) <= alone:
        return 1
    count, room = 1, joined
    for width in widths:
        if width > room:
            count, room = count + 1, joined
        room -= width
    return count


def plain(text: str) -> str:
    """The text in GSM-7 where it can be, since one other character more than halves a segment."""
    if GSM_7.issuperset(text):
        return text
    kept: list[str] = []
    for char in unicodedata.normalize("NFC", "".join(filter(_is_visible, text))):
        is_accent = unicodedata.category(char).startswith("M")
        if not is_accent or (kept and kept[-1][-1] not in GSM_7):
            kept.append(_folded(char))
    return re.sub(" +", " ", "".join(kept)).strip(" ")


def _is_visible(char: str) -> bool:
    if char.isspace():
        return True
    return unicodedata.category(char) not in ("Cc", "Cf", "Cs", "Co") and not _INVISIBLE.match(char)


@lru_cache(maxsize=4096)
def _folded(char: str) -> str:
    if char in GSM_7:
        return char
    if char in _SIGNS:
        return _SIGNS[char]
    if char.isspace() or _EMOJI.match(char):
        return " "  # not nothing, which would run two numbers together
    name = unicodedata.name(char, "")
    if name.startswith("VULGAR FRACTION"):
        return " " + anyascii(char)  # one and a half must not read as 11/2
    if name.startswith("LATIN") or _PUNCTUATION.match(char):
        return anyascii(char).replace("`", "'") or " "
    return char


def utf16_length(text: str) -> int:
    """A character beyond the basic plane counts twice."""
    return len(text.encode("utf-16-le", errors="replace")) // 2


def cost(text: str) -> int:
    return segments(plain(text))


def limits(segments_per_second: float, lines: Sequence[str] = ("",)) -> Limits:
    return Limits(
        rate=Rate(per_second=segments_per_second),
        recipient_rate=RECIPIENT_RATE,
        cost=cost,
        fits=lambda text: cost(text) <= BUNDLE_SEGMENTS,
        max_length=BUNDLE_SEGMENTS * 153,  # a red may go between the parts of what is longer
        length=lambda text: utf16_length(plain(text)),
        lines=tuple(lines),
    )
