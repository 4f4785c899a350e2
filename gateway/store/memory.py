"""Small values that outlast a restart, each under its owner's name."""

import json

from sqlalchemy import Connection, select
from sqlalchemy.dialects import postgresql, sqlite

from gateway.store.columns import as_key
from gateway.store.tables import memory


def remember(connection: Connection, owner: str, key: str, value: str | None) -> None:
    stored = {"value": json.dumps(value)}
    insert = sqlite.insert if connection.dialect.name == "sqlite" else postgresql.insert
    adding = insert(memory).values(owner=owner, key=as_key(key), **stored)
    connection.execute(adding.on_conflict_do_update(index_elements=["owner", "key"], set_=stored))


def recall(connection: Connection, owner: str, key: str) -> str | None:
    wanted = select(memory.c.value).where(memory.c.owner == owner, memory.c.key == as_key(key))
    value: str | None = json.loads(connection.scalar(wanted) or "null")
    return value


def recall_all(connection: Connection, owner: str) -> dict[str, str | None]:
    found = connection.execute(select(memory.c.key, memory.c.value).where(memory.c.owner == owner))
    return {key: json.loads(value) for key, value in found}
