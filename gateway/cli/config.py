"""The --config option, and the site and database that it leads to."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.errors import SetupError

if TYPE_CHECKING:
    from gateway.site.site import Site

Config = Annotated[Path, typer.Option(metavar="FILE", help="The site file.")]
USUAL_CONFIG = Path("gateway.toml")


def site_in_use(config: Path) -> tuple["Site", str]:
    """With the roster that a running gateway would have; and its database's address."""
    import asyncio
    from dataclasses import replace

    from gateway.service.roster import last_good_roster
    from gateway.site.load import load_site

    try:
        site = load_site(config)
    except SetupError:
        site = load_site(config, with_roster=False)  # which fails too, if the fault is elsewhere
        roster = asyncio.run(last_good_roster(site.settings, database_of(site, config)))
        if roster is None:
            raise
        site = replace(site, roster=roster)
    return site, database_of(site, config)


def database_of(site: "Site", config: Path) -> str:
    """Its address. A secrets.env that is not loaded must not lead to the wrong database."""
    from gateway.service.serve import database_address
    from gateway.site.secrets import FILE_NAME, Secrets, unloaded
    from gateway.upkeep.words import say

    folder, name = config.absolute().parent, "MCI_DATABASE_URL"
    if name in unloaded(folder / FILE_NAME):
        file = shlex.quote(str(folder / FILE_NAME))
        raise SetupError(say("secrets_not_loaded", file=file, names=[name]))
    return database_address(site.settings, Secrets(), folder)
