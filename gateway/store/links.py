"""One-time sign-in links. Only their hashes are stored, so a copy of the database opens nothing."""

import hashlib
import secrets
from datetime import datetime, timedelta

from sqlalchemy import Connection, delete, insert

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


def digest(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def url(base_url: str, token: str) -> str:
    return f"{base_url}/board/sign-in/{token}"
