"""`mci-gateway backup`."""

from typing import Annotated

import typer

from gateway.cli.config import USUAL_CONFIG, Config, database_of


def backup(
    to: Annotated[
        str, typer.Argument(help="A new file, or a folder in which to name one by the time.")
    ] = ".",
    config: Config = USUAL_CONFIG,
) -> None:
    """Copy the database, whether or not the gateway is running, and print the copy's path."""
    from gateway.clock import SystemClock
    from gateway.site.load import load_site
    from gateway.upkeep.backup import back_up

    site = load_site(config, with_roster=False)  # a bad edit must stop no backup
    print(back_up(database_of(site, config), to, SystemClock().now()))
