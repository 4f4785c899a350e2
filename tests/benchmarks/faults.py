"""Reports through every fault at once: `python -m tests.benchmarks.faults [SEED]`.

Real `serve` processes, on SQLite and on PostgreSQL side by side, for about ten minutes. It exits
with 1 if a report is lost or applied twice, or is not called in or read back.
"""

import asyncio
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path

from gateway.store import letters, tables
from gateway.store.connect import open_database
from tests.benchmarks import county, mishaps
from tests.benchmarks.audit import Evidence
from tests.databases import PostgresServer
from tests.service.process import Process
from tests.service.toy import rows

SMALL_DISK = "MCI_FAULT_RUN_DISK"  # names the tmpfs, in the process that has one
TWILIO = {"segments_per_second": 100, "catch_up_seconds": 2, "timeout_seconds": 1}
NO_LADDER = "[timers]\nack_seconds = 3600\n"  # its reminders would hide a call-in that was lost


@dataclass(frozen=True)
class Ordeal:
    reports: int = 2000
    kills: int = 50
    outages: int = 3  # of the disk on SQLite, of the server on PostgreSQL
    outage_seconds: float = 4
    longest_life: float = 2  # seconds between being ready and the next mishap
    settling_seconds: float = 420
    seed: int = 1


class Run:
    def __init__(self, ordeal, twilio, folder, postgres):
        self._ordeal, self._twilio, self._folder, self._postgres = ordeal, twilio, folder, postgres
        self._chance = random.Random(ordeal.seed)
        red, yellow = ordeal.reports * 15 // 100, ordeal.reports * 45 // 100
        green = ordeal.reports - red - yellow
        self.reports = county.reports(red, yellow, green, fresh_units=True, seed=ordeal.seed)

    async def endure(self):
        """A share of the reports arrives around each mishap, however slow the machine."""
        ordeal = self._ordeal
        outage = self._restart_postgres if self._postgres else self._fill_disk
        plan = [self._kill] * ordeal.kills + [outage] * ordeal.outages
        self._chance.shuffle(plan)
        for number, mishap in enumerate(plan):
            low, high = (len(self.reports) * n // len(plan) for n in (number, number + 1))
            life = ordeal.longest_life * self._chance.uniform(0.3, 1)
            texting = asyncio.create_task(self._text(self.reports[low:high], life * 1.4))
            await asyncio.sleep(life)
            await mishap()
            await texting

    async def _text(self, reports, seconds):
        for report in reports:
            self._twilio.text_unreliably(report.medic, report.text)
            await asyncio.sleep(seconds / len(reports))

    async def _kill(self):
        gateway = self._chance.choice(self._twilio.gateways)
        gateway.kill()
        self._twilio.tally["kill -9"] += 1
        gateway.start()
        await ready(gateway)

    async def _fill_disk(self):
        [gateway] = self._twilio.gateways
        on_tmpfs = self._folder.parent == Path(os.environ.get(SMALL_DISK, ""))
        with (
            mishaps.filled(self._folder) if on_tmpfs else mishaps.no_room_to_write(gateway.process)
        ):
            await asyncio.sleep(self._ordeal.outage_seconds)
        self._twilio.tally["full disks"] += 1

    async def _restart_postgres(self):
        await asyncio.to_thread(self._postgres.stop)
        try:
            await asyncio.sleep(self._ordeal.outage_seconds)
        finally:
            await asyncio.to_thread(self._postgres.start)
        self._twilio.tally["PostgreSQL restarts"] += 1

    async def settled(self, url):
        """The evidence, once it shows no fault and the outbox is empty, or time is up."""
        self._twilio.calm = True
        end = time.monotonic() + self._ordeal.settling_seconds
        db = await open_database(url, serving=False)
        try:
            while True:
                if not await db.read(letters.count_waiting) or time.monotonic() > end:
                    evidence = await self._evidence(db)
                    if not any(evidence.faults().values()) or time.monotonic() > end:
                        return evidence
                await asyncio.sleep(0.5)
        finally:
            await db.close()

    async def _evidence(self, db):
        _, incident = await self._twilio.gateways[-1].get("/api/v1/incidents/1")
        log, inbox = await rows(db, tables.events), await rows(db, tables.inbox)
        return Evidence(
            self.reports,
            incident.get("patients", []),
            Counter(json.loads(row.data)["tag"] for row in log if row.kind == "PatientTagged"),
            Counter(json.loads(row.signal).get("body") for row in inbox),
            list(self._twilio.sent),
        )


async def ready(gateway):
    """Patiently, and asking seldom, since several start at once."""
    async with asyncio.timeout(180):
        while (await gateway.get("/healthz"))[0] != 200:
            assert gateway.process.poll() is None, gateway.log.read_text()
            await asyncio.sleep(0.1)


async def run(ordeal, folder, postgres=None):
    """One gateway on SQLite, or two on this server. Returns the evidence, and what was done."""
    url = await postgres.fresh_url() if postgres else f"sqlite:///{folder / 'gateway.db'}"
    async with mishaps.FlakyTwilio(ordeal.seed) as twilio:
        this = Run(ordeal, twilio, folder, postgres)
        twilio.gateways = [Process(folder, twilio, url) for _ in range(2 if postgres else 1)]
        for gateway in twilio.gateways:
            county.write_site(gateway.config, this.reports, gateway.port, twilio.url, **TWILIO)
            gateway.config.write_text(gateway.config.read_text() + NO_LADDER)
        with ExitStack() as running:
            for gateway in [running.enter_context(each) for each in twilio.gateways]:
                await ready(gateway)
            await this.endure()
            evidence = await this.settled(url)
        logs = "".join(gateway.log.read_text() for gateway in twilio.gateways)
        twilio.tally["unexpected errors logged"] = logs.count("unexpected_error")
        twilio.tally["loop guard trips"] = twilio.loops_cut
        return evidence, twilio.tally


def figures(evidence, tally):
    faults = {kind: len(tags) for kind, tags in evidence.faults().items()}
    sent = {"texts sent": len(evidence.sent)} | evidence.repeats()
    return {"reports": len(evidence.reports)} | dict(sorted(tally.items())) | sent | faults


def on_a_small_disk(seed):
    """Run again in a mount namespace with a tmpfs of its own. None where that is not allowed."""
    if os.geteuid() or not shutil.which("unshare"):
        return None
    with tempfile.TemporaryDirectory() as disk:
        mount = f'mount -t tmpfs -o size=128m tmpfs "${SMALL_DISK}" && exec "$@"'
        inside = ["unshare", "--mount", "sh", "-c", mount, "sh"]
        environment = os.environ | {SMALL_DISK: disk}
        if subprocess.call([*inside, "true"], env=environment, stderr=subprocess.DEVNULL) == 0:
            again = [sys.executable, "-m", __spec__.name, str(seed)]
            return subprocess.call([*inside, *again], env=environment)
    return None


async def run_both(ordeal, postgres, disk=None):
    with tempfile.TemporaryDirectory(dir=disk) as one, tempfile.TemporaryDirectory() as two:
        both = await asyncio.gather(run(ordeal, Path(one)), run(ordeal, Path(two), postgres))
    return dict(zip(("SQLite", "PostgreSQL, two gateways"), both, strict=True))


def main(seed=1):
    disk = os.environ.get(SMALL_DISK)
    if disk is None and (status := on_a_small_disk(seed)) is not None:
        return status
    with closing(PostgresServer()) as postgres:
        runs = asyncio.run(run_both(Ordeal(seed=seed), postgres, disk))
    columns = {name: figures(*each) for name, each in runs.items()}
    title = f"seed {seed}, disk filled by {'tmpfs' if disk else 'RLIMIT_FSIZE'}"
    kinds = dict.fromkeys(kind for column in columns.values() for kind in column)
    county.print_table(
        [{title: kind} | {name: it.get(kind, 0) for name, it in columns.items()} for kind in kinds]
    )
    return int(any(any(evidence.faults().values()) for evidence, _ in runs.values()))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
