"""Looks at the database without creating, migrating or locking it."""

import os
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from sqlalchemy import Connection, func, inspect, make_url, select

from gateway.errors import SetupError
from gateway.incident.events import IncidentArchived, IncidentCleared, IncidentMerged
from gateway.site.urls import sqlite_file
from gateway.store import schema, sqlite
from gateway.store.connect import shown
from gateway.store.onlooker import Onlooker
from gateway.store.tables import events
from gateway.upkeep.findings import Finding, Topic

DATABASE = Topic("database")
OLDEST_POSTGRES = 14
FORGOTTEN = timedelta(days=1)

_ENDINGS = [kind.__name__ for kind in (IncidentCleared, IncidentMerged, IncidentArchived)]


@dataclass(frozen=True)
class Verdict:
    findings: list[Finding]
    is_current: bool = False  # a gateway of this release has run on it


async def check_database(address: str, now: datetime) -> Verdict:
    file = sqlite_file(address)
    name = file or shown(make_url(address))
    if file and (errors := list(_file_errors(file))):
        return Verdict(errors)
    if file and not file.exists():
        return Verdict([DATABASE.ok("database_new", name=name)])
    try:
        verdict = await Onlooker(address).read(_inspect, str(name), now)
    except SetupError as error:
        if file and any(code in str(error) for code in ("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            return Verdict([DATABASE.error("damaged", file=file)])
        return Verdict(DATABASE.errors(error))
    if file and os.name == "posix":
        ours = [file.with_name(file.name + ending) for ending in ("", "-wal", "-shm")]
        exposed = [each for each in ours if each.exists() and each.stat().st_mode & 0o077]
        verdict.findings.extend(DATABASE.warning("not_private", file=each) for each in exposed)
    return verdict


def _file_errors(file: Path) -> Iterator[Finding]:
    if sqlite3.sqlite_version_info < sqlite.OLDEST_VERSION:
        yield DATABASE.error("old_sqlite", version=sqlite3.sqlite_version)
    if not (os.access(file.parent, os.W_OK | os.X_OK) and file.parent.is_dir()):
        yield DATABASE.error("no_folder", folder=file.parent)
    elif file.exists() and not os.access(file, os.R_OK | os.W_OK):
        yield DATABASE.error("not_writable", file=file)


def _inspect(connection: Connection, name: str, now: datetime) -> Verdict:
    schema.refuse_unsuitable(connection)
    is_new = not inspect(connection).has_table(events.name)
    if error := _engine_error(connection, name, is_new):
        return Verdict([error])
    if is_new:
        return Verdict([DATABASE.ok("database_new", name=name)])
    if schema.is_behind(connection):
        return Verdict([DATABASE.warning("database_behind", name=name)])
    findings = [DATABASE.ok("database_sound", name=name)]
    if forgotten := _left_open(connection, now - FORGOTTEN):
        findings.append(DATABASE.warning("left_open", incidents=forgotten))
    return Verdict(findings, is_current=True)


def _engine_error(connection: Connection, name: str, is_new: bool) -> Finding | None:
    if connection.dialect.name == "sqlite":
        is_whole = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() == "ok"
        return None if is_whole else DATABASE.error("damaged", file=name)
    version, *_ = connection.dialect.server_version_info or (OLDEST_POSTGRES,)
    if int(version) < OLDEST_POSTGRES:
        return DATABASE.error("old_postgres", version=version)
    if connection.exec_driver_sql("SHOW transaction_read_only").scalar() == "on":
        return DATABASE.error("read_only")
    may_create = select(func.has_schema_privilege(func.current_schema(), "CREATE"))
    if is_new and not connection.scalar(may_create):
        return DATABASE.error("cannot_create_tables")
    return None


def _left_open(connection: Connection, since: datetime) -> list[int]:
    """By what people have said: the gateway's own reminders go on without them."""
    ended = select(events.c.incident).where(events.c.kind.in_(_ENDINGS))
    silent = (
        select(events.c.incident)
        .where(events.c.incident.is_not(None), events.c.person.is_not(None))
        .where(events.c.incident.not_in(ended))
        .group_by(events.c.incident)
        .having(func.max(events.c.at) < since)
    )
    return sorted(connection.scalars(silent))
