"""The tables. A change here needs a migration in migrations/versions/, and `schema.VERSION`."""

from typing import Any

from sqlalchemy import Boolean, Column, Index, Integer, MetaData, Table, Text, text

from gateway.store.columns import Id, Moment, Words

metadata = MetaData()

# SQLite uses a partial index only for a query that spells out the same condition.
IS_PENDING = text("state = 'pending'")
IS_WAITING = text("state = 'waiting'")
IS_SENDING = text("state = 'sending'")
HAS_TOPIC = text("topic IS NOT NULL")


def _only(condition: object) -> dict[str, Any]:
    return {"sqlite_where": condition, "postgresql_where": condition}


inbox = Table(
    "inbox",
    metadata,
    Column("id", Id, primary_key=True),
    Column("channel", Text, nullable=False),
    Column("carrier_id", Text),  # none for what the gateway tells itself
    Column("received_at", Moment, nullable=False),
    Column("due_at", Moment),  # of a timer
    Column("kind", Text, nullable=False),
    Column("signal", Text, nullable=False),  # JSON
    Column("state", Text, nullable=False),
    Column("raised", Boolean, nullable=False),  # the rules failed on it
    Column("person", Words),
    Column("incident", Id),
    Index("inbox_once", "channel", "carrier_id", unique=True),
    Index("inbox_pending", "due_at", "id", **_only(IS_PENDING)),
    sqlite_autoincrement=True,
)

events = Table(
    "events",
    metadata,
    Column("seq", Id, primary_key=True, autoincrement=False),
    Column("incident", Id),
    Column("at", Moment, nullable=False),
    Column("person", Words),
    Column("entered_by", Words),
    Column("message", Id, nullable=False),
    Column("kind", Text, nullable=False),
    Column("data", Text, nullable=False),  # JSON
    Index("events_of_incident", "incident", "seq"),
)

# A row is one letter on one route. To try another route is to add a row, so that delivery
# finds all new work by reading on from the last ID it saw.
letters = Table(
    "letters",
    metadata,
    Column("id", Id, primary_key=True),
    Column("message", Id, nullable=False),  # the inbox row that caused it
    Column("written_at", Moment, nullable=False),
    Column("person", Words, nullable=False),
    Column("incident", Id),
    Column("number", Id),
    Column("urgency", Integer, nullable=False),
    Column("drill", Boolean, nullable=False),
    Column("topic", Text),  # cleared once withdrawn or replaced
    Column("content", Text, nullable=False),  # JSON: the whole letter
    Column("medium", Text, nullable=False),
    Column("routes", Text, nullable=False),  # JSON: this row's address, then those left to try
    Column("alone", Boolean, nullable=False),  # never to be bundled
    Column("tries", Integer, nullable=False),  # that failed before this one
    Column("not_before", Moment),
    Column("state", Text, nullable=False),
    Column("outdated", Boolean, nullable=False),  # withdrawn or replaced, so never sent again
    Index("letters_waiting", "medium", "id", **_only(IS_WAITING)),
    Index("letters_on_topic", "topic", **_only(HAS_TOPIC)),
    Index("letters_of_message", "message"),
    sqlite_autoincrement=True,
)

sends = Table(
    "sends",
    metadata,
    Column("id", Id, primary_key=True),
    Column("at", Moment, nullable=False),
    Column("channel", Text, nullable=False),
    Column("line", Text, nullable=False),
    Column("address", Words, nullable=False),
    Column("text", Words, nullable=False),
    Column("cost", Integer, nullable=False),  # such as segments
    Column("complete", Boolean, nullable=False),  # false for a part that is not the last
    Column("state", Text, nullable=False),
    Column("fault", Text),
    Column("detail", Words),
    Index("sends_under_way", "channel", **_only(IS_SENDING)),
    Index("sends_to_address", "address", "id"),
    sqlite_autoincrement=True,
)

enclosures = Table(
    "enclosures",
    metadata,
    Column("send", Id, primary_key=True, autoincrement=False),
    Column("letter", Id, primary_key=True, autoincrement=False),
)

memory = Table(
    "memory",
    metadata,
    Column("owner", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("value", Text, nullable=False),  # JSON
)

sign_in_links = Table(
    "sign_in_links",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("member", Words, nullable=False),
    Column("expires_at", Moment, nullable=False),
)

sessions = Table(
    "sessions",
    metadata,
    Column("token_hash", Text, primary_key=True),
    Column("member", Words, nullable=False),
    Column("identity", Text, nullable=False),  # a hash of the member's name and addresses
    Column("expires_at", Moment, nullable=False),
)

feed = Table(
    "feed",
    metadata,
    Column("id", Id, primary_key=True, autoincrement=False),
    Column("seq", Id, nullable=False),  # how far the log had been read
    Column("type", Text, nullable=False),
    Column("incident", Id),
    Column("body", Text),  # JSON: the public event, until its incident is purged
)

webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Text, primary_key=True),
    Column("since_seq", Id, nullable=False),  # where the log ended when it was added
    Column("delivered", Id, nullable=False),  # its place in the feed
    Column("problem", Text),
    Column("failing_since", Moment),
)
