"""`mci-gateway link`."""

from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from gateway.errors import SetupError


def link(
    name: Annotated[str, typer.Argument(help="A name on the roster.")],
    config: Annotated[Path, typer.Option(help="The site file.")] = Path("gateway.toml"),
    url: Annotated[
        str | None,
        typer.Option(help="Where the browser reaches the gateway, if not at public_url."),
    ] = None,
) -> None:
    """Print a link that signs a member in to the board, once, within ten minutes."""
    import asyncio

    from gateway.channels.base import Unavailable
    from gateway.clock import SystemClock
    from gateway.service.serve import database_address
    from gateway.site.load import load_site
    from gateway.site.secrets import Secrets
    from gateway.store import links
    from gateway.store.connect import open_database

    site = load_site(config)
    member = _listed(name, [member.name for member in site.roster])
    base_url = _checked(url) if url else site.settings.http.base_url
    address = database_address(site.settings, Secrets(), config.absolute().parent)

    async def mint() -> str:
        db = await open_database(address, serving=False)
        try:
            return await db.run(links.mint, member, SystemClock().now())
        except Unavailable as error:
            raise SetupError(f"The database cannot be written to ({error}). Try again.") from None
        finally:
            await db.close()

    print(links.url(base_url, asyncio.run(mint())))


def _listed(name: str, names: list[str]) -> str:
    """Letter case may differ, but a near match is only suggested: a link is a key."""
    from gateway.names import nearest

    same = [each for each in names if each.casefold() == name.strip().casefold()]
    if name in names or len(same) == 1:
        return name if name in names else same[0]
    meant = nearest(name, names)
    mend = f'Did you mean "{meant}"?' if meant else "Give a name from its name column, in quotes."
    raise SetupError(f'"{name}" is not on the roster. {mend}')


def _checked(url: str) -> str:
    try:
        parts = urlsplit(url)
        is_good = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_good = False
    if not is_good:
        raise SetupError(f'--url "{url}" is not an address. Write it like http://192.168.1.5:8080.')
    return url.rstrip("/")
