"""What the stand-in carriers share: a server on loopback whose faults can be scripted."""

import asyncio
import contextlib
from collections import defaultdict, deque
from dataclasses import dataclass, field

import aiohttp
from aiohttp import web

from gateway.site.settings import Settings

PUBLIC_URL = "https://gateway.invalid"  # never contacted: it stands for a proxy in front


@dataclass(frozen=True)
class Trouble:
    """What becomes of one request. With no status, its connection is dropped."""

    status: int | None = None
    body: dict | str = field(default_factory=dict)
    delay: float = 0
    taken: bool = False  # the carrier acts on the request all the same


HANG = Trouble(delay=3600)
DROP = Trouble()


class Server:
    """An async context manager. `cut` and `restore` keep the port."""

    def __init__(self, routes=()):
        self._routes = list(routes)
        self._port = 0
        self._runner = None

    @property
    def url(self):
        return f"http://127.0.0.1:{self._port}"

    async def restore(self):
        app = web.Application(client_max_size=256 * 1024)
        app.add_routes(self._routes)
        self._runner = web.AppRunner(
            app, access_log=None, shutdown_timeout=0.01, handler_cancellation=True
        )
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", self._port).start()
        self._port = self._runner.addresses[0][1]

    async def cut(self):
        runner, self._runner = self._runner, None
        if runner:
            await runner.cleanup()

    async def __aenter__(self):
        await self.restore()
        return self

    async def __aexit__(self, *_):
        await self.cut()


class Carrier(Server):
    """Set `gateway_url` to where the gateway really listens, and webhooks go there."""

    def __init__(self, routes, public_url=PUBLIC_URL):
        super().__init__(routes)
        self.public_url = public_url
        self.gateway_url = None
        self.requests = []  # (operation, parameters)
        self.chaos = lambda operation: None  # a Trouble or None, once the script has run out
        self._script = defaultdict(deque)
        self._tasks = set()

    def script(self, operation, *troubles):
        """Trouble the next requests of this kind, one each. None lets one through."""
        self._script[operation].extend(troubles)

    def asked(self, operation):
        return [parameters for name, parameters in self.requests if name == operation]

    def soon(self, coroutine):
        task = asyncio.create_task(coroutine)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    async def call_gateway(self, url, **request):
        """Status and body; status 0 where the gateway cannot be reached."""
        if not (self.gateway_url and url.startswith(self.public_url)):
            return 0, ""
        local = self.gateway_url + url.removeprefix(self.public_url)
        try:
            async with self._client.post(local, **request) as answer:
                return answer.status, await answer.text()
        except (aiohttp.ClientError, TimeoutError):
            return 0, ""

    async def _answer(self, request, operation, parameters, act):
        self.requests.append((operation, parameters))
        script = self._script[operation]
        trouble = script.popleft() if script else self.chaos(operation)
        if trouble is None:
            return await act(parameters)
        if trouble.taken:
            await act(parameters)
        await asyncio.sleep(trouble.delay)
        if trouble.status is None:
            request.transport.abort()
            return web.Response()
        if isinstance(trouble.body, str):
            return web.Response(status=trouble.status, text=trouble.body)
        return web.json_response(trouble.body, status=trouble.status)

    async def __aenter__(self):
        self._client = aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(total=15))
        return await super().__aenter__()

    async def __aexit__(self, *_):
        await self.cut()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await self._client.close()


def settings_with(public_url=PUBLIC_URL, **tables):
    site = {"plan": "ccemsa", "roster": "roster.csv", "facility": [{"id": "RMC"}]}
    return Settings.model_validate(site | {"http": {"public_url": public_url}} | tables)


@contextlib.asynccontextmanager
async def serving(channels, carrier):
    """Serve the channels' routes to the carrier, and close the channels afterwards."""
    try:
        async with Server(route for each in channels for route in each.routes()) as gateway:
            carrier.gateway_url = gateway.url
            yield
    finally:
        for each in channels:
            await each.close()
