"""One-time sign-in links. Only their hashes are stored, so a copy of the database opens nothing."""

import hashlib
import secrets
from collections.abc import Callable
from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, Connection, delete, insert, select

from gateway.store.tables import sign_in_links

LIFETIME = timedelta(minutes=10)


def mint(connection: Connection, member: str, now: datetime) -> str:
    token = secrets.token_hex(16)
    connection.execute(delete(sign_in_links).where(sign_in_links.c.expires_at <= now))
    connection.execute(
        insert(sign_in_links).values(
            token_hash=digest(token), member=member, expires_at=now + LIFETIME
        )
    )
    return token


def holder(connection: Connection, token: str, now: datetime) -> str | None:
    """Whose it is. Looking does not use it up, since a messenger looks too, for its preview."""
    member: str | None = connection.scalar(select(sign_in_links.c.member).where(_good(token, now)))
    return member


def use(connection: Connection, token: str, now: datetime) -> str | None:
    using = delete(sign_in_links).where(_good(token, now)).returning(sign_in_links.c.member)
    member: str | None = connection.scalar(using)
    return member


def revoke(connection: Connection, is_gone: Callable[[str], bool]) -> None:
    gone = set(filter(is_gone, connection.scalars(select(sign_in_links.c.member))))
    connection.execute(delete(sign_in_links).where(sign_in_links.c.member.in_(gone)))


def _good(token: str, now: datetime) -> ColumnElement[bool]:
    return (sign_in_links.c.token_hash == digest(token)) & (sign_in_links.c.expires_at > now)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def url(base_url: str, token: str) -> str:
    return f"{base_url}/board/sign-in/{token}"
