"""Does exporting a large incident hold up incoming texts?

A real `serve` takes a text every 100 ms from the stand-in Twilio: by turns alone, and while one
of the largest records is written. Each text is timed until its webhook is answered and until its
read-back reaches the carrier. With `--thread`, no record is given a process of its own.

    python -m tests.benchmarks.exports [--patients 1500] [--thread] [--postgres]
"""

import argparse
import asyncio
import itertools
import statistics
import tempfile
import time
from contextlib import closing, nullcontext
from datetime import UTC, datetime, timedelta
from pathlib import Path

import aiohttp

from gateway.inbound import Text
from gateway.simulation import Simulation
from gateway.site.load import load_site
from tests.channels.twilio.carrier import Twilio
from tests.databases import PostgresServer
from tests.service.process import API_TOKEN, NURSE, ROSTER, Process
from tests.waiting import until

RECORDS = ["transport-log.csv", "after-action.html", "logs.xlsx", "message-log.html"]
MEDICS = [f"+155955501{n}" for n in range(40, 100)]  # texts to any one phone are paced
COLORS = ["RED", "YELLOW", "GREEN", "GREEN", "GREEN"]
ONLY_THREADS = "from gateway.records import worker; worker.MOST_ROWS_IN_A_THREAD = 10**9"
TEXTS_ALONE = 40


async def fill(config, database, patients):
    """On a simulated clock, two to a unit: each is tagged, assigned, sent off and received."""
    site, start = load_site(config), datetime.now(UTC) - timedelta(hours=6)
    async with Simulation(site, database, start=start) as simulation:

        async def say(phone, body):
            await simulation.send(Text(sender=f"sms:{phone}", body=body))

        await say(MEDICS[0], "MCI train crash at Manning")
        for first in range(0, patients, 2):
            medic, unit = MEDICS[first // 2 % len(MEDICS)], f"M{1000 + first}"
            for number in (first, first + 1):
                await say(medic, f"{COLORS[number % 5]} {10000 + number} F45 leg, {unit}")
            await simulation.drain()
            await say(NURSE, f"DEST {unit} RMC")
            await say(medic, f"DEPART {unit} eta 12")
            await say(NURSE, f"ARRIVED {unit}")
            await simulation.drain()
        assert len(simulation.gateway.world.incidents[1].patients) >= patients


async def one_text(gateway, twilio, tag):
    medic, began = MEDICS[tag % len(MEDICS)], time.perf_counter()
    assert await gateway.text(medic, f"RED {tag} M45 chest") == 200
    stored = time.perf_counter()
    await until(lambda: any(str(tag) in text for text in twilio.heard(medic)), 60)
    return stored - began, time.perf_counter() - began


async def texts(gateway, twilio, tags, goes_on):
    sending = []
    while goes_on(len(sending)):
        sending.append(asyncio.create_task(one_text(gateway, twilio, next(tags))))
        await asyncio.sleep(0.1)
    return await asyncio.gather(*sending)


async def export(gateway, name):
    headers = {"Authorization": f"Bearer {API_TOKEN}"}
    began, url = time.perf_counter(), f"{gateway.url}/api/v1/incidents/1/exports/{name}"
    async with aiohttp.request("GET", url, headers=headers, raise_for_status=True) as answer:
        size = len(await answer.read())
    print(f"{name:20}{size // 1024:6} KiB in {time.perf_counter() - began:.1f} s")


def show(condition, timings):
    for what, seconds in zip(("webhook", "read-back"), zip(*timings, strict=True), strict=True):
        cuts = statistics.quantiles(seconds, n=20, method="inclusive")
        print(
            f"{condition:10}{what:10} median {cuts[9] * 1000:4.0f} ms,"
            f" 95% {cuts[18] * 1000:4.0f} ms, worst {max(seconds) * 1000:4.0f} ms of {len(seconds)}"
        )


async def main(folder, options, postgres):
    database = await postgres.fresh_url() if postgres else f"sqlite:///{folder / 'gateway.db'}"
    environment = {}
    if options.thread:
        (folder / "sitecustomize.py").write_text(ONLY_THREADS)
        environment["PYTHONPATH"] = str(folder)
    async with Twilio() as twilio:
        gateway = Process(folder, twilio, database, **environment)
        crews = "".join(f"Crew {phone[-2:]},field,{phone},,\n" for phone in MEDICS)
        (folder / "roster.csv").write_text(ROSTER + crews)
        await fill(gateway.config, database, options.patients)
        with gateway:
            await gateway.ready()
            tags = itertools.count(90000)
            alone, meanwhile = [], []
            for name in RECORDS:  # by turns, so that a change in the machine's load is shared
                alone += await texts(gateway, twilio, tags, lambda sent: sent < TEXTS_ALONE)
                job = asyncio.create_task(export(gateway, name))
                meanwhile += await texts(gateway, twilio, tags, lambda _, job=job: not job.done())
                await job
    show("alone", alone)
    show("exporting", meanwhile)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--patients", type=int, default=1500)
    parser.add_argument("--thread", action="store_true")
    parser.add_argument("--postgres", action="store_true")
    options = parser.parse_args()
    database_server = closing(PostgresServer()) if options.postgres else nullcontext()
    with tempfile.TemporaryDirectory() as scratch, database_server as server:
        asyncio.run(main(Path(scratch), options, server))
