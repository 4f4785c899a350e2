"""`mci-gateway link`."""

from typing import Annotated

import typer

from gateway.cli.config import USUAL_CONFIG, Config, site_in_use


def link(
    name: Annotated[str, typer.Argument(help="A name on the roster.")],
    config: Config = USUAL_CONFIG,
    url: Annotated[
        str | None,
        typer.Option(help="Where the browser reaches the gateway, if not at public_url."),
    ] = None,
) -> None:
    """Print a link that signs a member in to the board, once, within ten minutes."""
    import asyncio

    from gateway.upkeep.sign_in import sign_in_link

    print(asyncio.run(sign_in_link(*site_in_use(config), name, url)))
