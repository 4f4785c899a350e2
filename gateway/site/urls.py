"""Checking URLs. No message repeats one, since it may hold a password."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator
from sqlalchemy import make_url
from sqlalchemy.exc import ArgumentError
from yarl import URL

from gateway.files.mistakes import Mistake

_DATABASE_FORMS = 'Write "sqlite:///gateway.db" or "postgresql://user:password@host/name".'


def database_url(text: str, folder: Path, *, where: str = "database") -> str:
    """The URL, with a SQLite file's path made absolute."""
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise Mistake(where, f"is not a database URL. {_DATABASE_FORMS}") from None
    match url.get_backend_name():
        case "sqlite":
            if url.host or not url.database or url.database == ":memory:":
                advice = 'must name a file, after three slashes: "sqlite:///gateway.db".'
                raise Mistake(where, advice)
            file = folder / url.database
            return url.set(drivername="sqlite", database=str(file)).render_as_string()
        case "postgresql" | "postgres":
            if "@" in (url.host or ""):
                raise Mistake(where, "has an @ in its password. Write that one as %40.")
            return "postgresql://" + text.partition("://")[2]
        case _:
            raise Mistake(where, f"must be SQLite or PostgreSQL. {_DATABASE_FORMS}")


def sqlite_file(address: str) -> Path | None:
    """None for PostgreSQL."""
    url = make_url(address)
    return Path(url.database) if url.get_backend_name() == "sqlite" and url.database else None


def is_web_url(text: str) -> bool:
    try:
        url = URL(text)
        is_sound = url.scheme in ("http", "https") and url.host and url.port
    except ValueError:
        return False
    return bool(is_sound) and len(text.split()) == 1


def _base_url(text: str) -> str:
    if not is_web_url(text):
        raise ValueError("is not a web address. Begin it with https:// or http://, then the host.")
    if "?" in text or "#" in text:
        raise ValueError("must end before any ? or #. Remove that part.")
    return text.rstrip("/")


BaseUrl = Annotated[str, AfterValidator(_base_url)]  # to which paths are added
