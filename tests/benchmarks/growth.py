"""Cost and memory as an incident grows: `python -m tests.benchmarks.growth`.

Cost is the gateway's processor time for each message, over a thousand reports that bring the
incident to 2,000 patients, and a thousand that bring another gateway's to 11,000. The two take
turns, so that a machine whose speed drifts is fair to both. The public feed's work counts too.
Nobody answers a call-in, and nearly every letter is still waiting to be sent.
"""

import asyncio
import os
import re
import sys
from pathlib import Path

from tests.benchmarks.load import webhook
from tests.benchmarks.rig import UNITS, USUAL_LINE, declared, own_unit, report

SIZES = (1000, 10_000)
MEASURED = 1000
TURNS = 5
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


class Growing:
    def __init__(self, rig, unit_of, timers):
        self._rig, self._unit_of, self._timers = rig, unit_of, timers
        self.patients = 0

    async def add(self, count):
        """Returns once all that they cause has been done."""
        numbers = range(self.patients, self.patients + count)
        await self._rig.apply([webhook(*report(number, self._unit_of)) for number in numbers])
        if self._timers == IMPATIENT:
            await self._rig.until_none(_CLIMBING)
        await self._rig.until_none(_UNPUBLISHED)
        self.patients += count

    async def cost_of(self, count):
        """Processor seconds, and messages handled."""
        seconds, handled = self._spent()
        await self.add(count)
        return self._spent()[0] - seconds, self._spent()[1] - handled

    def _spent(self):
        return processor_seconds(self._rig.process.pid), self._rig.query(_HANDLED)[0][0]


async def measure(unit_of, timers):
    """Microseconds a message at each size, and the most memory up to the larger."""
    async with declared(timers, USUAL_LINE) as small, declared(timers, USUAL_LINE) as large:
        both = [Growing(rig, unit_of, timers) for rig in (small, large)]
        for gateway, size in zip(both, SIZES, strict=True):
            await gateway.add(size)
        megabytes = peak_megabytes(large.process.pid)
        turns = [[await each.cost_of(MEASURED // TURNS) for each in both] for _ in range(TURNS)]
        await large.expect_patients(SIZES[1] + MEASURED)
    costs = [
        sum(seconds for seconds, _ in spent) / sum(handled for _, handled in spent) * 1e6
        for spent in zip(*turns, strict=True)
    ]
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
