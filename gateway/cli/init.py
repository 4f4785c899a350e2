"""`mci-gateway init`."""

from pathlib import Path
from typing import Annotated

import typer


def init(
    folder: Annotated[Path, typer.Argument(help="It is made if it is missing.")] = Path(),
    plan: Annotated[
        str | None,
        typer.Option(help="nps, saginaw, atab6, ccemsa, skagit, or the path of your own."),
    ] = None,
) -> None:
    """Write a site file, a roster and a file for secrets, to edit. Nothing is overwritten."""
    from gateway.upkeep.new_site import write_site

    print(write_site(folder, plan))
