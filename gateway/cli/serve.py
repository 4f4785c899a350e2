"""`mci-gateway serve`."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    config: Annotated[Path, typer.Option(help="The site file.")] = Path("gateway.toml"),
) -> None:
    """Run the gateway, creating or migrating its database first."""
    import asyncio

    from gateway.service import logs, serve
    from gateway.site.load import load_site
    from gateway.site.secrets import Secrets
    from gateway.upkeep.retention import Retention
    from gateway.web.app import build_app

    site, secrets = load_site(config), Secrets()
    database = serve.database_address(site.settings, secrets, config.absolute().parent)
    logs.configure()

    async def run() -> None:
        stop = serve.stop_on_signal()
        carriers = serve.carriers(site.settings, secrets)
        async with serve.open_gateway(site, database, carriers) as gateway:
            retention = Retention(gateway, database).run
            await serve.serve(gateway, build_app(gateway, secrets), stop, retention=retention)

    asyncio.run(run())
