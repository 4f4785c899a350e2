"""Reading text as editors and spreadsheets save it."""

import codecs
from pathlib import Path

from gateway.errors import SetupError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise SetupError(f"{path}: there is no such file. Check the path.") from None
    except OSError as error:
        advice = "Check the path, and that the gateway's user may read it."
        raise SetupError(f"{path}: cannot be read ({error.strerror}). {advice}") from None


def read_text(path: Path) -> str:
    try:
        return decode_unicode(read_bytes(path))
    except UnicodeDecodeError as error:
        line = line_of(error)
        raise SetupError(f"{path}: line {line} is not UTF-8. Save the file as UTF-8.") from None


def line_of(error: UnicodeDecodeError) -> int:
    return error.object[: error.start].count(b"\n") + 1


def decode_unicode(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, with Unix line ends. Raises UnicodeDecodeError."""
    return unix_lines(data.decode(_unicode_encoding(data)).lstrip("\ufeff"))


def unix_lines(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _unicode_encoding(data: bytes) -> str:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
