"""Opens the database that a URL names, and brings its tables up to date."""

from importlib.util import find_spec

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from gateway.channels.base import Unavailable
from gateway.errors import SetupError
from gateway.store.database import Database
from gateway.store.schema import migrate
from gateway.store.sqlite import Sqlite

_FORMS = "Write `database` or MCI_DATABASE_URL as sqlite:///gateway.db or postgresql://host/name."
_CHECK_ACCESS = "Check that the address is right, and that this user can reach it and write to it."
_MENDS = {
    "SQLITE_BUSY": "Another program is holding it. Close that program.",
    "SQLITE_FULL": "Its disk is full.",
    "SQLITE_CORRUPT": "It is damaged. Keep the file, and restore the latest backup.",
    "SQLITE_NOTADB": "It is not a SQLite database, or is damaged. Check the address.",
}


async def open_database(address: str, *, serving: bool = True) -> Database:
    """A command that works beside a running gateway opens it with `serving=False`."""
    url = parse_address(address)
    database = _choose(url, serving)
    try:
        async with database.turn() as turn:
            await turn.run(migrate)
    except BaseException as error:
        await database.close()
        if isinstance(error, Unavailable):
            mend = next((m for code, m in _MENDS.items() if code in str(error)), _CHECK_ACCESS)
            raise SetupError(
                f"The database {shown(url)} cannot be used ({error}). {mend}"
            ) from None
        raise
    return database


def parse_address(address: str) -> URL:
    try:
        return make_url(address)
    except (ArgumentError, ValueError):
        raise SetupError(f"The database address cannot be read. {_FORMS}") from None


def shown(url: URL) -> str:
    return url.set(query={}).render_as_string(hide_password=True)


def _choose(url: URL, serving: bool) -> Database:
    backend = url.get_backend_name()
    if backend == "sqlite":
        return Sqlite(url.database, exclusive=serving)
    if backend not in ("postgresql", "postgres"):
        raise SetupError(f"A {backend} database is not supported. {_FORMS}")
    if not find_spec("asyncpg"):
        mend = "In the gateway's folder, run: pip install '.[postgres]'"
        raise SetupError(f"PostgreSQL needs a driver. {mend}")
    from gateway.store.postgres import Postgres

    return Postgres(url, serving=serving)
