"""The bundled replays. After a change of wording, rewrite what is expected and read the diff:

python -m tests.demo.replays
"""

import asyncio
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from gateway.cli.replay import WIDEST
from gateway.demo.alder import county
from gateway.demo.player import Exchange, Player, simulation_of
from gateway.demo.printing import Printer
from gateway.demo.transcript import find, read_transcript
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


async def _replay(plan):
    async with simulation_of(county(plan)) as simulation:
        entries = [each async for each in Player(simulation, read_transcript(find(plan))).play()]
        (incident,) = simulation.gateway.world.incidents.values()
    printer = Printer(county(plan), WIDEST)
    lines = [printer.heading(), *(line for entry in entries for line in printer.lines(entry))]
    exchanges = [entry for entry in entries if isinstance(entry, Exchange)]
    return Replay(re.sub(r"\x1b\[\d+m", "", "\n".join(lines) + "\n"), exchanges, incident)


if __name__ == "__main__":
    for name in BUNDLED:
        (EXPECTED / f"{name}.txt").write_text(replay_of(name).output, "utf-8")
