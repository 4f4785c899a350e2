"""The bundled replays. After a change of wording, rewrite what is expected and read the diff:

python -m tests.demo.replays
"""

import asyncio
import re
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from gateway.cli.replay import WIDEST
from gateway.demo.alder import county
from gateway.demo.cast import Exchange
from gateway.demo.player import Player, simulation_of
from gateway.demo.printing import Printer
from gateway.demo.transcript import read_transcript, transcript_path
from gateway.incident.state import Incident
from gateway.plans.load import BUNDLED

EXPECTED = Path(__file__).parent / "expected"


@dataclass(frozen=True)
class Replay:
    output: str
    exchanges: list[Exchange]
    incident: Incident

    def events(self, kind):
        return [record.event for record in self.incident.records if isinstance(record.event, kind)]

    def received_by(self, name):
        return [each for each in self.exchanges if each.name == name and not each.theirs]

    def patient(self, tag):
        (patient,) = self.incident.patients.wearing(tag)
        return patient


@cache
def replay_of(plan):
    return asyncio.run(_replay(plan))


@asynccontextmanager
async def played(plan, entries=None):
    """The made-up county, once this plan's transcript has run. What was shown goes in `entries`."""
    async with simulation_of(county(plan)) as simulation:
        async for entry in Player(simulation, read_transcript(transcript_path(plan))).play():
            if entries is not None:
                entries.append(entry)
        yield simulation


async def _replay(plan):
    entries = []
    async with played(plan, entries) as simulation:
        (incident,) = simulation.gateway.world.incidents.values()
    printer = Printer(county(plan), WIDEST)
    lines = [printer.heading(), *(line for entry in entries for line in printer.lines(entry))]
    exchanges = [entry for entry in entries if isinstance(entry, Exchange)]
    return Replay(re.sub(r"\x1b\[\d+m", "", "\n".join(lines) + "\n"), exchanges, incident)


if __name__ == "__main__":
    for name in BUNDLED:
        (EXPECTED / f"{name}.txt").write_text(replay_of(name).output, "utf-8")
