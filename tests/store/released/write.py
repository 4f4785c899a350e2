"""Writes this version's database, for every later one to open.

Run it once for each release: python -m tests.store.released.write
It leaves VERSION.db.gz, and VERSION.json with what this version read there. Never edit either.
"""

import asyncio
import gzip
import json
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from gateway.channels.base import Fault
from gateway.demo.alder import county
from gateway.demo.player import Player, simulation_of
from gateway.demo.transcript import read_transcript, transcript_path
from gateway.feed.publisher import Publisher
from gateway.inbound import ConsentChanged, Text
from gateway.plans.load import BUNDLED
from gateway.simulation import Simulation
from gateway.store import inbox, links, sessions
from gateway.store.backup import copy_sqlite

HERE = Path(__file__).parent
LAST_PLAN = "ccemsa"

MEDIC, OTHER_MEDIC, CHIEF = "sms:+15595550101", "sms:+15595550102", "sms:+15595550107"
DISPATCH, GUEST, STRANGER = "sms:+15595550121", "sms:+15595550198", "sms:+15595550199"


async def write(file):
    """Each plan's replay, a day apart, and then an incident that stops with work in hand."""
    url, start = f"sqlite:///{file}", None
    for plan in BUNDLED:
        site = county(plan)
        async with Simulation(site, url, start=start) if start else simulation_of(site, url) as sim:
            async for _ in Player(sim, read_transcript(transcript_path(plan))).play():
                pass
            await end_all(sim)
            await sim.advance(24 * 3600)
            start = sim.clock.now()
    async with Simulation(county(LAST_PLAN), url, start=start) as sim:
        await leave_work_in_hand(sim)
        publisher = Publisher(sim.gateway.db)
        while await publisher.step() is not None:
            pass
        facts = {"stopped_at": sim.clock.now().isoformat(), "incidents": await incidents(sim)}
        unhandled = Text(sender=MEDIC, body="YELLOW 9004 F50 hip")
        await sim.gateway.db.run(inbox.add, [inbox.row(unhandled, sim.clock.now(), "sms", "last")])
    return facts


async def say(sim, sender, body):
    await sim.send(Text(sender=sender, body=body))
    await sim.drain(at_most=20)


async def end_all(sim):
    for incident in sim.gateway.world.open_incidents:
        await say(sim, DISPATCH, f"JOIN {incident.join_code}")
        await say(sim, DISPATCH, "ALL CLEAR FORCE exercise over")
        await say(sim, DISPATCH, f"OK {max(incident.notices.open)}")
    assert not sim.gateway.world.open_incidents


async def leave_work_in_hand(sim):
    db, now = sim.gateway.db, sim.clock.now()
    link = await db.run(links.mint, "Dispatch", now)
    await db.run(sessions.begin, link, sim.gateway.site.roster, now)
    await sim.send(ConsentChanged(address="sms:+15595550109", reachable=False))
    await say(sim, CHIEF, "MCI roof collapse at Quarry Road, 8 pts")
    await say(sim, GUEST, f"JOIN {sim.gateway.world.open_incidents[0].join_code}")
    await say(sim, STRANGER, "GREEN 9002 M20 hand")
    await say(sim, CHIEF, "what a day")
    await say(sim, OTHER_MEDIC, "YELLOW F61 ribs")
    sim.fail(control_of(sim), Fault.LINK_DOWN)
    await say(sim, MEDIC, "RED 9001 M45 chest, M305")
    assert await sim.waiting() and sim.gateway.world.people.holds("no_tag")


def control_of(sim):
    (incident,) = sim.gateway.world.open_incidents
    return sim.gateway.site.roster.serving("hospital", incident.hospitals.control)[0].addresses[0]


async def incidents(sim):
    """What must read the same in every release."""
    numbers = range(1, sim.gateway.world.last_incident + 1)
    return [_facts(await sim.gateway.incident(number)) for number in numbers]


def _facts(incident):
    patients = [f"{p.tag} {p.color} {p.status} {p.unit} {p.destination}" for p in incident.patients]
    return {"name": incident.name, "level": incident.level, "patients": sorted(patients)}


def main():
    with TemporaryDirectory() as folder:
        written, compact = Path(folder, "written.db"), Path(folder, "compact.db")
        facts = asyncio.run(write(written))
        copy_sqlite(written, compact)
        packed = gzip.compress(compact.read_bytes(), mtime=0)
    release = version("mci-gateway")
    (HERE / f"{release}.db.gz").write_bytes(packed)
    (HERE / f"{release}.json").write_text(json.dumps(facts, indent=1) + "\n")


if __name__ == "__main__":
    main()
