"""How soon the gateway is ready: `python -m tests.benchmarks.startup`.

From starting the process until `/healthz` answers. Each stored incident was played through the
real rules: every patient reported, accepted by control, driven off, expected and arrived.
"""

import asyncio
import time
import uuid
from datetime import UTC, datetime, timedelta
from statistics import median

from sqlalchemy import update

from gateway.addresses import Medium
from gateway.feed.publisher import Publisher
from gateway.inbound import Text
from gateway.incident.rules.scene.all_clear import KEPT_AT_HAND
from gateway.incident.rules.telling import audiences
from gateway.simulation import Simulation
from gateway.site.load import load_site
from gateway.store.letters import State
from gateway.store.tables import letters
from tests.benchmarks.growth import peak_megabytes
from tests.benchmarks.rig import DECLARATION, FIRST_TAG, MEDICS, UNITS, report, unstarted

INCIDENTS = 100
PATIENTS = 30
COLORS = ("RED", "YELLOW", "YELLOW", "GREEN", "GREEN")
STARTS = 5
SETTLING = timedelta(minutes=10)  # for the timers of answered notices to run out
LONG_AGO = KEPT_AT_HAND + timedelta(hours=1)


async def _say(simulation, texts):
    signals = [Text(sender=Medium.SMS.address(phone), body=body) for phone, body in texts]
    gateway = simulation.gateway
    await asyncio.gather(*(gateway.submit("twilio", uuid.uuid4().hex, each) for each in signals))
    await _until_done(gateway.engine.step)


async def _until_done(step):
    while await step() == 0:
        pass


async def _wind_up(simulation):
    """Leave nothing for the next start to do. To word and send each letter would take minutes."""
    gateway = simulation.gateway
    simulation.clock.advance(SETTLING.total_seconds())
    await _until_done(gateway.engine.step)
    await _until_done(Publisher(gateway.db).step)
    await gateway.db.run(lambda db: db.execute(update(letters).values(state=State.SENT.value)))


async def _answer_all(simulation, incident):
    roster = list(simulation.gateway.site.roster)
    texts = []
    for notice in incident.notices.open.values():
        member = next(each for each in roster if audiences.may_answer(each, notice))
        texts.append((member.addresses[0].removeprefix("sms:"), f"OK {notice.number}"))
    await _say(simulation, texts)


async def _play_incident(simulation):
    patients = range(PATIENTS)
    await _say(simulation, [(MEDICS[0], DECLARATION)])
    (incident,) = simulation.gateway.world.open_incidents
    for texts in (
        [report(n, color=COLORS[n % len(COLORS)]) for n in patients],
        [(MEDICS[n], f"DEPART {UNITS[n]} eta 12") for n in patients],
        [(MEDICS[n], f"ARRIVED {FIRST_TAG + n}") for n in patients],
        [(MEDICS[0], "ALL CLEAR")],
    ):
        await _say(simulation, texts)
        await _answer_all(simulation, incident)
    if incident.open or len(incident.patients.by_status["arrived"]) != PATIENTS:
        raise RuntimeError("An incident did not run its course.")


def _simulation(rig, start):
    site = load_site(rig.config)
    return Simulation(site, site.settings.database, start=start)


async def _row(rig, stored):
    seconds = []
    for _ in range(STARTS):
        began = time.perf_counter()
        with rig:
            await rig.ready()
            seconds.append(time.perf_counter() - began)
            megabytes = peak_megabytes(rig.process.pid)
    [(records,)] = rig.query("SELECT count(*) FROM events")
    figures = f"{records} | {median(seconds):.2f} | {max(seconds):.2f} | {megabytes:.0f}"
    print(f"| {stored} | {figures} |", flush=True)


async def measure():
    async with unstarted() as rig:
        await _row(rig, "Nothing")
        now = datetime.now(UTC)
        async with _simulation(rig, now - SETTLING) as simulation:
            for _ in range(INCIDENTS):
                await _play_incident(simulation)
            await _wind_up(simulation)
        await _row(rig, f"{INCIDENTS} incidents, just cleared")
        async with _simulation(rig, now + LONG_AGO) as simulation:
            if simulation.gateway.world.incidents:
                raise RuntimeError("The incidents were not archived.")
        await _row(rig, f"{INCIDENTS} incidents, archived")


def main():
    print(f"{PATIENTS} patients in each incident, and {STARTS} starts for each row.\n")
    print("| Stored | Records | Median seconds | Slowest | Peak MB |")
    print("|---|---|---|---|---|")
    asyncio.run(measure())


if __name__ == "__main__":
    main()
