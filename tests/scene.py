"""A made-up county on a simulated clock, so that a test reads as a conversation."""

import re
from contextlib import asynccontextmanager
from dataclasses import dataclass

from gateway.inbound import Text
from gateway.simulation import Simulation
from gateway.site.load import load_site

ROSTER = """\
name,role,phone,telegram,aprs,unit,facility,order,office
Medic 305,field,559-555-0101,,,M305,,,
Medic 310,field,559-555-0102,7002,,M310,,,
Medic 325,field,,,N0CALL-7,M325,,,
Battalion 1,field,559-555-0103,,,,,,
RMC charge nurse,hospital,559-555-0111,,,,RMC,1,
RMC house supervisor,hospital,559-555-0112,,,,RMC,2,
SAMC charge nurse,hospital,559-555-0113,7013,,,SAMC,1,
VCH charge nurse,hospital,559-555-0114,,,,VCH,1,
Dispatch,dispatch,559-555-0121,7021,,,,,
Medical director,official,559-555-0131,,,,,,medical director
Emergency manager,official,559-555-0132,,,,,,emergency management
"""

SITE = """\
plan = "{plan}"
roster = "roster.csv"
timezone = "America/Los_Angeles"
control = ["RMC", "SAMC"]
facility = [
  {{ id = "RMC", name = "Regional Medical Center", capabilities = ["trauma"], minutes = 12 }},
  {{ id = "SAMC", name = "South Area Medical Center", minutes = 8 }},
  {{ id = "VCH", name = "Valley Children's", capabilities = ["pediatric"], minutes = 20 }},
  {{ id = "GYM", name = "School gym", kind = "field_site", minutes = 3 }},
]
unit = [
  {{ id = "M305" }}, {{ id = "M310" }}, {{ id = "M325", type = "bls" }}, {{ id = "M330" }},
  {{ id = "M335" }}, {{ id = "72" }}, {{ id = "H40", type = "air" }},
  {{ id = "BUS1", type = "bus" }},
]
{settings}
[http]
public_url = "https://gateway.invalid"
[twilio]
number = "+15595550100"
segments_per_second = 100
[telegram]
[aprs]
callsign = "N0CALL-10"
{aprs}
"""

PHONES = {
    "medic": "sms:+15595550101",
    "other_medic": "sms:+15595550102",
    "telegram_medic": "telegram:7002",
    "radio_medic": "aprs:N0CALL-7",
    "chief": "sms:+15595550103",
    "nurse": "sms:+15595550111",
    "supervisor": "sms:+15595550112",
    "other_nurse": "sms:+15595550113",
    "childrens_nurse": "sms:+15595550114",
    "dispatch": "sms:+15595550121",
    "director": "sms:+15595550131",
    "emergency_manager": "sms:+15595550132",
    "stranger": "sms:+15595550199",
}


def write_site(folder, plan="ccemsa", settings="", aprs=""):
    (folder / "roster.csv").write_text(ROSTER)
    (folder / "gateway.toml").write_text(SITE.format(plan=plan, settings=settings, aprs=aprs))
    return folder / "gateway.toml"


@asynccontextmanager
async def open_scene(folder, database_url="sqlite://", **site):
    async with Simulation(load_site(write_site(folder, **site)), database_url) as simulation:
        yield Scene(simulation)


@dataclass
class Received:
    text: str
    buttons: tuple = ()

    @property
    def number(self):
        return int(re.search(r"\bOK (\d+)", self.text)[1])


class Phone:
    def __init__(self, scene, address):
        self.scene, self.address = scene, address
        self._unread, self._fetched = [], 0

    async def texts(self, body, **details):
        await self.scene.simulation.send(Text(sender=self.address, body=body, **details))
        await self.scene.simulation.drain(at_most=20)

    async def receives(self, *words):
        """The first unread notice with all these words. Each line of a bundle is one notice."""
        found = next((line for line in self.unread if all(w in line.text for w in words)), None)
        assert found, f"{self.address} has not had {words}, only:\n" + self._listing()
        self._unread.remove(found)
        return found

    async def never_receives(self, *words):
        found = [line.text for line in self.unread if all(word in line.text for word in words)]
        assert not found, f"{self.address} has had {found}"

    async def accepts(self, *words):
        await self.texts(f"OK {(await self.receives(*words)).number}")

    @property
    def unread(self):
        sent = self.scene.simulation.sent
        for message in sent[self._fetched :]:
            if message.to == self.address:
                drill = "DRILL " * message.text.startswith("DRILL ")
                lines = message.text.removeprefix(drill).split("\n")
                self._unread += [Received(drill + line, tuple(message.buttons)) for line in lines]
        self._fetched = len(sent)
        return self._unread

    def _listing(self):
        return "\n".join(f"  {line.text}" for line in self.unread)


class Scene:
    def __init__(self, simulation):
        self.simulation = simulation
        self._phones = {}
        for name, address in PHONES.items():
            setattr(self, name, self.phone(address))

    def phone(self, address):
        return self._phones.setdefault(address, Phone(self, address))

    @property
    def world(self):
        return self.simulation.gateway.world

    @property
    def incident(self):
        """The newest."""
        return self.world.incidents[self.world.last_incident]

    def patient(self, tag):
        (patient,) = self.incident.patients.wearing(tag)
        return patient

    @property
    def tags(self):
        return sorted(patient.tag for patient in self.incident.patients)

    async def passes(self, *, hours=0, minutes=0, seconds=0):
        await self.simulation.advance(hours * 3600 + minutes * 60 + seconds)
        await self.simulation.drain(at_most=20)

    async def declared(self, text="MCI bus crash at Manning & Columbia, 7 pts"):
        """An incident under way, with its first notices answered and read."""
        await self.chief.texts(text)
        await self.all_answered()

    async def all_answered(self):
        for name in ("dispatch", "nurse", "other_nurse", "childrens_nurse"):
            phone = getattr(self, name)
            numbers = [n for line in phone.unread for n in re.findall(r"\bOK (\d+)", line.text)]
            if numbers:
                await phone.texts("OK " + " ".join(numbers))
        self.all_read()

    def all_read(self):
        for phone in self._phones.values():
            phone.unread.clear()

    async def under_way(self, report="RED 0853 M45 chest, M305"):
        """And one patient called in and accepted."""
        await self.declared()
        await self.medic.texts(report)
        await self.all_answered()
