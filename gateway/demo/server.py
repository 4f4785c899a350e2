"""Serves the trainer on loopback. Starting over is a new gateway, with a new database."""

import asyncio
import socket
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from aiohttp import web

from gateway.demo import routes
from gateway.demo.pace import PacedClock, running_at_pace
from gateway.demo.routes import Run
from gateway.demo.stage import Stage, trainer_site
from gateway.demo.trainer import Opening, Trainer
from gateway.errors import SetupError
from gateway.site.secrets import Secrets
from gateway.site.settings import Http
from gateway.store.connect import open_database
from gateway.web.app import build_app

HOST = "127.0.0.1"
USUAL_PORT = 8000
STOPPING_SECONDS = 1


def listen(port: int | None) -> socket.socket:
    """Without a port: the usual one, or else any that is free."""
    if port is None:
        with suppress(OSError):
            return socket.create_server((HOST, USUAL_PORT))
    try:
        return socket.create_server((HOST, port or 0))
    except OSError as error:
        reason = (error.strerror or "").partition(" (")[0]
        raise SetupError(
            f"Cannot listen on {HOST}:{port}: {reason}. Give another --port, or leave it out."
        ) from None


async def serve(listener: socket.socket, stop: asyncio.Event, ready: Callable[[str], None]) -> None:
    """The socket stays open from one run to the next, so the page never finds the door shut."""
    http = Http(host=HOST, port=listener.getsockname()[1])
    opening, is_first = Opening(), True
    stopped = asyncio.ensure_future(stop.wait())
    while not stopped.done():
        async with open_run(listener, http, opening) as run:
            if is_first:
                ready(f"{http.base_url}/")
            is_first = False
            endings: list[asyncio.Future[Any]] = [stopped, run.next]
            await asyncio.wait(endings, return_when=asyncio.FIRST_COMPLETED)
            if run.next.done():
                opening = run.next.result()


@asynccontextmanager
async def open_run(listener: socket.socket, http: Http, opening: Opening) -> AsyncIterator[Run]:
    async with AsyncExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory(prefix="mci-gateway-demo-"))
        db = await open_database(f"sqlite:///{Path(folder, 'demo.db')}")
        stack.push_async_callback(db.close)
        clock = PacedClock()
        stage = Stage(trainer_site(opening.plan, http), db, clock)
        stack.push_async_callback(stage.close)
        run = Run(Trainer(stage, clock, opening))
        app = build_app(stage, Secrets.model_construct())  # the environment is never read
        routes.attach(app, run)
        await stack.enter_async_context(running_at_pace(stage, clock, run.trainer.step))
        runner = web.AppRunner(app, access_log=None, shutdown_timeout=STOPPING_SECONDS)
        await runner.setup()
        stack.push_async_callback(runner.cleanup)
        await web.SockSite(runner, listener.dup()).start()
        yield run
