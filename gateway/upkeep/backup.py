"""Makes a backup file. It is private from its first byte, and gets its name only once whole."""

import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path

from gateway.errors import SetupError
from gateway.site.urls import sqlite_file
from gateway.store.backup import BackupFailed, copy_sqlite, dump_postgres
from gateway.upkeep.outputs import file_at
from gateway.upkeep.words import say


def back_up(address: str, to: str, now: datetime) -> Path:
    """`to` is a new file, or a folder in which to name one by the time."""
    copy, suffix = _copier(address)
    path = file_at(to, f"gateway-{now:%Y%m%dT%H%M%SZ}{suffix}")
    if os.path.lexists(path):
        raise SetupError(say("backup_exists", path=path))
    try:
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=path.parent) as folder:
            draft = Path(folder, "backup").absolute()
            draft.touch(mode=0o600)
            copy(draft)
            _flush(draft, os.O_RDWR)
            draft.rename(path)
    except BackupFailed as failure:
        raise SetupError(say("backup_failed", reason=failure)) from None
    except OSError as error:
        raise SetupError(say("cannot_write", path=to, reason=error.strerror)) from None
    with suppress(OSError):  # not every system can flush a folder
        _flush(path.parent, os.O_RDONLY)
    return path


def _copier(address: str) -> tuple[Callable[[Path], None], str]:
    if file := sqlite_file(address):
        if not os.access(file, os.R_OK):
            raise SetupError(say("nothing_to_back_up", file=file))
        return partial(copy_sqlite, file), ".db"
    if pg_dump := shutil.which("pg_dump"):
        return partial(dump_postgres, pg_dump, address), ".dump"
    raise SetupError(say("no_pg_dump"))


def _flush(path: Path, flags: int) -> None:
    descriptor = os.open(path, flags)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
