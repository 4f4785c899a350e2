"""The stored feed, as `GET /api/v1/events` gives it."""

import pytest

from gateway.channels.base import Unavailable
from gateway.feed import publisher
from gateway.feed.publisher import Publisher
from gateway.store import feed, purge
from gateway.store.database import Rejected
from tests.feed.rig import api_client, publish
from tests.scene import open_scene


@pytest.fixture
async def scene(tmp_path, database_url):
    async with open_scene(tmp_path, database_url) as scene:
        await scene.chief.texts("MCI bus crash at Manning, 7 pts")
        await scene.medic.texts("RED 0853 M45 chest\0, M305; YELLOW 0854")
        yield scene


@pytest.fixture
def db(scene):
    return scene.simulation.gateway.db


@pytest.fixture
async def page(scene):
    async with api_client(scene.simulation.gateway) as client:

        async def get(**query):
            return await (await client.get("/api/v1/events", params=query)).json()

        yield get


def recorded(events):
    return [e["data"]["patient"]["tag"] for e in events if e["type"] == "patient.recorded"]


async def test_pages_follow_on_and_a_restart_repeats_nothing(scene, db, page, monkeypatch):
    monkeypatch.setattr(publisher, "RECORDS_AT_ONCE", 3)  # so that steps end within a message
    for _ in range(12):
        await Publisher(db).step()
    await publish(db)
    await scene.medic.texts("GREEN 0855")
    await publish(db)
    events, answer = [], {"next": 0, "latest": 1}
    while answer["next"] < answer["latest"]:
        answer = await page(after=answer["next"], limit=2)
        events += answer["events"]
    assert [event["id"] for event in events] == list(range(1, answer["latest"] + 1))
    assert recorded(events) == ["0853", "0854", "0855"]
    assert "patient.updated" not in [event["type"] for event in events]
    assert await page(after=answer["next"]) == answer | {"events": []}


async def test_what_could_not_be_stored_is_published_later(db, page, monkeypatch):
    def gone(*_):
        raise Unavailable

    working = Publisher(db)
    with monkeypatch.context() as patch, pytest.raises(Unavailable):
        patch.setattr(feed, "append", gone)
        await working.step()
    await working.step()
    assert recorded((await page())["events"]) == ["0853", "0854"]


async def test_a_publisher_that_has_been_overtaken_adds_nothing(scene, db, page):
    stale = Publisher(db)
    await stale.step()
    await scene.medic.texts("GREEN 0855")
    await publish(db)
    with pytest.raises(Rejected):
        await stale.step()
    await scene.medic.texts("GREEN 0856")
    await stale.step()
    assert recorded((await page())["events"]) == ["0853", "0854", "0855", "0856"]


async def test_an_archived_incident_stays_in_the_feed_until_it_is_purged(scene, db, page):
    await scene.medic.texts("VOID 0853; VOID 0854")
    await scene.chief.texts("ALL CLEAR")
    await scene.chief.accepts("Clear Manning?")
    await scene.passes(hours=13)
    assert not scene.world.incidents
    await publish(db)
    before = await page()
    assert recorded(before["events"]) == ["0853", "0854"]

    await db.run(purge.delete_incident, 1)
    assert await page() == before | {"events": []}
    await scene.medic.texts("RED 0900")
    await publish(db)
    assert recorded((await page(after=before["next"]))["events"]) == ["0900"]


async def test_a_cursor_that_cannot_be_right_is_refused_with_the_cause(page):
    assert "newest event is 0" in (await page(after=5))["error"]
    assert "1000" in (await page(limit=1001))["error"]
    assert "after and limit" in (await page(cursor=5))["error"]
