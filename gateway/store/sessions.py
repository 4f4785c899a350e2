"""Who is signed in to the board. As with links, only the hash of a token is stored."""

import secrets
from collections.abc import Collection
from datetime import datetime, timedelta

from sqlalchemy import Connection, delete, insert, select, update

from gateway.site.members import Member, Roster
from gateway.store import links
from gateway.store.links import digest
from gateway.store.tables import sessions

IDLE = timedelta(hours=12)  # an open screen is in use, so it is never signed out mid-incident
_RENEW_AFTER = timedelta(minutes=10)

_ALL = select(sessions)


def begin(connection: Connection, link: str, roster: Roster, now: datetime) -> str | None:
    """Trade a link for a session's token. None if the link is no good."""
    member = roster.named(links.use(connection, link, now) or "")
    if member is None:
        return None
    token = secrets.token_urlsafe(32)
    connection.execute(delete(sessions).where(sessions.c.expires_at <= now))
    connection.execute(
        insert(sessions).values(
            token_hash=digest(token),
            member=member.name,
            identity=_identity(member),
            expires_at=now + IDLE,
        )
    )
    return token


def resume(
    connection: Connection, tokens: Collection[str], roster: Roster, now: datetime
) -> dict[str, Member]:
    """The member for each of these tokens that is still good. This counts as using them."""
    by_hash = {digest(token): token for token in tokens}
    good = sessions.c.token_hash.in_(by_hash) & (sessions.c.expires_at > now)
    rows = connection.execute(_ALL.where(good)).all()
    if any(row.expires_at < now + IDLE - _RENEW_AFTER for row in rows):
        connection.execute(update(sessions).where(good).values(expires_at=now + IDLE))
    found = {by_hash[row.token_hash]: _member(roster, row.member, row.identity) for row in rows}
    return {token: member for token, member in found.items() if member}


def end(connection: Connection, token: str) -> None:
    connection.execute(delete(sessions).where(sessions.c.token_hash == digest(token)))


def end_for_the_removed(connection: Connection, roster: Roster) -> None:
    """So that putting a name back on the roster brings none of its sessions or links back."""
    rows = connection.execute(_ALL)
    gone = {row.identity for row in rows if not _member(roster, row.member, row.identity)}
    connection.execute(delete(sessions).where(sessions.c.identity.in_(gone)))
    links.revoke(connection, lambda name: roster.named(name) is None)


def _member(roster: Roster, name: str, identity: str) -> Member | None:
    member = roster.named(name)
    return member if member and _identity(member) == identity else None


def _identity(member: Member) -> str:
    """A name with a new number may be a new person, or one whose phone was lost."""
    return digest("\n".join([member.name, *sorted(member.addresses)]))
