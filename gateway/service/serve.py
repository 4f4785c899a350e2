"""Runs a site's gateway with its real carriers until it is told to stop."""

import asyncio
import gc
import os
import signal
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from importlib import import_module
from pathlib import Path

import structlog
from aiohttp import web

from gateway.channels.base import Channel, Port, Unavailable
from gateway.errors import SetupError
from gateway.files.mistakes import Mistake
from gateway.service import feed
from gateway.service.gateway import Connect, Gateway
from gateway.service.roster import RosterWatch
from gateway.service.tasks import Work, running
from gateway.site.secrets import Secrets
from gateway.site.settings import Http, Settings
from gateway.site.site import Site
from gateway.site.urls import database_url
from gateway.store.connect import open_database
from gateway.wording import Wording

CARRIERS = ("twilio", "kannel", "telegram", "aprs", "meshtastic")  # in order of preference
STOPPING_SECONDS = 3
# Nearly all that outlives a message is kept for hours, and at Python's usual 700 the garbage
# collector would walk it again and again.
OBJECTS_PER_COLLECTION = 20_000


def database_address(settings: Settings, secrets: Secrets, folder: Path) -> str:
    if secrets.mci_database_url is None:
        return settings.database
    try:
        return database_url(
            secrets.mci_database_url.get_secret_value(), folder, where="MCI_DATABASE_URL"
        )
    except Mistake as mistake:
        raise SetupError(str(mistake)) from None


def carriers(settings: Settings, secrets: Secrets) -> Connect:
    return partial(_connect, settings, secrets)


def _connect(
    settings: Settings, secrets: Secrets, port_for: Callable[[str], Port]
) -> list[Channel]:
    """A carrier's SDK is imported only where the site uses it."""
    modules = [import_module(f"gateway.channels.{n}") for n in CARRIERS if getattr(settings, n)]
    return [each for module in modules for each in module.channels(settings, secrets, port_for)]


@asynccontextmanager
async def open_gateway(site: Site, database: str, connect: Connect) -> AsyncIterator[Gateway]:
    """A gateway that has caught up with its log, but is not yet running."""
    gc.set_threshold(OBJECTS_PER_COLLECTION)
    wording = Wording(site)
    wording.check()
    async with AsyncExitStack() as stack:
        db = await open_database(database)
        stack.push_async_callback(db.close)
        gateway = Gateway(site, db, wording, connect)
        stack.push_async_callback(gateway.close)
        try:
            await gateway.settled_world()
            await gateway.health.step()
        except Unavailable as error:
            raise SetupError(f"The database cannot be read ({error}).") from None
        yield gateway


async def serve(gateway: Gateway, app: web.Application, stop: asyncio.Event, **more: Work) -> None:
    """On the way out, requests finish first, so that what they stored can still be sent."""
    http = gateway.site.settings.http
    more |= await feed.prepare(gateway)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=STOPPING_SECONDS)
    await runner.setup()
    async with AsyncExitStack() as stack:
        try:
            await _bind(runner, http)
            more["roster"] = RosterWatch(gateway).run
            await stack.enter_async_context(running(gateway, **more))
            gc.freeze()  # so that later collections need not walk the libraries and the old log
            channels = [channel.name for channel in gateway.channels]
            structlog.get_logger().info("ready", host=http.host, port=http.port, channels=channels)
            await stop.wait()
        finally:
            await runner.cleanup()
    structlog.get_logger().info("stopped")


def stop_on_signal() -> asyncio.Event:
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        with suppress(NotImplementedError):  # as on Windows, where Ctrl-C cancels instead
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    return stop


async def _bind(runner: web.AppRunner, http: Http) -> None:
    try:
        await web.TCPSite(runner, http.host, http.port, backlog=1024).start()
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such host"
        raise SetupError(
            f"Cannot listen on {http.host}:{http.port}: {reason}. "
            "Stop what is using that port, or change `host` or `port` under [http]."
        ) from None
