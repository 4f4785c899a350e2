"""How well the suggested hospitals spread a large incident, beside three simpler rules.

    python -m tests.benchmarks.destinations [SEEDS]

The suggestions come from the whole gateway, by text: hospitals report beds, crews report their
loads, and control accepts every call-in, a few at a time. The score keeps its own count of beds.
"""

import asyncio
import random
import sys
from collections import Counter
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

from gateway.inbound import Text
from gateway.simulation import Simulation
from gateway.site.load import load_site

INCIDENTS = {
    126: {"red": 19, "yellow": 58, "green": 49},  # in the same proportions as the larger one
    148: {"red": 22, "yellow": 68, "green": 58},
}
HOSPITALS, TRAUMA_CENTERS = 14, 4
BEDS = {  # the fewest and most, at a trauma center and elsewhere
    True: {"red": (3, 8), "yellow": (5, 10), "green": (6, 14)},
    False: {"red": (0, 2), "yellow": (3, 8), "green": (4, 12)},
}
COMPLAINTS = ["chest", "leg", "arm", "abdomen", "back", "pelvis", "head", "burns"]
SPECIALTIES = ["burn", "pediatric", "neuro"]
SEEDS = 20


@dataclass(frozen=True)
class Hospital:
    id: str
    trauma: bool
    specialties: list[str]
    minutes: int
    beds: dict[str, int]


@dataclass(frozen=True)
class Scenario:
    seed: int
    hospitals: list[Hospital]
    loads: list[Counter]  # each unit's patients by color, in the order in which they are called in


def make_scenario(size, seed):
    chance = random.Random(f"{size} {seed}")
    hospitals = [_hospital(number, chance) for number in range(HOSPITALS)]
    chance.shuffle(hospitals)
    return Scenario(seed, hospitals, _loads(Counter(INCIDENTS[size]), chance))


def _hospital(number, chance):
    trauma = number < TRAUMA_CENTERS
    return Hospital(
        id=f"HOSP{chr(ord('A') + number)}",
        trauma=trauma,
        specialties=[each for each in SPECIALTIES if chance.random() < (0.5 if trauma else 0.1)],
        minutes=chance.randint(5, 40),
        beds={color: chance.randint(*span) for color, span in BEDS[trauma].items()},
    )


def _loads(waiting, chance):
    """A red rides alone or with a yellow, yellows in pairs, greens by van. Mostly worst first."""
    loads = []
    for color, seats in (("red", 1), ("yellow", 2), ("green", 4)):
        while waiting[color]:
            load = Counter({color: min(seats, waiting[color])})
            if color == "red" and chance.random() < 1 / 3:
                load["yellow"] = 1
            waiting -= load
            loads.append(load)
    turn = {index: index + chance.gauss(0, 10) for index in range(len(loads))}
    return [loads[index] for index in sorted(turn, key=turn.get)]


async def suggested(scenario):
    chance = random.Random(scenario.seed)
    async with Simulation(_site(scenario.hospitals), segments_per_second=1000) as simulation:

        async def text(name, body):
            await simulation.send(Text(sender=f"board:{name}", body=body))

        size = sum(load.total() for load in scenario.loads)
        await text("Field", f"MCI train crash at Depot, {size} pts")
        for hospital in scenario.hospitals:
            await text(hospital.id, "BEDS R{red} Y{yellow} G{green}".format(**hospital.beds))
        (incident,) = simulation.gateway.world.incidents.values()
        units = [f"M{501 + index}" for index in range(len(scenario.loads))]
        tags = iter(range(1001, 2000))
        for unit, load in zip(units, scenario.loads, strict=True):
            reports = (_report(color, next(tags), unit, chance) for color in load.elements())
            await text("Field", "\n".join(reports))
            if chance.random() < 1 / 3 or unit == units[-1]:
                call_ins = [n for n, it in incident.notices.open.items() if it.raised.proposal]
                await text(incident.hospitals.control, f"OK {' '.join(map(str, call_ins))}")
        assert len(incident.patients) == size
        assert all(patient.confirmed for patient in incident.patients)
        by_id = {hospital.id: hospital for hospital in scenario.hospitals}
        went = {patient.unit: by_id[patient.destination] for patient in incident.patients}
        return [went[unit] for unit in units]


def _report(color, tag, unit, chance):
    who = f"{chance.randint(2, 85)}yo {chance.choice(['male', 'female'])}"
    return f"{color} {tag} {who} {chance.choice(COMPLAINTS)}, {unit}"


