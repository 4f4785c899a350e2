"""The board of the made-up county, served on loopback, with phones to text it from."""

import asyncio
import html
import json
import re
import uuid
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace

from aiohttp import ClientSession, CookieJar, web

from gateway.simulation import Simulation
from gateway.site.load import load_site
from gateway.site.members import Roster
from gateway.store import links
from gateway.store.bells import WORK
from gateway.web import board
from tests.scene import Scene, write_site
from tests.shared import program

CHIEF, MEDIC, DISPATCH = "Battalion 1", "Medic 305", "Dispatch"
CONTROL, RECEIVING = "RMC charge nurse", "SAMC charge nurse"


class Attended(Simulation):
    """It also handles what the board submits, without the test asking."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.settling = asyncio.Lock()

    async def settle(self):
        async with self.settling:
            await super().settle()

    async def attend(self):
        work = self.gateway.db.bells[WORK]
        while True:
            heard = work.rings
            await self.settle()
            await work.wait(heard)


class County(Scene):
    def __init__(self, simulation, stack):
        super().__init__(simulation)
        self.gateway, self._stack, self.port = simulation.gateway, stack, 0

    async def start_serving(self):
        app = web.Application()
        board.attach(app, self.gateway)
        self._runner = web.AppRunner(app, shutdown_timeout=0.2, access_log=None)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", self.port).start()
        self.port = self._runner.addresses[0][1]
        self.url = f"http://127.0.0.1:{self.port}"

    async def stop_serving(self):
        await self._runner.cleanup()

    async def link(self, name):
        token = await self.gateway.db.run(links.mint, name, self.gateway.clock.now())
        return links.url(self.url, token)

    async def visitor(self):
        session = ClientSession(cookie_jar=CookieJar(unsafe=True), headers={"Origin": self.url})
        return Visitor(await self._stack.enter_async_context(session), self.url)

    async def signed_in(self, name):
        visitor = await self.visitor()
        await visitor.sign_in(await self.link(name))
        return visitor

    def edit_roster(self, name, **changes):
        """With no changes, take them off it."""
        site = self.gateway.site
        members = [member for member in site.roster if member.name != name]
        members += [replace(site.roster.named(name), **changes)] if changes else []
        self.gateway.site = replace(site, roster=Roster(members))
        self.gateway.changes.ring()

    async def sent_to(self, facility, report):
        """A patient reported, and assigned by control."""
        await self.medic.texts(report)
        await self.nurse.texts(f"DEST {report.split()[1]} {facility}")


class Visitor:
    """A browser without the scripts."""

    def __init__(self, session, url):
        self.session, self.url, self.csrf = session, f"{url}/board/", ""

    async def sign_in(self, link):
        async with self.session.post(link) as response:
            self.csrf = re.search('data-csrf="(.+?)"', await response.text())[1]

    async def get(self, path, **options):
        return await self._read(self.session.get(self.url + path, **options))

    async def post(self, path, headers=None, **form):
        data = {"csrf": self.csrf} | form
        return await self._read(self.session.post(self.url + path, data=data, headers=headers))

    async def says(self, text, **form):
        return await self.post("commands", text=text, **{"id": uuid.uuid4().hex} | form)

    async def _read(self, request):
        response = await request
        response.html = (await response.read()).decode(errors="replace")
        response.words = words(response.html)
        return response

    @asynccontextmanager
    async def watching(self, view, **query):
        async with self.session.get(f"{self.url}events", params={"view": view} | query) as response:
            yield Stream(response)


class Stream:
    def __init__(self, response):
        self.response, self.heard, self._unread = response, "", b""

    async def next(self):
        """A change, or the name of another event, or None at the end."""
        async with asyncio.timeout(10):
            while b"\n\n" not in self._unread:
                if not (chunk := await self.response.content.readany()):
                    return None
                self._unread += chunk
        event, _, self._unread = self._unread.partition(b"\n\n")
        self.heard += event.decode()
        kind, _, rest = event.decode().partition(": ")
        return json.loads(rest) if kind == "data" else rest.split()[0]

    async def until(self, text):
        async with asyncio.timeout(10):
            while text not in json.dumps(change := await self.next()):
                assert change is not None
        return change


async def launch(playwright):
    offline = [
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    return await playwright.chromium.launch(executable_path=program("chromium"), args=offline)


def words(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


@asynccontextmanager
async def open_county(folder, database_url="sqlite://", **site):
    async with AsyncExitStack() as stack:
        simulation = Attended(load_site(write_site(folder, **site)), database_url)
        await stack.enter_async_context(simulation)
        stack.callback(asyncio.create_task(simulation.attend()).cancel)
        county = County(simulation, stack)
        await county.start_serving()
        stack.push_async_callback(county.stop_serving)
        yield county
        assert not simulation.errors
