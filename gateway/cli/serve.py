"""`mci-gateway serve`."""

from gateway.cli.config import USUAL_CONFIG, Config, site_in_use


def serve(config: Config = USUAL_CONFIG) -> None:
    """Run the gateway, creating or migrating its database first."""
    import asyncio

    from gateway.service import logs, serve
    from gateway.site.secrets import Secrets
    from gateway.upkeep.retention import Retention
    from gateway.web.app import build_app

    site, database = site_in_use(config)
    secrets = Secrets()
    logs.configure()

    async def run() -> None:
        stop = serve.stop_on_signal()
        carriers = serve.carriers(site.settings, secrets)
        async with serve.open_gateway(site, database, carriers) as gateway:
            retention = Retention(gateway, database).run
            await serve.serve(gateway, build_app(gateway, secrets), stop, retention=retention)

    asyncio.run(run())
