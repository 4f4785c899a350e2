"""A real `serve` process for a county with 32 crews, and the reports that they send."""

import asyncio
import re
import sqlite3
import tempfile
from contextlib import asynccontextmanager, closing
from pathlib import Path

from tests.benchmarks.load import SENDERS, send_all, webhook
from tests.channels.twilio.carrier import Twilio
from tests.service.process import Process

UNITS = [f"M{301 + n}" for n in range(SENDERS)]
MEDICS = [f"+155955501{n + 1:02}" for n in range(SENDERS)]
DISPATCH = "+15595550140"
HOSPITALS = ("RMC", "SAMC", "VCH")  # the first is control, and the only trauma center
DECLARATION = "MCI bus crash at Manning, 20 pts"
USUAL_LINE, FAST_LINE = 1, 100  # segments a second; the first is the default
FIRST_TAG = 10001
COMPLAINTS = ("chest", "head injury", "open fx left leg", "burns to both arms", "abd pain")

_UNAPPLIED = "SELECT 1 FROM inbox WHERE state = 'pending' AND due_at IS NULL LIMIT 1"


def own_unit(number):
    return UNITS[number % SENDERS]


def report(number, unit_of=own_unit, color="RED"):
    """The sender and the words of the report on this patient."""
    who = f"{'MF'[number % 2]}{18 + number % 61} {COMPLAINTS[number % len(COMPLAINTS)]}"
    unit = unit_of(number)
    words = f"{color} {FIRST_TAG + number} {who}" + (f", {unit}" if unit else "")
    return MEDICS[number % SENDERS], words


def nurse(number):
    """The phone of the hospital with this place in the list."""
    return f"+155955501{50 + number}"


def _roster(hospitals):
    rows = ["name,role,phone,unit,facility", f"Dispatch,dispatch,{DISPATCH},,"]
    rows += [f"Medic {unit},field,{MEDICS[n]},{unit}," for n, unit in enumerate(UNITS)]
    rows += [f"{name} nurse,hospital,{nurse(n)},,{name}" for n, name in enumerate(hospitals)]
    return "\n".join(rows)


def _places(hospitals):
    first, *others = hospitals
    facilities = [f'{{id = "{first}", capabilities = ["trauma"]}}', *map(_entry, others)]
    return f"""
control = ["{first}", "{others[0]}"]
facility = [{", ".join(facilities)}]
unit = [{", ".join(map(_entry, UNITS))}]
"""


def _entry(name):
    return f'{{id = "{name}"}}'


class Rig(Process):
    def __init__(self, folder, twilio, settings, hospitals, segments):
        super().__init__(folder, twilio)
        lines = self.config.read_text().splitlines()
        kept = [line for line in lines if not line.startswith(("facility", "unit"))]
        paced = re.sub(r"(?<=segments_per_second = )\d+", str(segments), "\n".join(kept))
        self.config.write_text(paced + _places(hospitals) + settings)
        (folder / "roster.csv").write_text(_roster(hospitals))
        self.database = folder / "gateway.db"
        self.twilio = twilio

    def query(self, sql):
        """Asks the file, so that the gateway is not disturbed and only what is stored counts."""
        with closing(sqlite3.connect(self.database)) as db:
            return db.execute(sql).fetchall()

    async def until_none(self, sql, pause=0.1):
        while self.query(sql):
            if self.process.poll() is not None:
                raise RuntimeError(f"The gateway has stopped:\n{self.log.read_text()}")
            await asyncio.sleep(pause)

    async def apply(self, requests):
        """Send them, and wait until all that they cause is stored."""
        await send_all(self.port, requests)
        await self.until_none(_UNAPPLIED, pause=0.01)

    async def expect_patients(self, expected):
        total = (await self.get("/api/v1/incidents"))[1]["incidents"][0]["counts"]["total"]
        failed = self.query("SELECT id FROM inbox WHERE raised")
        if total != expected or failed:
            raise RuntimeError(f"{total} patients of {expected}; {len(failed)} messages failed.")


@asynccontextmanager
async def unstarted(settings="", hospitals=HOSPITALS, segments=FAST_LINE):
    with tempfile.TemporaryDirectory() as folder:
        async with Twilio() as twilio:
            yield Rig(Path(folder), twilio, settings, hospitals, segments)


@asynccontextmanager
async def declared(settings="", segments=FAST_LINE):
    """A running gateway, with an incident under way."""
    async with unstarted(settings, segments=segments) as rig:
        with rig:
            await rig.ready()
            await rig.apply([webhook(MEDICS[0], DECLARATION)])
            yield rig
