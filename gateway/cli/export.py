"""`mci-gateway export`: writes a record, whether or not the gateway is running."""

import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.cli.config import USUAL_CONFIG, Config, site_in_use
from gateway.errors import SetupError

if TYPE_CHECKING:
    from gateway.records import Document


def export(
    name: Annotated[
        str | None,
        typer.Argument(help="Such as transport-log.csv. Without it, the records are listed."),
    ] = None,
    config: Config = USUAL_CONFIG,
    incident: Annotated[
        int | None, typer.Option(metavar="ID", help="By default, the newest.")
    ] = None,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="As it stood then: 2026-03-14T14:32.")
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="A file or a folder. By default, standard output.",
        ),
    ] = None,
) -> None:
    """Write an incident's log or report, the pocket cards, or a blank form."""
    from gateway import records
    from gateway.upkeep.words import say

    if name is None:
        for listed in records.catalog():
            print(f"{listed.name:26}{listed.title}")
        return
    try:
        document = _document(name, config, incident, at)
    except records.BadMoment as error:
        raise SetupError(f"--at: {error}") from None
    except records.Unknown as error:
        raise SetupError(str(error)) from None
    if output is not None:
        _save(document, output)
    elif name.endswith(".xlsx") and sys.stdout.isatty():
        raise SetupError(say("workbook_on_terminal", name=document.filename))
    else:
        sys.stdout.buffer.write(document.body)


def _document(name: str, config: Path, incident: int | None, at: str | None) -> "Document":
    import asyncio

    from gateway import records
    from gateway.clock import SystemClock
    from gateway.store.onlooker import Onlooker

    site, database = site_in_use(config)
    records.check(site)
    db = Onlooker(database)
    moment = None if at is None else records.read_moment(at, site.timezone)
    now = SystemClock().now()
    return asyncio.run(records.export_from(db, site, incident, name, now=now, at=moment))


def _save(document: "Document", output: str) -> None:
    """A new file is for its owner alone, as the database is."""
    from gateway.upkeep.outputs import file_at
    from gateway.upkeep.words import say

    path = file_at(output, document.filename)
    try:
        with open(path, "wb", opener=lambda file, flags: os.open(file, flags, 0o600)) as file:
            file.write(document.body)
    except OSError as error:
        raise SetupError(say("cannot_write", path=path, reason=error.strerror)) from None
    print(path, file=sys.stderr)