def _site(hospitals):
    settings = ['plan = "ccemsa"\nroster = "roster.csv"\n[twilio]\nnumber = "+15595550100"']
    roster = ["name,role,phone,facility", "Field,field,5595550101,", "Desk,dispatch,5595550102,"]
    for number, hospital in enumerate(hospitals, start=10):
        capabilities = ["trauma"] * hospital.trauma + hospital.specialties
        settings.append(
            f'[[facility]]\nid = "{hospital.id}"\n'
            f"capabilities = {capabilities}\nminutes = {hospital.minutes}"
        )
        roster.append(f"{hospital.id},hospital,55955501{number},{hospital.id}")
    with TemporaryDirectory() as folder:
        Path(folder, "roster.csv").write_text("\n".join(roster))
        Path(folder, "site.toml").write_text("\n".join(settings))
        return load_site(Path(folder, "site.toml"))


def nearest(scenario):
    return [_by_distance(scenario)[0]] * len(scenario.loads)


def round_robin(scenario):
    turns = cycle(_by_distance(scenario))
    return [next(turns) for _ in scenario.loads]


def nearest_with_beds(scenario):
    hospitals, ledger, chosen = _by_distance(scenario), Ledger(scenario), []
    for load in scenario.loads:
        chosen.append(next((h for h in hospitals if ledger.fits(h, load)), hospitals[0]))
        ledger.send(chosen[-1], load)
    return chosen


def _by_distance(scenario):
    return sorted(scenario.hospitals, key=lambda hospital: hospital.minutes)


class Ledger:
    def __init__(self, scenario):
        self.hospitals = scenario.hospitals
        self.sent = {hospital.id: Counter() for hospital in scenario.hospitals}

    def send(self, hospital, load):
        self.sent[hospital.id] += load

    def fits(self, hospital, load):
        sent = self.sent[hospital.id]
        return all(sent[color] + load[color] <= hospital.beds[color] for color in load)

    def trauma_bed_for(self, load):
        reds = Counter(red=load["red"])
        return "red" in load and any(h.trauma and self.fits(h, reds) for h in self.hospitals)

    def has_room_for(self, load):
        """Beds for all aboard in one hospital: a trauma center, if a red is owed one."""
        owed = self.trauma_bed_for(load)
        return any(self.fits(h, load) and (h.trauma or not owed) for h in self.hospitals)


@dataclass
class Score:
    overfilled: int = 0  # units sent over a hospital's beds while there was room
    passed_by: int = 0  # reds sent elsewhere while a trauma center had a red bed
    over_beds: int = 0  # patients beyond the beds of their color, at the end
    fullest: float = 0  # the largest share of all its beds that any hospital got
    reds_at_trauma: float = 0
    red_minutes: float = 0


def score(scenario, destinations):
    result, ledger, reds = Score(), Ledger(scenario), []
    for load, hospital in zip(scenario.loads, destinations, strict=True):
        result.overfilled += ledger.has_room_for(load) and not ledger.fits(hospital, load)
        result.passed_by += ledger.trauma_bed_for(load) and not hospital.trauma
        ledger.send(hospital, load)
        reds += [hospital] * load["red"]
    for hospital in scenario.hospitals:
        sent, beds = ledger.sent[hospital.id], Counter(hospital.beds)
        result.over_beds += (sent - beds).total()
        result.fullest = max(result.fullest, sent.total() / beds.total())
    result.reds_at_trauma = mean(hospital.trauma for hospital in reds)
    result.red_minutes = mean(hospital.minutes for hospital in reds)
    return result


def _row(size, rule, scores):
    def average(field):
        return mean(getattr(each, field) for each in scores)

    return (
        f"| {size} | {rule} | {average('over_beds'):.1f} | {average('fullest'):.0%} "
        f"| {average('reds_at_trauma'):.0%} | {average('red_minutes'):.0f} min "
        f"| {sum(s.overfilled for s in scores)} | {sum(s.passed_by for s in scores)} |"
    )


def main(seeds):
    print(f"{HOSPITALS} hospitals, {seeds} seeds. Means, but the last two columns are totals.\n")
    print(
        "| Patients | Rule | Patients over beds | Fullest hospital | Reds at a trauma center "
        "| A red's drive | Overfilled with room left | Trauma bed passed by |"
    )
    print("|---" * 8 + "|")
    rules = {
        "Suggested": lambda scenario: asyncio.run(suggested(scenario)),
        "Nearest": nearest,
        "Round-robin": round_robin,
        "Nearest with beds": nearest_with_beds,
    }
    for size in INCIDENTS:
        scenarios = [make_scenario(size, seed) for seed in range(seeds)]
        for name, rule in rules.items():
            print(_row(size, name, [score(each, rule(each)) for each in scenarios]), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else SEEDS)
