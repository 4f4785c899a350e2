"""Past moments, merged incidents, and clocks that change."""

from contextlib import asynccontextmanager
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from gateway import records
from gateway.simulation import Simulation
from gateway.site.load import load_site
from tests.records.story import fetch, lines, page, pick, rows, section, words
from tests.scene import Scene, write_site

PACIFIC = ZoneInfo("America/Los_Angeles")


@asynccontextmanager
async def scene_at(folder, start):
    async with Simulation(load_site(write_site(folder)), start=start.astimezone(UTC)) as simulation:
        yield Scene(simulation)


async def mark(scene):
    await scene.passes(seconds=5)
    moment = scene.simulation.clock.now()
    await scene.passes(seconds=5)
    return moment


async def test_a_past_moment_gives_the_records_as_they_were_then(scene):
    await scene.under_way()
    await scene.medic.texts("YELLOW 0854 F30 leg")
    await scene.passes(seconds=5)
    moment = scene.simulation.clock.now()
    names = [each.name for each in records.catalog() if not each.name.endswith(".xlsx")]
    then = {name: await fetch(scene, name) for name in names}
    await scene.passes(seconds=5)
    await scene.medic.texts("UNDO")
    await scene.medic.texts("DEPART M305 eta 9; UPDATE 30 pts; RED M60 head")
    await scene.nurse.texts("BEDS R1")
    await scene.all_answered()
    assert await fetch(scene, "triage-list.csv") != then["triage-list.csv"]
    assert [name for name in names if await fetch(scene, name, at=moment) != then[name]] == []


async def test_a_merged_incidents_patients_keep_their_own_times(scene):
    await scene.declared()
    await scene.other_medic.texts("MCI crash at Elm St, 6 pts")
    await scene.other_medic.texts("RED 0700 F20 burns; NOTE at Elm")
    early = await mark(scene)
    await scene.chief.texts("RED 0853 M45 chest; NOTE at Manning")
    await mark(scene)
    await scene.other_medic.texts("GREEN 0701")
    await scene.dispatch.texts("MERGE Manning Elm")
    assert pick(await rows(scene, "triage-list"), "Tag") == [("0700",), ("0853",), ("0701",)]
    assert pick(await rows(scene, "triage-list", at=early), "Tag") == [("0700",)]
    notes = section(await page(scene, "after-action"), "notes")
    assert [what for *_, what in notes] == ["Note: at Elm", "Note: at Manning"]
    assert ("MCI crash at Elm St, 6 pts",) in pick(await rows(scene, "message-log"), "Text")
    assert "Merged into incident" in words(await page(scene, "triage-list", incident=2))


async def test_a_clock_that_was_set_back_breaks_no_past_moment(scene, monkeypatch):
    await scene.declared()
    start = await mark(scene)
    await scene.medic.texts("YELLOW 0853")
    monkeypatch.setattr(scene.simulation.clock, "now", lambda: start)
    await scene.medic.texts("FIX 0853 F45")
    assert pick(await rows(scene, "triage-list"), "Tag", "Sex, age") == [("0853", "F45")]
    assert await rows(scene, "triage-list", at=start) == []


async def test_an_archived_incident_still_has_its_records(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART M305; ARRIVED M305")
    await scene.chief.texts("ALL CLEAR")
    await scene.chief.accepts("OK ")
    await scene.passes(hours=13)
    assert not scene.world.incidents
    assert pick(await rows(scene, "transport-log"), "METTAG #", "Status") == [("0853", "Arrived")]


async def test_times_keep_their_zone_and_waits_their_length_when_the_clocks_go_back(tmp_path):
    async with scene_at(tmp_path, datetime(2026, 11, 1, 1, 50, tzinfo=PACIFIC)) as scene:
        await scene.under_way()
        await scene.passes(minutes=20)
        await scene.medic.texts("DEPART M305")
        [left] = await rows(scene, "transport-log")
        [red] = section(await page(scene, "after-action"), "reds")
    assert left["Time"] == "2026-11-01 01:10:00-08:00"
    assert red[2:5] == ["01:50 PDT", "01:10 PST", "0:20:00"]


async def test_a_page_gives_the_date_of_a_time_on_a_later_day(tmp_path):
    async with scene_at(tmp_path, datetime(2026, 3, 14, 23, 59, tzinfo=PACIFIC)) as scene:
        await scene.under_way()
        await scene.passes(minutes=2)
        await scene.medic.texts("DEPART M305")
        assert "2026-03-15 00:01 PDT" in lines(await page(scene, "transport-log"))[0]


@pytest.mark.parametrize(
    "text",
    [
        "2026-03-14T14:32",
        " 2026-03-14 14:32:00-07:00 ",
        "2026-03-14T21:32Z",
        "2026-03-14T23:32:00 02:00",
        "2026-03-14T23:32:00.000 02:00",
    ],
)
def test_a_moment_is_local_unless_it_has_an_offset(text):
    assert records.read_moment(text, PACIFIC) == datetime(2026, 3, 14, 21, 32, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("yesterday", "Write it like"),
        ("2026-03-14", "Write it like"),
        ("9999-12-31T23:59", "Write it like"),
        ("2026-11-01T01:30", "01:30:00-07:00 or 2026-11-01T01:30:00-08:00"),
        ("2026-03-08T02:30", "clocks changed"),
    ],
)
def test_a_moment_in_doubt_is_not_guessed(text, advice):
    with pytest.raises(records.BadMoment, match=advice):
        records.read_moment(text, PACIFIC)
