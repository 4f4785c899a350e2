"""Makes a new database's tables, or brings an older one's up to date."""

from sqlalchemy import Column, Connection, MetaData, String, Table, insert, inspect, select

from gateway.store.tables import metadata

VERSION = "0001"  # the newest in migrations/versions/

_STAMP = Table("alembic_version", MetaData(), Column("version_num", String(32), primary_key=True))


def migrate(connection: Connection) -> None:
    if not inspect(connection).has_table(_STAMP.name):
        metadata.create_all(connection, checkfirst=False)
        _STAMP.create(connection)
        connection.execute(insert(_STAMP).values(version_num=VERSION))
    elif is_behind(connection):
        from gateway.store import upgrades

        upgrades.run(connection)


def is_behind(connection: Connection) -> bool:
    """Raises `SetupError` for one that is ahead."""
    if inspect(connection).has_table(_STAMP.name) and connection.scalar(select(_STAMP)) == VERSION:
        return False
    from gateway.store import upgrades

    return bool(upgrades.steps_due(connection))
