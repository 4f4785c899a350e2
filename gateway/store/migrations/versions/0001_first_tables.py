"""The inbox, the event log and the outbox."""

from typing import Any

from alembic import op
from sqlalchemy import BigInteger, Boolean, Column, DateTime, Integer, Text, text

revision = "0001"
down_revision = None

Id = BigInteger().with_variant(Integer(), "sqlite")


def upgrade() -> None:
    _inbox()
    _events()
    _letters()
    _sends()
    _feed()
    op.create_table(
        "memory",
        Column("owner", Text, primary_key=True),
        Column("key", Text, primary_key=True),
        Column("value", Text, nullable=False),
    )
    op.create_table(
        "sign_in_links",
        Column("token_hash", Text, primary_key=True),
        Column("member", Text, nullable=False),
        Column("expires_at", DateTime, nullable=False),
    )
    op.create_table(
        "sessions",
        Column("token_hash", Text, primary_key=True),
        Column("member", Text, nullable=False),
        Column("identity", Text, nullable=False),
        Column("expires_at", DateTime, nullable=False),
    )


def _only(condition: str) -> dict[str, Any]:
    return {"sqlite_where": text(condition), "postgresql_where": text(condition)}


def _inbox() -> None:
    op.create_table(
        "inbox",
        Column("id", Id, primary_key=True),
        Column("channel", Text, nullable=False),
        Column("carrier_id", Text),
        Column("received_at", DateTime, nullable=False),
        Column("due_at", DateTime),
        Column("kind", Text, nullable=False),
        Column("signal", Text, nullable=False),
        Column("state", Text, nullable=False),
        Column("raised", Boolean, nullable=False),
        Column("person", Text),
        Column("incident", Id),
        sqlite_autoincrement=True,
    )
    op.create_index("inbox_once", "inbox", ["channel", "carrier_id"], unique=True)
    op.create_index("inbox_pending", "inbox", ["due_at", "id"], **_only("state = 'pending'"))


def _events() -> None:
    op.create_table(
        "events",
        Column("seq", Id, primary_key=True, autoincrement=False),
        Column("incident", Id),
        Column("at", DateTime, nullable=False),
        Column("person", Text),
        Column("entered_by", Text),
        Column("message", Id, nullable=False),
        Column("kind", Text, nullable=False),
        Column("data", Text, nullable=False),
    )
    op.create_index("events_of_incident", "events", ["incident", "seq"])


def _letters() -> None:
    op.create_table(
        "letters",
        Column("id", Id, primary_key=True),
        Column("message", Id, nullable=False),
        Column("written_at", DateTime, nullable=False),
        Column("person", Text, nullable=False),
        Column("incident", Id),
        Column("number", Id),
        Column("urgency", Integer, nullable=False),
        Column("drill", Boolean, nullable=False),
        Column("topic", Text),
        Column("content", Text, nullable=False),
        Column("medium", Text, nullable=False),
        Column("routes", Text, nullable=False),
        Column("alone", Boolean, nullable=False),
        Column("tries", Integer, nullable=False),
        Column("not_before", DateTime),
        Column("state", Text, nullable=False),
        Column("outdated", Boolean, nullable=False),
        sqlite_autoincrement=True,
    )
    op.create_index("letters_waiting", "letters", ["medium", "id"], **_only("state = 'waiting'"))
    op.create_index("letters_on_topic", "letters", ["topic"], **_only("topic IS NOT NULL"))
    op.create_index("letters_of_message", "letters", ["message"])


def _sends() -> None:
    op.create_table(
        "sends",
        Column("id", Id, primary_key=True),
        Column("at", DateTime, nullable=False),
        Column("channel", Text, nullable=False),
        Column("line", Text, nullable=False),
        Column("address", Text, nullable=False),
        Column("text", Text, nullable=False),
        Column("cost", Integer, nullable=False),
        Column("complete", Boolean, nullable=False),
        Column("state", Text, nullable=False),
        Column("fault", Text),
        Column("detail", Text),
        sqlite_autoincrement=True,
    )
    op.create_index("sends_under_way", "sends", ["channel"], **_only("state = 'sending'"))
    op.create_index("sends_to_address", "sends", ["address", "id"])
    op.create_table(
        "enclosures",
        Column("send", Id, primary_key=True, autoincrement=False),
        Column("letter", Id, primary_key=True, autoincrement=False),
    )


def _feed() -> None:
    op.create_table(
        "feed",
        Column("id", Id, primary_key=True, autoincrement=False),
        Column("seq", Id, nullable=False),
        Column("type", Text, nullable=False),
        Column("incident", Id),
        Column("body", Text),
    )
    op.create_table(
        "webhooks",
        Column("id", Text, primary_key=True),
        Column("since_seq", Id, nullable=False),
        Column("delivered", Id, nullable=False),
        Column("problem", Text),
        Column("failing_since", DateTime),
    )
