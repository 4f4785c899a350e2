"""Inserts many rows at once. Under load, most of the store's time is spent here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, lru_cache
from itertools import chain
from operator import itemgetter
from typing import Any

from sqlalchemy import Column, Connection, Table, insert
from sqlalchemy.dialects import postgresql, sqlite

Rows = Sequence[Mapping[str, Any]]

_ROWS_AT_ONCE = 256  # SQLite keeps each statement and its values, and a larger one takes megabytes
_SQLITE = sqlite.dialect()


def insert_all(connection: Connection, table: Table, rows: Rows) -> None:
    if connection.dialect.name == "sqlite":
        _on_sqlite(connection, table, rows, "")
    elif rows:
        connection.execute(insert(table), rows)


def insert_new(
    connection: Connection, table: Table, rows: Rows, key: tuple[str, ...]
) -> set[tuple[Any, ...]]:
    """Skip the rows that a unique index has seen, and return the `key` columns of the others."""
    if connection.dialect.name == "sqlite":
        ending = f" ON CONFLICT DO NOTHING RETURNING {', '.join(key)}"
        return set(_on_sqlite(connection, table, rows, ending))
    adding = postgresql.insert(table).on_conflict_do_nothing().returning(*table.c[key])
    return set(map(tuple, connection.execute(adding, rows)))


def _on_sqlite(
    connection: Connection, table: Table, rows: Rows, ending: str
) -> list[tuple[Any, ...]]:
    """One statement, filled column by column.

    SQLAlchemy's own work on each row costs more than storing it, and `executemany` would wait
    for the GIL after each.
    """
    returned: list[tuple[Any, ...]] = []
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        some = rows[start : start + _ROWS_AT_ONCE]
        names = list(some[0])
        columns = [_stored(table.c[name], map(itemgetter(name), some)) for name in names]
        places = ",".join([f"({','.join('?' * len(names))})"] * len(some))
        result = connection.exec_driver_sql(
            f"INSERT INTO {table.name} ({', '.join(names)}) VALUES {places}{ending}",
            tuple(chain.from_iterable(zip(*columns, strict=True))),
        )
        if result.returns_rows:
            returned += map(tuple, result)
    return returned


def _stored(column: Column[Any], values: Iterable[Any]) -> Iterable[Any]:
    convert = _converter(column)
    return map(convert, values) if convert else values


@cache
def _converter(column: Column[Any]) -> Callable[[Any], Any] | None:
    """Neighboring rows share their times and names, so each is converted once."""
    convert = column.type.dialect_impl(_SQLITE).bind_processor(_SQLITE)
    return lru_cache(maxsize=64)(convert) if convert else None
