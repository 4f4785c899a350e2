"""A county seen from a dispatch system: through the API, and at a webhook's receiving end."""

import asyncio
import base64
from contextlib import asynccontextmanager

from aiohttp import web
from aiohttp.test_utils import TestClient, TestServer
from standardwebhooks import Webhook

from gateway.feed.publisher import Publisher
from gateway.site.secrets import Secrets
from gateway.web.app import build_app
from tests.channels.loopback import Server

TOKEN = "b" * 40
SECRET = "whsec_" + base64.b64encode(b"s" * 32).decode()


@asynccontextmanager
async def api_client(gateway):
    server = TestServer(build_app(gateway, Secrets(mci_api_token=TOKEN)))
    async with TestClient(server, headers={"Authorization": f"Bearer {TOKEN}"}) as client:
        yield client


async def publish(db):
    """With a new publisher each time, as after a restart."""
    publisher = Publisher(db)
    while await publisher.step() == 0:
        pass


class Listener(Server):
    """Verifies each request with the reference library. `answers` go first, and then 204."""

    def __init__(self, secret=SECRET):
        super().__init__([web.post("/{path:.*}", self._receive)])
        self.secret = secret
        self.answers = []  # a response, or None for silence
        self.tries = []  # the webhook-id and event of each
        self.taken = []

    @property
    def tags(self):
        recorded = (event for event in self.taken if event["type"] == "patient.recorded")
        return [event["data"]["patient"]["tag"] for event in recorded]

    async def _receive(self, request):
        event = Webhook(self.secret).verify(await request.read(), dict(request.headers))
        self.tries.append((request.headers["webhook-id"], event))
        if not self.answers:
            self.taken.append(event)
            return web.Response(status=204)
        answer = self.answers.pop(0)
        return await asyncio.Future() if answer is None else answer
