"""`mci-gateway backup`."""

from pathlib import Path
from typing import Annotated

import typer


def backup(
    to: Annotated[
        str, typer.Argument(help="A new file, or a folder in which to name one by the time.")
    ] = ".",
    config: Annotated[Path, typer.Option(help="The site file.")] = Path("gateway.toml"),
) -> None:
    """Copy the database, whether or not the gateway is running, and print the copy's path."""
    from gateway.clock import SystemClock
    from gateway.service.serve import database_address
    from gateway.site.load import load_site
    from gateway.site.secrets import Secrets
    from gateway.upkeep.backup import back_up

    settings = load_site(config, with_roster=False).settings  # a bad edit must stop no backup
    address = database_address(settings, Secrets(), config.absolute().parent)
    print(back_up(address, to, SystemClock().now()))
