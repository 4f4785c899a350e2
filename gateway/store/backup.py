"""Copies one snapshot of a database that may be in use, into an empty file."""

import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from sqlalchemy import make_url


class BackupFailed(Exception):
    """The message is the tool's own. It holds no password and no row."""


def copy_sqlite(source: Path, target: Path) -> None:
    """The copy is written afresh, so nothing that was deleted is in it."""
    try:
        with closing(sqlite3.connect(f"{source.absolute().as_uri()}?mode=ro", uri=True)) as live:
            live.execute("SELECT 1 FROM events LIMIT 1")  # or else it is not a gateway's
            live.execute("VACUUM INTO ?", [str(target)])
        with closing(sqlite3.connect(target)) as copy:
            (verdict,) = copy.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.Error as error:
        raise BackupFailed(error) from None
    if verdict != "ok":
        raise BackupFailed(verdict)


def dump_postgres(pg_dump: str, address: str, target: Path) -> None:
    """The password goes by the environment, since anyone can list a process's arguments."""
    url = make_url(address)
    password = url.password or url.query.get("password")
    environment = os.environ | ({"PGPASSWORD": str(password)} if password else {})
    schemas = str(url.query.get("search_path", "")).split(",")[:1]  # which libpq would refuse
    bare = url._replace(password=None).difference_update_query(["password", "search_path"])
    command = [pg_dump, "--format=custom", "--no-owner", "--no-privileges", "--no-password"]
    command += [f"--schema={schema}" for schema in schemas if schema]
    command += [f"--file={target}", f"--dbname={bare.render_as_string()}"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise BackupFailed(" ".join(done.stderr.split()).rstrip("."))
