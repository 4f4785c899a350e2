"""Reads a database beside its gateway, if one runs: no lock, no migration, no new file."""

import sqlite3
from importlib.util import find_spec
from pathlib import Path

from sqlalchemy import create_engine
from sqlalchemy.exc import SQLAlchemyError

from gateway.channels.base import Unavailable
from gateway.errors import SetupError
from gateway.store.connect import parse_address, shown
from gateway.store.database import P, Query, T, faults_as_unavailable


class Onlooker:
    def __init__(self, address: str) -> None:
        self._url = parse_address(address)

    async def read(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        try:
            if self._url.get_backend_name() == "sqlite":
                return self._from_sqlite(query, *args, **kwargs)
            return await self._from_postgres(query, *args, **kwargs)
        except Unavailable as error:
            raise SetupError(
                f"The database {shown(self._url)} cannot be read ({error}). Check the address, "
                "and that `mci-gateway serve` has run on it."
            ) from None

    def _from_sqlite(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        file = f"{Path(self._url.database or '').absolute().as_uri()}?mode=ro"
        engine = create_engine(
            "sqlite://", creator=lambda: sqlite3.connect(file, uri=True, isolation_level=None)
        )
        try:
            with faults_as_unavailable(SQLAlchemyError), engine.begin() as connection:
                connection.exec_driver_sql("BEGIN")
                return query(connection, *args, **kwargs)
        finally:
            engine.dispose()

    async def _from_postgres(self, query: Query[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        if not find_spec("asyncpg"):
            raise Unavailable("in the gateway's folder, run: pip install '.[postgres]'")
        from gateway.store.postgres import Postgres

        database = Postgres(self._url, serving=False)
        try:
            return await database.read(query, *args, **kwargs)
        finally:
            await database.close()
