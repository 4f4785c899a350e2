"""Column types that hold any text, and mean the same on SQLite and PostgreSQL."""

import hashlib
import re
from datetime import UTC, datetime
from functools import lru_cache

from sqlalchemy import BigInteger, DateTime, Dialect, Integer, Text, TypeDecorator

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_LONGEST_KEY = 200

# SQLite numbers rows by itself only in a column that is called INTEGER.
Id = BigInteger().with_variant(Integer(), "sqlite")


class Words(TypeDecorator[str]):
    """PostgreSQL refuses a NUL, and UTF-8 has no lone surrogates: both become U+FFFD."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return value and _UNSTORABLE.sub("\ufffd", value)


class Moment(TypeDecorator[datetime]):
    """Stored as UTC without a zone, and read back with one."""

    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and _in_utc(value)


@lru_cache(maxsize=16)
def _in_utc(moment: datetime) -> datetime:
    """All the rows that one message caused have one time, and so may share it in memory."""
    return moment.replace(tzinfo=UTC)


def as_key(text: str) -> str:
    """The text itself where an index can hold it, or else its hash."""
    if len(text) <= _LONGEST_KEY and not _UNSTORABLE.search(text):
        return text
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
