"""Does exporting a large incident hold up incoming texts?

A real `serve` takes a text every 100 ms from the stand-in Twilio: first alone, and then while the
largest records are asked for without a pause. Each text is timed until its webhook is answered and
until its read-back reaches the carrier. With `--thread`, no record is given a process of its own.

    python -m tests.benchmarks.exports [--patients 1500] [--thread]
"""

import argparse
import asyncio
import itertools
import statistics
import tempfile
import time
from pathlib import Path

import aiohttp

from tests.channels.twilio.carrier import Twilio
from tests.service.process import API_TOKEN, MEDIC, NURSE, Process
from tests.service.toy import until

RECORDS = ["transport-log.csv", "after-action.html", "logs.xlsx", "message-log.html"]
COLORS = ["RED", "YELLOW", "GREEN", "GREEN", "GREEN"]
ONLY_THREADS = "from gateway.records import worker; worker.MOST_ROWS_IN_A_THREAD = 10**9"
TEXTS_ALONE = 100


async def fill(gateway, twilio, patients):
    """Two to a unit, each tagged, loaded, assigned, sent and received."""
    await gateway.text(MEDIC, "MCI train crash at Manning")
    for first in range(0, patients, 2):
        unit = f"M{1000 + first}"
        for number in (first, first + 1):
            await gateway.text(MEDIC, f"{COLORS[number % 5]} {10000 + number} F45 leg, {unit}")
        await gateway.text(NURSE, f"DEST {unit} RMC")
        await gateway.text(MEDIC, f"DEPART {unit} eta 12")
        await gateway.text(NURSE, f"ARRIVED {unit}")
    assert len(await gateway.tags()) >= patients
    while True:  # until the outbox has drained
        sent = len(twilio.heard(MEDIC) + twilio.heard(NURSE))
        await asyncio.sleep(2)
        if sent == len(twilio.heard(MEDIC) + twilio.heard(NURSE)):
            return


async def one_text(gateway, twilio, tag):
    already, began = len(twilio.heard(MEDIC)), time.perf_counter()
    assert await gateway.text(MEDIC, f"RED {tag} M45 chest") == 200
    stored = time.perf_counter()
    await until(lambda: any(tag in text for text in twilio.heard(MEDIC)[already:]), 60)
    return stored - began, time.perf_counter() - began


async def texts(gateway, twilio, tags, goes_on):
    sending = []
    while goes_on(len(sending)):
        sending.append(asyncio.create_task(one_text(gateway, twilio, str(next(tags)))))
        await asyncio.sleep(0.1)
    return await asyncio.gather(*sending)


async def export_all(gateway):
    headers = {"Authorization": f"Bearer {API_TOKEN}"}
    for name in RECORDS:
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


async def main(folder, patients, only_threads):
    environment = {}
    if only_threads:
        (folder / "sitecustomize.py").write_text(ONLY_THREADS)
        environment["PYTHONPATH"] = str(folder)
    async with Twilio() as twilio:
        with Process(folder, twilio, **environment) as gateway:
            await gateway.ready()
            await fill(gateway, twilio, patients)
            tags = itertools.count(90000)
            alone = await texts(gateway, twilio, tags, lambda sent: sent < TEXTS_ALONE)
            exporting = asyncio.create_task(export_all(gateway))
            meanwhile = await texts(gateway, twilio, tags, lambda _: not exporting.done())
            await exporting
    show("alone", alone)
    show("exporting", meanwhile)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--patients", type=int, default=1500)
    parser.add_argument("--thread", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(main(Path(scratch), options.patients, options.thread))
