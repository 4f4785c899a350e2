from contextlib import AsyncExitStack

import pytest

from gateway.addresses import Medium
from gateway.demo import guide
from gateway.demo.pace import PacedClock
from gateway.demo.stage import Stage, trainer_site
from gateway.demo.trainer import Opening, Trainer
from gateway.inbound import Text
from gateway.plans.load import BUNDLED
from gateway.site.settings import Http
from gateway.store.connect import open_database

STRIDE = 10  # seconds


class Rehearsal:
    """The trainer, taken a step at a time with real time held still."""

    def __init__(self, db, opening):
        self.real_time = 0
        self.clock = PacedClock(lambda: self.real_time)
        self.stage = Stage(trainer_site(opening.plan, Http()), db, self.clock)
        self.trainer = Trainer(self.stage, self.clock, opening)
        self.lanes = [self.stage.new_lane(medium) for medium in Medium]

    async def passes(self, seconds):
        for _ in range(seconds // STRIDE):
            self.real_time += STRIDE
            await self.trainer.step()
            while await self.stage.engine.step() == 0:
                pass
            for lane in self.lanes:
                await self._deliver(lane)

    async def _deliver(self, lane):
        while True:
            wait = await lane.step()
            for task in list(lane.sending):
                await task
            if wait is None or wait > 1:
                return
            self.real_time += wait

    @property
    def incident(self):
        return self.stage.world.incidents[1]

    def said_by(self, name):
        return [each.text for each in self.stage.exchanges if each.theirs and each.name == name]

    def shown(self):
        return guide.snapshot(self.trainer, self.stage.world, 0)


@pytest.fixture
async def rehearse():
    async with AsyncExitStack() as stack:

        async def begin(**opening):
            db = await open_database("sqlite://")
            stack.push_async_callback(db.close)
            rehearsal = Rehearsal(db, Opening(**{"speed": 1, "play": True} | opening))
            stack.push_async_callback(rehearsal.stage.close)
            for lane in rehearsal.lanes:
                await lane.start()
            return rehearsal

        yield begin


@pytest.mark.parametrize("plan", BUNDLED)
async def test_the_drill_runs_to_the_all_clear_by_itself(rehearse, plan):
    drill = await rehearse(plan=plan)
    await drill.passes(17 * 60)
    incident = drill.incident
    assert (drill.trainer.phase, incident.status, len(incident.patients)) == (
        "finished",
        "clear",
        22,
    )
    assert {p.status for p in incident.patients if p.alive} == {"arrived", "released"}
    assert [notice.number for notice in incident.notices.all.values() if notice.step] == []
    assert min(min(incident.hospitals.beds_left(h).values()) for h in ("RMC", "LMC", "SAMC")) >= 0


async def test_the_script_stops_speaking_for_a_role_until_it_is_handed_back(rehearse):
    drill = await rehearse()
    await drill.passes(40)
    await drill.trainer.visitor_says("RMC nurse", "STATUS")
    await drill.passes(6 * 60)
    assert drill.said_by("RMC nurse")[-1] == "STATUS"
    assert not any(patient.confirmed for patient in drill.incident.patients)
    assert drill.shown()["next"] == ["nurse"]
    assert drill.shown()["samples"]["nurse"][0].startswith("OK ")

    drill.trainer.take("RMC nurse", False)
    await drill.passes(30)
    assert drill.incident.patients.wearing("0853")[0].confirmed


async def test_acting_on_the_board_takes_over_that_role(rehearse):
    drill = await rehearse()
    await drill.stage.submit("board", "1", Text(sender="board:Dispatch", body="STATUS"))
    await drill.passes(40)
    assert drill.said_by("Dispatch") == ["STATUS"]


async def test_a_line_that_the_script_leaves_out_is_offered_to_the_visitor(rehearse):
    drill = await rehearse(taken=frozenset({"Medic 305"}))
    await drill.passes(10)
    line = drill.shown()["samples"]["medic"][0]
    assert (line[:3], drill.said_by("Medic 305")) == ("MCI", [])
    await drill.trainer.visitor_says("Medic 305", line)
    await drill.passes(10)
    assert drill.incident.size == 12
    assert line not in drill.shown()["samples"]["medic"]


async def test_a_pause_stops_the_script_and_the_timers_but_texts_are_still_answered(rehearse):
    drill = await rehearse()
    await drill.passes(10)
    drill.trainer.pause()
    paused_at = drill.clock.now()
    await drill.trainer.visitor_says("Medic 305", "RED 0901, M305")
    await drill.passes(300)
    assert drill.clock.now() == paused_at
    assert [patient.tag for patient in drill.incident.patients] == ["0901"]
    assert any("0901" in e.text for e in drill.stage.exchanges if e.name == "RMC nurse")


async def test_the_services_clock_runs_at_the_chosen_speed(rehearse):
    drill = await rehearse(speed=10)
    began = drill.stage.clock.now()
    drill.real_time += 3
    drill.trainer.set_speed(2)
    drill.real_time += 4
    assert (drill.stage.clock.now() - began).total_seconds() == 3 * 10 + 4 * 2


async def test_before_the_drill_only_those_off_the_page_answer_by_themselves(rehearse):
    drill = await rehearse(play=False)
    await drill.trainer.visitor_says("Medic 305", "MCI crash at Manning, 7 pts")
    await drill.passes(30)
    parties = {notice.party for notice in drill.incident.notices.open.values()}
    assert parties == {"dispatch", "facility:RMC"}
