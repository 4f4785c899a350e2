"""Addresses and numbers as people type them, and as spreadsheets then mangle them."""

import re
import unicodedata
from decimal import Decimal

import phonenumbers
from phonenumbers import PhoneNumber, PhoneNumberFormat, ValidationResult

_WHOLE = re.compile(r"(?P<digits>[+-]?\d+)([.,]0+)?")
_GROUPED = re.compile(r"(?P<digits>[+-]?\d{1,3}([,.' ]\d{3})+)([.,]00?)?")
_SCIENTIFIC = re.compile(r"[+-]?\d[.,]?\d*e\+?\d{1,2}", re.IGNORECASE)
_PHONE_LABEL = re.compile(r"\(?\b(tel|sms|cell|mobile|phone|work|home|text)\b[:.)]?", re.IGNORECASE)
_BETWEEN_PHONES = re.compile(r";|\bor\b|(?<=\d{4}) ?[,/] ?(?=[(+]?\d\D{0,2}\d\D{0,2}\d.{7})")
# With fewer digits, a number that lost its + cannot be told from a local one with a slip in it.
_SURELY_INTERNATIONAL = re.compile(r"\d{12,15}")
_CALLSIGN = re.compile(r"(?=.*[A-Z])(?P<station>[A-Z0-9]{3,6})(-(?P<ssid>0?\d|1[0-5]))?")
_MESH_NODE = re.compile(r"(!|0x|(?=.*[a-f]))(?P<node>[0-9a-f]{8})")
_MESH_CHANNEL = re.compile(r"\^[0-7]")


class BadCell(Exception):
    """Its message reads on from the cell's text: `"555" is not a whole phone number.`"""


def tidy(text: str) -> str:
    """Without invisible characters, odd spaces and dashes, or the guards that keep a cell text."""
    text = " ".join(unicodedata.normalize("NFC", text).replace("’", "'").split())
    if not text.isascii() or not text.isprintable():
        text = "".join(char for char in text if unicodedata.category(char) not in ("Cf", "Cc"))
    return re.sub(r"""^="(.*)"$|^['=](?=[-+(\d])""", r"\1", text.strip()).strip()


def phone_numbers(text: str, region: str) -> list[str]:
    return [phone_number(each, region) for each in _BETWEEN_PHONES.split(text) if each.strip()]


def phone_number(text: str, region: str) -> str:
    """E.164. A number need not be in service, only of a length that its country uses."""
    text = _plain(_PHONE_LABEL.sub("", tidy(text)))
    text = _digits(text) or text
    if text.startswith("-"):
        raise BadCell("was worked out as a sum. Format the column as text, and type it again.")
    number = _parsed(text, region)
    if number and number.extension:
        raise BadCell("has an extension, which a text cannot reach. Give a mobile number.")
    if not number and _SURELY_INTERNATIONAL.fullmatch(text):
        number = _parsed(f"+{text}", region)
    # The library would dial letters as on a keypad, or drop a stray one.
    if not number or any(map(str.isalpha, text)):
        raise BadCell(
            f"is not a whole phone number in {region}. "
            "Give the area code, or + and the country code."
        )
    return phonenumbers.format_number(number, PhoneNumberFormat.E164)


def telegram_id(text: str) -> int:
    chat = int(_digits(_plain(text)) or 0)
    if not chat or text.startswith("+"):
        raise BadCell("is not a Telegram ID. Give the numeric ID, not an @name or a phone number.")
    return chat


def callsign(text: str) -> str:
    match = _CALLSIGN.fullmatch(_plain(text).upper().replace(" ", ""))
    if not match:
        raise BadCell("is not a callsign. Write one like N0CALL-7, with an SSID up to 15.")
    ssid = int(match["ssid"] or 0)
    return f"{match['station']}-{ssid}" if ssid else match["station"]


def mesh_node(text: str) -> str:
    if _MESH_CHANNEL.fullmatch(text):
        return text
    match = _MESH_NODE.fullmatch(_plain(text).lower())
    if not match:
        raise BadCell("is not a Meshtastic node ID. Write one like !a1b2c3d4.")
    return f"!{match['node']}"


def unit(text: str) -> str:
    """A unit that is only a number is mangled like any other."""
    return match["digits"] if (match := _WHOLE.fullmatch(text)) else text


def order(text: str) -> int:
    place = int(_digits(re.sub(r"(?i)(st|nd|rd|th|\.)$", "", _plain(text))) or 0)
    if place < 1:
        raise BadCell("is not a whole number from 1 up. Write 1 for those told first, then 2.")
    return place


def _plain(text: str) -> str:
    return re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", text)).strip()


def _digits(text: str) -> str | None:
    """The sign and digits of a whole number in any of a spreadsheet's formats."""
    if len(text) > 40:
        return None
    if match := _WHOLE.fullmatch(text) or _GROUPED.fullmatch(text):
        return re.sub(r"[^-+\d]", "", match["digits"])
    if not _SCIENTIFIC.fullmatch(text):
        return None
    number = Decimal(text.replace(",", "."))
    if int(number.as_tuple().exponent) > 0:
        raise BadCell(
            "lost its last digits in a spreadsheet. Format the column as text, and type it again."
        )
    return str(int(number)) if number == int(number) else None


def _parsed(text: str, region: str) -> PhoneNumber | None:
    try:
        number = phonenumbers.parse(text, region)
    except phonenumbers.NumberParseException:
        return None
    whole = phonenumbers.is_possible_number_with_reason(number) == ValidationResult.IS_POSSIBLE
    return number if whole else None
