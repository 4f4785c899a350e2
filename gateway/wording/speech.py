"""Numbers as they are said on the radio."""

import re

_SMALL = (
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
)  # fmt: skip
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def spell(code: object) -> str:
    """`M305` is "M three zero five"."""
    signs = re.findall(r"[0-9]|[^\W\d_]{5,}|[^\W\d_]", str(code))
    return " ".join(_SMALL[int(sign)] if sign.isdigit() else sign for sign in signs)


def words(number: float) -> str:
    """45 is "forty-five"."""
    whole = round(number)
    if not 0 <= whole < 1000:
        return spell(whole)
    if whole < 20:
        return _SMALL[whole]
    if whole < 100:
        return _TENS[whole // 10 - 2] + (f"-{words(whole % 10)}" if whole % 10 else "")
    return f"{words(whole // 100)} hundred" + (f" {words(whole % 100)}" if whole % 100 else "")


def aloud(text: str) -> str:
    """Spell out whatever numbers are left in a text: short ones whole, codes digit by digit."""

    def say(found: re.Match[str]) -> str:
        code = found[0]
        plain = code.isdigit() and len(code) <= 2 and not (len(code) == 2 and code[0] == "0")
        return words(int(code)) if plain else spell(code)

    text = re.sub(r"\b[1-5](?:st|nd|rd|th)\b", lambda found: _ORDINALS[int(found[0][0]) - 1], text)
    text = re.sub(r"(?<=[0-9])(?=[a-z])|(?<=[a-z])(?=[0-9])", " ", text)
    return re.sub(r"\b[A-Z]*[0-9][A-Z0-9]*\b", say, text)
