"""Cost and memory as an incident grows: `python -m tests.benchmarks.growth`.

Cost is the gateway's processor time for each message, over a thousand reports that bring the
incident to 2,000 patients, and a thousand that bring it to 11,000. The public feed's work counts
too. Nobody answers a call-in, and nearly every letter is still waiting to be sent.
"""

import asyncio
import os
import re
import sys
from pathlib import Path

from tests.benchmarks.load import webhook
from tests.benchmarks.rig import UNITS, declared, own_unit, report

SIZES = (1000, 10_000)
MEASURED = 1000
LOADS = {"32 units": own_unit, "One unit": lambda _: UNITS[0], "No unit": lambda _: None}
PATIENT, IMPATIENT = "timers = {ack_seconds = 3600}", "timers = {ack_seconds = 1}"

_CLIMBING = (
    """SELECT 1 FROM inbox WHERE state = 'pending' AND signal LIKE '%"unanswered"%' LIMIT 1"""
)
_UNPUBLISHED = """SELECT 1 WHERE (SELECT seq FROM feed ORDER BY id DESC LIMIT 1)
    < (SELECT seq FROM events WHERE kind = 'PatientTriaged' ORDER BY seq DESC LIMIT 1)"""
_HANDLED = "SELECT count(*) FROM inbox WHERE state = 'done'"


def processor_seconds(pid):
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def peak_megabytes(pid):
    return (
        int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) * 1024 / 1e6
    )


async def measure(unit_of, timers):
    """Microseconds a message at each size, and the most memory up to the last size."""
    async with declared(timers) as rig:
        pid, patients, costs = rig.process.pid, 0, []

        async def grow_to(size):
            await rig.apply([webhook(*report(n, unit_of)) for n in range(patients, size)])
            if timers == IMPATIENT:
                await rig.until_none(_CLIMBING)
            await rig.until_none(_UNPUBLISHED)
            return size

        for size in SIZES:
            patients = await grow_to(size)
            megabytes = peak_megabytes(pid)
            seconds, [(handled,)] = processor_seconds(pid), rig.query(_HANDLED)
            patients = await grow_to(size + MEASURED)
            handled = rig.query(_HANDLED)[0][0] - handled
            costs.append((processor_seconds(pid) - seconds) / handled * 1e6)
        await rig.expect_patients(patients)
    return *costs, megabytes


def main():
    if sys.platform != "linux":
        print("Skipped: it reads processor time and memory from Linux's /proc.")
        return
    few, many = (f"{size:,}" for size in SIZES)
    print(f"| Patients on | Microseconds at {few} | At {many} | Ratio | Peak MB at {many} |")
    print("|---|---|---|---|---|")
    cases = [(name, unit_of, PATIENT) for name, unit_of in LOADS.items()]
    cases += [(f"{n}, every call-in timing out", LOADS[n], IMPATIENT) for n in list(LOADS)[:2]]
    for name, unit_of, timers in cases:
        small, large, megabytes = asyncio.run(measure(unit_of, timers))
        figures = f"{small:.0f} | {large:.0f} | {large / small:.2f} | {megabytes:.0f}"
        print(f"| {name} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
