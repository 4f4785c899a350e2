"""Makes a new database's tables, or brings an older one's up to date."""

from sqlalchemy import Column, Connection, MetaData, String, Table, insert, inspect, select

from gateway.errors import SetupError
from gateway.store.tables import metadata

VERSION = "0001"  # the newest in migrations/versions/

_STAMP = Table("alembic_version", MetaData(), Column("version_num", String(32), primary_key=True))


def migrate(connection: Connection) -> None:
    refuse_unsuitable(connection)
    if not inspect(connection).has_table(_STAMP.name):
        metadata.create_all(connection, checkfirst=False)
        _STAMP.create(connection)
        connection.execute(insert(_STAMP).values(version_num=VERSION))
    elif is_behind(connection):
        from gateway.store import upgrades

        upgrades.run(connection)


def refuse_unsuitable(connection: Connection) -> None:
    found = set(inspect(connection).get_table_names())
    is_sqlite = connection.dialect.name == "sqlite"
    # A PostgreSQL schema may hold an extension's tables beside ours.
    in_the_way = found - {_STAMP.name} if is_sqlite else found & metadata.tables.keys()
    if in_the_way and not {_STAMP.name, "inbox", "events"} <= found:
        raise SetupError(
            f"The database is some other program's: it has the table {min(in_the_way)}. "
            "Set `database` or MCI_DATABASE_URL to a new file, or an empty database."
        )
    encoding = None if is_sqlite else connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding not in (None, "UTF8", "SQL_ASCII"):
        raise SetupError(
            f"The database's encoding is {encoding}, which cannot hold every text. "
            "Make one with: createdb --encoding=UTF8 --template=template0 NAME"
        )


def is_behind(connection: Connection) -> bool:
    """Raises `SetupError` for one that is ahead."""
    if inspect(connection).has_table(_STAMP.name) and connection.scalar(select(_STAMP)) == VERSION:
        return False
    from gateway.store import upgrades

    return bool(upgrades.steps_due(connection))
