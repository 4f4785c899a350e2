"""`mci-gateway replay`."""

import io
import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from gateway.errors import SetupError

WIDEST = 120


def replay(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="[FILE]",
            help="A transcript, or a whole incident: nps, saginaw, atab6, ccemsa or skagit.",
            show_default=False,
        ),
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Play in this site. Its database is not touched."),
    ] = None,
    name: Annotated[
        str | None, typer.Option("--as", metavar="NAME", help="Show only this person's phone.")
    ] = None,
) -> None:
    """Play a transcript on simulated phones, and print every message."""
    import asyncio

    from gateway.demo.alder import DEFAULT_PLAN, county
    from gateway.demo.cast import person_called
    from gateway.demo.player import Player, simulation_of
    from gateway.demo.printing import Printer
    from gateway.demo.transcript import read_transcript, transcript_path
    from gateway.site.load import load_site
    from gateway.wording import Wording

    transcript = read_transcript(transcript_path(file))
    site = load_site(config) if config else county(transcript.plan or DEFAULT_PLAN)
    if config:
        Wording(site).check()
    try:
        only = None if name is None else person_called(site, name).name
    except LookupError as error:
        raise SetupError(f"--as: {error}") from None
    printer = Printer(site, _width(), only)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")

    async def run() -> None:
        async with simulation_of(site) as simulation:
            player = Player(simulation, transcript)
            typer.echo(printer.heading())
            async for entry in player.play():
                for line in printer.lines(entry):
                    typer.echo(line)

    asyncio.run(run())


def _width() -> int:
    return min(shutil.get_terminal_size().columns, WIDEST) if sys.stdout.isatty() else WIDEST
