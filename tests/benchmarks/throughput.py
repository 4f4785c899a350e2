"""Reports a second, beside two baselines: `python -m tests.benchmarks.throughput`.

Each contender gets the same signed webhooks from the same client, and a new SQLite database with
`synchronous=FULL`. The gateway is timed until every report is applied, not just acknowledged.
Meanwhile it sends as fast as its line allows; the baselines send nothing.
"""

import asyncio
import os
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import median

from tests.benchmarks.load import SENDERS, send_all, webhook
from tests.benchmarks.rig import FAST_LINE, USUAL_LINE, declared, report
from tests.service.process import free_port
from tests.shared import SHARED
from tests.waiting import until

REPORTS = 4000
ROUNDS = 5
BASELINES = SHARED / "baseline"
GUNICORNS = [f"--workers {workers} --threads {threads}" for workers in (1, 2) for threads in (1, 4)]
TRIAL_REPORTS = 1000  # to choose among them


async def gateway(segments):
    requests = [webhook(*report(number)) for number in range(REPORTS)]
    async with declared(segments=segments) as rig:
        began = time.perf_counter()
        await rig.apply(requests)
        seconds = time.perf_counter() - began
        await rig.expect_patients(REPORTS)
    return REPORTS / seconds


async def rapidsms(options, reports=REPORTS):
    with tempfile.TemporaryDirectory() as folder:
        settings = {"DJANGO_SETTINGS_MODULE": "rsms.conf", "BENCH_DB": "wal", "BENCH_DIR": folder}
        with _python(["-m", "django", "migrate", "--run-syncdb"], settings) as migration:
            migration.wait()
        port = free_port()
        command = f"-m gunicorn --preload --bind 127.0.0.1:{port} {options}".split()
        with _python([*command, "django.core.wsgi:get_wsgi_application()"], settings):
            return await _baseline(port, Path(folder, "db.sqlite"), "rsms_patient", reports)


async def ceiling():
    with tempfile.TemporaryDirectory() as folder:
        port, database = free_port(), Path(folder, "db.sqlite")
        with _python([BASELINES / "ceiling.py", str(port), database, "group"], {}):
            return await _baseline(port, database, "message", REPORTS)


@contextmanager
def _python(arguments, settings):
    environment = os.environ | settings | {"PYTHONPATH": str(BASELINES)}
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, *arguments], env=environment, **quiet) as process:
        try:
            yield process
        finally:
            process.terminate()


async def _baseline(port, database, table, reports):
    """A baseline has applied a report once it answers. It may warm up first."""
    requests = [webhook(*report(number), path="/sms") for number in range(SENDERS + reports)]

    async def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    await until(listens, 30)
    await send_all(port, requests[:SENDERS])
    began = time.perf_counter()
    await send_all(port, requests[SENDERS:])
    seconds = time.perf_counter() - began
    with closing(sqlite3.connect(database)) as db:
        (stored,) = db.execute(f"SELECT count(*) FROM {table}").fetchone()
    if stored != len(requests):
        raise RuntimeError(f"The baseline stored {stored} of {len(requests)} reports.")
    return reports / seconds


def _contenders():
    contenders = {
        "mci-gateway": partial(gateway, USUAL_LINE),
        f"mci-gateway, sending {FAST_LINE} segments a second": partial(gateway, FAST_LINE),
    }
    if not BASELINES.is_dir():
        print(f"The baselines are skipped: there is no {BASELINES}.")
        return contenders
    contenders["Ceiling: one insert and no rules"] = ceiling
    if not (find_spec("rapidsms") and find_spec("gunicorn")):
        print("RapidSMS is skipped: it needs `pip install rapidsms gunicorn`.")
        return contenders
    trials = {options: asyncio.run(rapidsms(options, TRIAL_REPORTS)) for options in GUNICORNS}
    for options, rate in trials.items():
        print(f"Trial of RapidSMS under gunicorn {options}: {rate:.0f} a second")
    return contenders | {"RapidSMS": partial(rapidsms, max(trials, key=trials.__getitem__))}


def main():
    print(f"{REPORTS} reports from {SENDERS} senders. The contenders take turns, {ROUNDS} times.")
    contenders = _contenders()
    rates = {name: [] for name in contenders}
    for _ in range(ROUNDS):
        for name, measure in contenders.items():
            rates[name].append(asyncio.run(measure()))
    best = median(rates.get("RapidSMS", [0]))
    print("\n| Contender | Reports a second, median | Range | Times RapidSMS |")
    print("|---|---|---|---|")
    for name, found in rates.items():
        times = f"{median(found) / best:.1f}" if best else "-"
        print(f"| {name} | {median(found):.0f} | {min(found):.0f} to {max(found):.0f} | {times} |")


if __name__ == "__main__":
    main()
