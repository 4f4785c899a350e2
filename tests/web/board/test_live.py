from collections import Counter
from contextlib import AsyncExitStack

import pytest

from gateway.web.board import panels, rows
from gateway.web.board.pages import Pages
from tests.web.board.crash import reports
from tests.web.board.rig import CHIEF, DISPATCH, MEDIC


@pytest.fixture
def rendered(monkeypatch):
    counts, render = Counter(), Pages.render

    def counting(self, template, /, **data):
        counts[template] += 1
        return render(self, template, **data)

    monkeypatch.setattr(Pages, "render", counting)
    return counts


async def test_only_what_has_changed_is_sent(county):
    await county.declared()
    await county.medic.texts("\n".join(reports(20)))
    async with (await county.signed_in(CHIEF)).watching("command") as stream:
        assert len((await stream.next())["rows"]) == 20
        await county.medic.texts("FIX 0805 impaled")
        change = await stream.until("impaled")
    assert len(change["rows"]) == 1
    assert "hospitals" not in change["panels"]


async def test_a_change_is_rendered_once_however_many_watch(county, rendered):
    await county.declared()
    await county.medic.texts("\n".join(reports(20)))
    async with AsyncExitStack() as stack:
        visitors = [await county.signed_in(name) for name in (CHIEF, MEDIC, DISPATCH)]
        streams = [await stack.enter_async_context(it.watching("command")) for it in visitors * 3]
        for stream in streams:
            await stream.next()
        rendered.clear()
        await county.medic.texts("FIX 0805 impaled")
        for stream in streams:
            await stream.until("impaled")
    assert rendered["row.html"] == 1
    assert rendered["panels/counts.html"] < len(streams) / 2


async def test_a_first_sight_of_a_large_incident_has_every_row(county, monkeypatch):
    monkeypatch.setattr(rows, "_AT_ONCE", 4)
    await county.declared()
    await county.medic.texts("\n".join(reports(30)))
    page = await (await county.signed_in(CHIEF)).get("command")
    assert page.html.count("data-history") == 30


async def test_a_quiet_screen_takes_up_the_next_incident(county):
    async with (await county.signed_in(CHIEF)).watching("wall") as stream:
        assert (await stream.next())["incident"] is None
        await county.declared()
        assert (await stream.until("Manning"))["incident"] == 1


async def test_a_panel_that_fails_says_so_and_spares_the_rest(county, monkeypatch):
    await county.under_way()
    monkeypatch.setitem(panels.DATA, "units", lambda look: 1 / 0)
    page = await (await county.signed_in(CHIEF)).get("command")
    assert "This part of the board cannot be shown" in page.words
    assert "0853" in page.words
    assert {type(error) for error in county.simulation.errors} == {ZeroDivisionError}
    county.simulation.errors.clear()
