"""A train crash well under way, with something in every part of the board."""

import random

from gateway.addresses import Medium
from gateway.channels.base import Fault
from gateway.inbound import Text
from gateway.incident.rules.telling import audiences

COMPLAINTS = {
    "RED": ["chest wall injury", "open femur fracture", "head injury", "burns to face", "crush"],
    "YELLOW": ["back pain", "wrist fracture", "abdominal pain", "deep cut to thigh", "hip pain"],
    "GREEN": ["abrasions", "sprained ankle", "cut hand", "neck pain", "bruised knee", ""],
    "BLACK": [""],
}


def reports(count):
    chance = random.Random(count)
    for number in range(count):
        (color,) = chance.choices(list(COMPLAINTS), (15, 30, 51, 4))
        who = f"{chance.choice('MF')} {chance.randint(6, 85)}yo"
        yield f"{color} {801 + number:04} {who} {chance.choice(COMPLAINTS[color])}"


async def train_crash(county, patients=148, word="MCI"):
    async def says(name, text):
        await county.simulation.send(Text(sender=Medium.BOARD.address(name), body=text))

    async def everything_answered():
        for name in ("Dispatch", "RMC charge nurse", "SAMC charge nurse", "VCH charge nurse"):
            member, waiting = county.gateway.site.roster.named(name), county.incident.notices.open
            if numbers := [str(n) for n in waiting if audiences.may_answer(member, waiting[n])]:
                await says(name, "OK " + " ".join(numbers))

    await county.declared(
        f"{word} train derailment at Manning & Columbia, {patients + 12} pts, "
        "staging north lot, hazard diesel leak"
    )
    for phone, text in [
        (county.chief, "ROLE command"),
        (county.medic, "JOIN 1\nROLE triage"),
        (county.other_medic, "JOIN 1\nROLE treatment"),
        (county.nurse, "BEDS R12 Y14 G20"),
        (county.other_nurse, "BEDS R3 Y16 G30"),
        (county.childrens_nurse, "BEDS R2 Y8 G15"),
        (county.dispatch, "JOIN 1\nSEND M330 M335 eta 40\nSTAGED BUS1 H40"),
    ]:
        await phone.texts(text)
    everyone = list(reports(patients))
    for start in range(0, patients, 25):
        await says("Medic 305", "\n".join(everyone[start : start + 25]))
        await everything_answered()
        await county.passes(minutes=2)

    waiting = [p for p in county.incident.patients if p.alive]
    waiting.sort(key=lambda patient: patient.id + 45 * patient.priority)
    for trip in range(patients // 5):
        unit, tags = f"M{401 + trip}", [waiting.pop(0).tag for _ in range(2)]
        await says("Battalion 1", f"LOAD {unit} {' '.join(tags)}")
        await everything_answered()
        await says("Battalion 1", f"DEPART {unit} eta {1 if trip == 16 else 12 + trip % 7}")
        await everything_answered()
        if trip < 16:
            await says("Battalion 1", f"ARRIVED {unit}")
        await county.passes(minutes=1)

    reds = [patient for patient in waiting if patient.color == "red"]
    others = [patient for patient in waiting if patient.color != "red"]
    await county.chief.texts(f"LOAD M310 {others[0].tag} {others[1].tag}")
    await county.passes(minutes=1)
    await county.chief.texts(f"LOAD M305 {(reds or others)[-1].tag}\nCONTAM {others[2].tag}")
    await county.chief.texts("NEED 4 ambulances")
    await county.other_medic.texts("YELLOW F30 leg")
    await county.stranger.texts("Kings Medic 7 on scene, GREEN 0990 M20 knee")
    county.simulation.fail(county.childrens_nurse.address, Fault.UNREACHABLE)
    await county.dispatch.texts("TELL hospitals expect more walking wounded")
    await says("Dispatch", f"FROM M325: LOAD M325 {others[3].tag}")
    await county.passes(seconds=20)
