"""`mci-gateway check`."""

from collections import Counter
from typing import Annotated

import typer

from gateway.cli.config import USUAL_CONFIG, Config

_COLORS = {"ok": "green", "warning": "yellow", "error": "red"}


def check(
    config: Config = USUAL_CONFIG,
    send: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="Then text this member through the running gateway, and await their reply.",
        ),
    ] = None,
    timeout: Annotated[
        int, typer.Option(metavar="SECONDS", min=1, help="How long --send waits.")
    ] = 300,
) -> None:
    """Test the site's files, database and channels. Exits 1 on an error, 0 on warnings alone."""
    import asyncio
    import logging

    from gateway.site.secrets import Secrets
    from gateway.upkeep.check import check_site
    from gateway.upkeep.findings import Grade
    from gateway.upkeep.round_trip import RoundTrip
    from gateway.upkeep.words import say

    logging.basicConfig(handlers=[logging.NullHandler()])  # a library's words may quote a token
    trip = None if send is None else RoundTrip(send, timeout)
    grades: Counter[Grade] = Counter()

    async def show() -> None:
        async for finding in check_site(config, Secrets(), trip):
            grades[finding.grade] += 1
            grade = typer.style(f"{finding.grade:8}", fg=_COLORS[finding.grade])
            typer.echo(f"{grade}{finding.topic:11}{finding.text}")

    asyncio.run(show())
    print(say("summary", errors=grades[Grade.ERROR], warnings=grades[Grade.WARNING]))
    raise typer.Exit(1 if grades[Grade.ERROR] else 0)
