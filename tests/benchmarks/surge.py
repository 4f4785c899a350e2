"""More patients than the carrier has texts for: `python -m tests.benchmarks.surge`.

It takes about five minutes, or seconds with `--simulated`. A text counts as received when its
last segment has left the carrier, which sends in order and no faster than its rate.
"""

import asyncio
import math
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from gateway.channels.sms import segments
from tests.benchmarks import county, stages
from tests.benchmarks.county import CHIEF, CONTROL
from tests.channels.twilio.carrier import LOOP_SECONDS, LOOP_TEXTS

DECLARATION = "MCI train derailment at Manning & Columbia, 150 pts"
DECLARED_SECONDS_BEFORE = 1
LONGEST_CARRIER_QUEUE = 1  # seconds: the gateway's pace is sound if the carrier never holds more


@dataclass(frozen=True)
class Surge:
    colors: tuple[int, int, int] = (22, 68, 58)
    seconds: float = 15
    rate: float = 4
    fresh_units: bool = False
    answer_every: float | None = None  # control accepts all that it has received, this often
    declared: bool = False
    aftermath: float = 45
    seed: int = 1

    def __str__(self):
        units = "fresh units" if self.fresh_units else "own units"
        control = "answering" if self.answer_every else "silent"
        return f"{units}, control {control}{', just declared' * self.declared}"


LONG = Surge((75, 230, 195), 1200, rate=1, fresh_units=True, declared=True, aftermath=1200)
QUICK_SURGES = (
    Surge(),
    Surge(answer_every=5, declared=True),
    Surge(fresh_units=True, declared=True),
    Surge(fresh_units=True, answer_every=5, declared=True),
)
LONG_SURGES = (replace(LONG, answer_every=20), LONG)


@dataclass(frozen=True)
class Figures:
    slowest_red: float  # from its text to its call-in at control
    all_told: float  # from the last text until all are called in and read back
    segments_each: float  # for each patient, until then
    segments_in_all: float  # for each patient, to the end of the aftermath
    limits_broken: int

    def row(self):
        return {
            "slowest red, s": f"{self.slowest_red:.1f}",
            "all told, s": f"{self.all_told:.1f}",
            "segments a patient": f"{self.segments_each:.2f}",
            "with aftermath": f"{self.segments_in_all:.2f}",
            "limits broken": self.limits_broken,
        }


def received(handed, rate):
    """Each text with the time at which its phone has it."""
    free_at = -math.inf
    for text in handed:
        free_at = max(free_at, text.at) + segments(text.text) / rate
        yield free_at, text


def limits_broken(handed, rate):
    """Texts that came faster than the rate, and texts past the loop guard."""
    too_fast = sum(
        at - text.at - segments(text.text) / rate > LONGEST_CARRIER_QUEUE
        for at, text in received(handed, rate)
    )
    times = defaultdict(list)
    for text in handed:
        times[text.to].append(text.at)
    return too_fast + sum(
        later - earlier < LOOP_SECONDS
        for theirs in times.values()
        for earlier, later in zip(theirs, theirs[LOOP_TEXTS:], strict=False)
    )


def measure(texted_at, handed, rate):
    by_tag = {report.tag: report for report in texted_at}
    call_ins, read_backs = {}, {}
    for at, text in received(handed, rate):
        for tag in county.called_in(text.text) if text.to == CONTROL else ():
            call_ins.setdefault(tag, at)
        for report in map(by_tag.get, county.tags_in(text.text)):
            if report and text.to == report.medic and county.read_back(text.text, report):
                read_backs.setdefault(report.tag, at)
    reds = [report for report in texted_at if report.color == "RED"]
    all_told_at = max(told.get(tag, math.inf) for told in (call_ins, read_backs) for tag in by_tag)
    costs = [(at, segments(text.text)) for at, text in received(handed, rate)]
    return Figures(
        slowest_red=max(call_ins.get(red.tag, math.inf) - texted_at[red] for red in reds),
        all_told=all_told_at - max(texted_at.values()),
        segments_each=sum(cost for at, cost in costs if at <= all_told_at) / len(by_tag),
        segments_in_all=sum(cost for _, cost in costs) / len(by_tag),
        limits_broken=limits_broken(handed, rate),
    )


class Control:
    """The nurse who accepts, in one text, every notice that has reached her phone."""

    def __init__(self, stage, surge):
        self._stage, self._surge = stage, surge
        self._next = stage.now() + (surge.answer_every or math.inf)
        self._answered = set()

    async def work_until(self, moment):
        while self._next <= moment:
            await self._stage.wait_until(self._next)
            await self._answer()
            self._next += self._surge.answer_every
        await self._stage.wait_until(moment)

    async def _answer(self):
        texts = received(self._stage.handed(), self._surge.rate)
        read = [text.text for at, text in texts if text.to == CONTROL and at <= self._next]
        if numbers := set(county.asked_for("\n".join(read))) - self._answered:
            self._answered |= numbers
            await self._stage.text(CONTROL, county.acceptance(numbers))


async def play(surge, staged, folder):
    """The figures of the gateway, and those of one text per notice, first in, first out."""
    casualties = county.reports(*surge.colors, fresh_units=surge.fresh_units, seed=surge.seed)
    async with staged(folder, casualties, surge.rate) as stage:
        control, texted_at = Control(stage, surge), {}
        if surge.declared:
            await stage.text(CHIEF, DECLARATION)
            await control.work_until(stage.now() + DECLARED_SECONDS_BEFORE)
        start = stage.now()
        for number, report in enumerate(casualties):
            await control.work_until(start + number * surge.seconds / len(casualties))
            texted_at[report] = stage.now()
            await stage.text(report.medic, report.text)
        await control.work_until(stage.now() + surge.aftermath)
        runs = stage.handed(), await stage.one_text_each()
        return [measure(texted_at, handed, surge.rate) for handed in runs]


def show(title, surges, staged):
    table = []
    for surge in surges:
        with tempfile.TemporaryDirectory() as folder:
            ours, baseline = asyncio.run(play(surge, staged, Path(folder)))
        table += [{title: surge} | ours.row(), {title: "  one text per notice"} | baseline.row()]
    county.print_table(table)


def main(simulated=False):
    clock, staged = ("simulated", stages.simulated) if simulated else ("real time", stages.real)
    show(f"148 in 15 s, 4 segments/s, {clock}", QUICK_SURGES, staged)
    show("500 in 20 min, 1 segment/s, simulated", LONG_SURGES, stages.simulated)


if __name__ == "__main__":
    main(simulated="--simulated" in sys.argv)
