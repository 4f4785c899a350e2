"""The --config option, and the database that it leads to."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gateway.errors import SetupError

if TYPE_CHECKING:
    from gateway.site.site import Site

Config = Annotated[Path, typer.Option(metavar="FILE", help="The site file.")]
USUAL_CONFIG = Path("gateway.toml")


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
