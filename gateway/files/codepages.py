"""Text in an encoding that the file does not declare.

Addresses and IDs are ASCII, so a wrong guess here can misspell a name but never misroute a text.
"""

import re
from contextlib import suppress

import charset_normalizer

from gateway.files.mistakes import Mistake
from gateway.files.text import decode_unicode, line_of, unix_lines

# What Excel writes in the West: on Windows, on a Mac, and as "CSV (MS-DOS)". A few accents are
# too little for a statistical guess, so these are tried first.
_WESTERN = ("cp1252", "mac_roman", "cp850")
_UNLIKE_WESTERN_TEXT = re.compile(
    r"[^\x00-\x7fÀ-ÖØ-öø-ÿŒœŠšŽž\xa0‘’“”–—…•°®©™€£]"  # a sign that names and notes do not use
    r"|[a-z][À-ÖØ-ÞŒŠŽ‘“]"  # a capital or an opening quote inside a word
    r"|[a-zA-Z][\xa0”–—…•°®©™€£][a-z]"
    r"|[A-Z][À-ÖØ-ÞŒŠŽ][a-z]"
    r"|[À-ÿ]{4}"
)


def decode(data: bytes) -> str:
    try:
        return decode_unicode(data)
    except UnicodeDecodeError as error:
        if error.encoding != "utf-8" or _is_mostly_utf8(data):
            advice = "holds a damaged character. Retype it, and save the file as UTF-8."
            raise Mistake(f"line {line_of(error)}", advice) from None
    return _from_code_page(data)


def is_unicode(data: bytes) -> bool:
    """If so, `decode` has nothing to guess."""
    try:
        decode_unicode(data)
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf8(data: bytes) -> bool:
    beyond_ascii = re.findall(r"[^\x00-\x7f]", data.decode(errors="replace"))
    return beyond_ascii.count("\ufffd") <= len(beyond_ascii) / 2


def _from_code_page(data: bytes) -> str:
    for encoding in _WESTERN:
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            if not _UNLIKE_WESTERN_TEXT.search(text):
                return unix_lines(text)
    if guess := charset_normalizer.from_bytes(data).best():
        return unix_lines(str(guess))
    raise Mistake("encoding", 'this is not text. Save it as "CSV UTF-8", or as .xlsx.')
