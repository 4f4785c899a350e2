"""The board at 1,500 patients with 50 screens open: `python -m tests.benchmarks.board`.

The real service on a SQLite file, with simulated carriers. One screen is Chromium; the other 49
read the event stream from this same process, which counts against the gateway.
"""

import asyncio
import itertools
import re
import statistics
import tempfile
import time
import uuid
from contextlib import AsyncExitStack
from pathlib import Path

from aiohttp import ClientSession, CookieJar, web
from playwright.async_api import async_playwright

from gateway.addresses import Medium
from gateway.clock import SystemClock
from gateway.inbound import Text
from gateway.service.serve import open_gateway
from gateway.service.tasks import running
from gateway.simulation.phones import Phones
from gateway.site.load import load_site
from gateway.store import links
from gateway.web import board
from tests.scene import write_site
from tests.web.board.crash import reports
from tests.web.board.rig import CHIEF, CONTROL, DISPATCH, MEDIC, RECEIVING, launch

PATIENTS, SCREENS, TEXTS, TEXTS_A_SECOND = 1500, 50, 100, 5
VIEWS = [
    (CHIEF, "command"),
    (MEDIC, "command"),
    ("Medical director", "wall"),
    (DISPATCH, "dispatch"),
    (CONTROL, "control"),
    (CONTROL, "hospital"),
    (RECEIVING, "hospital"),
]
NOTE_NEW_ROWS = """() => {
  window.shown = {};
  new MutationObserver((changes) => {
    for (const row of changes.flatMap((change) => [...change.addedNodes])) {
      const tag = row.querySelector(".tag").textContent;
      requestAnimationFrame(() => setTimeout(() => (shown[tag] ??= Date.now() / 1000)));
    }
  }).observe(document.getElementById("rows"), { childList: true });
}"""


class Bench:
    def __init__(self, gateway, url):
        self.gateway, self.url = gateway, url
        self.tags = (f"{number}" for number in itertools.count(5000))

    async def says(self, name, body):
        text = Text(sender=Medium.BOARD.address(name), body=body)
        await self.gateway.submit("board", uuid.uuid4().hex, text)

    async def recorded(self, tag):
        while True:
            heard = self.gateway.changes.rings
            incident = (await self.gateway.settled_world()).incidents.get(1)
            if incident and incident.patients.wearing(tag):
                return
            await self.gateway.changes.wait(heard)

    async def fill(self):
        """A third are loaded, with their call-ins unanswered, and a third are on the road."""
        await self.says(CHIEF, f"MCI train derailment at Manning, {PATIENTS} pts")
        for number, report in enumerate(reports(PATIENTS)):
            unit, third = f"M{400 + number // 3}", number // 3 % 3
            await self.says(MEDIC, f"{report}, {unit}" if third else report)
            if third == 2 and number % 3 == 2:
                await self.says(CONTROL, f"DEST {unit} {'RMC' if number % 2 else 'SAMC'}")
                await self.says(MEDIC, f"DEPART {unit} eta 15")
        await self.recorded(report.split()[1])

    async def traffic(self):
        """New reds, at a steady rate: when each came in, and how long until it was recorded."""

        async def one(number):
            await asyncio.sleep(number / TEXTS_A_SECOND)
            tag, due = next(self.tags), began + number / TEXTS_A_SECOND
            await self.says(MEDIC, f"RED {tag} M45 chest")
            await self.recorded(tag)
            return tag, due, time.time() - due

        began, used = time.time(), time.process_time()
        texts = await asyncio.gather(*map(one, range(TEXTS)))
        share = (time.process_time() - used) / (time.time() - began)
        return {tag: at for tag, at, _ in texts}, [took for *_, took in texts], share

    async def link(self, name):
        token = await self.gateway.db.run(links.mint, name, self.gateway.clock.now())
        return links.url(self.url, token)

    async def screen(self, stack, name, view):
        """Returns the time that its page took, and the chunks of its stream as they come."""
        session = ClientSession(cookie_jar=CookieJar(unsafe=True), headers={"Origin": self.url})
        await stack.enter_async_context(session)
        await session.post(await self.link(name), allow_redirects=False)
        began = time.time()
        await (await session.get(f"{self.url}/board/{view}", raise_for_status=True)).read()
        took, chunks = time.time() - began, []
        stream = await session.get(f"{self.url}/board/events?view={view}")

        async def listen():
            async for chunk in stream.content.iter_any():
                chunks.append((time.time(), chunk))

        stack.callback(asyncio.create_task(listen()).cancel)
        return took, chunks


def delays(chunks, sent):
    """Tags rise, and an event that names a red has counted all those before it."""
    newest = [
        (at, max(map(int, re.findall(rb"New RED (\d+)", chunk)), default=0)) for at, chunk in chunks
    ]
    return [next(at for at, red in newest if red >= int(tag)) - sent[tag] for tag in sent]


def show(title, seconds):
    cuts = statistics.quantiles(seconds, n=20, method="inclusive")
    figures = {"median": cuts[9], "95%": cuts[18], "worst": max(seconds)}
    print(f"{title}: " + ", ".join(f"{name} {it * 1000:.0f} ms" for name, it in figures.items()))


async def serve(stack, folder):
    site, phones = load_site(write_site(folder)), Phones(SystemClock(), segments_per_second=1)
    database = f"sqlite:///{folder / 'gateway.db'}"
    opening = open_gateway(site, database, lambda port_for: phones.channels(site.media, port_for))
    gateway = await stack.enter_async_context(opening)
    await stack.enter_async_context(running(gateway))
    app = web.Application()
    board.attach(app, gateway)
    runner = web.AppRunner(app, access_log=None)
    await runner.setup()
    stack.push_async_callback(runner.cleanup)
    await web.TCPSite(runner, "127.0.0.1", 0).start()
    return Bench(gateway, f"http://127.0.0.1:{runner.addresses[0][1]}")


async def measure(stack):
    bench = await serve(stack, Path(stack.enter_context(tempfile.TemporaryDirectory())))
    await bench.fill()
    _, alone, share = await bench.traffic()
    show(f"Text to recorded, no screens ({share:.0%} of a core)", alone)

    views = list(itertools.islice(itertools.cycle(VIEWS), SCREENS - 1))
    screens = [await bench.screen(stack, *each) for each in views]
    show("Page served", [took for took, _ in screens])
    browser = await launch(await stack.enter_async_context(async_playwright()))
    page = await browser.new_page()
    await page.goto(await bench.link(CHIEF))
    await page.click("button")
    await page.wait_for_selector("#live")
    await page.evaluate(NOTE_NEW_ROWS)
    for _, chunks in screens:
        chunks.clear()

    sent, watched, share = await bench.traffic()
    await asyncio.sleep(2)
    show(f"Text to recorded, {SCREENS} screens ({share:.0%} of a core)", watched)
    told = [it for (_, view), (_, it) in zip(views, screens, strict=True) if view != "hospital"]
    show("Text to event stream", [delay for chunks in told for delay in delays(chunks, sent)])
    shown = await page.evaluate("window.shown")
    show("Text to painted in Chromium", [shown[tag] - at for tag, at in sent.items()])


async def main():
    async with AsyncExitStack() as stack:
        await measure(stack)


if __name__ == "__main__":
    asyncio.run(main())
