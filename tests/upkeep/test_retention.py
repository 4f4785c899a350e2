import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from aiohttp.test_utils import TestClient, TestServer
from sqlalchemy import select

from gateway import records
from gateway.feed.publisher import Publisher
from gateway.inbound import Text
from gateway.service.engine import fold
from gateway.simulation import Simulation
from gateway.site.load import load_site
from gateway.site.secrets import Secrets
from gateway.site.urls import sqlite_file
from gateway.store import events, feed, memory, tables
from gateway.upkeep.retention import Retention
from gateway.web.app import build_app
from tests.channels.loopback import DROP
from tests.channels.twilio.carrier import NUMBER
from tests.scene import PHONES, Scene, open_scene
from tests.service.process import MEDIC, Process
from tests.waiting import until

OLD = ("chest", "Manning", "zebra", "walrus", "otter", "heron")

ON_BOTH = pytest.mark.parametrize("database_url", ["sqlite", "postgres"], indirect=True)


@pytest.fixture
def database_url(request):
    return request.getfixturevalue(getattr(request, "param", "sqlite") + "_url")


@pytest.fixture
async def scene(tmp_path, database_url):
    async with open_scene(tmp_path, database_url, settings="retention_days = 30") as scene:
        scene.gateway = scene.simulation.gateway
        scene.retention = Retention(scene.gateway, database_url)
        yield scene


async def closed_incident(scene, place="Manning", complaint="chest"):
    await scene.declared(f"MCI bus crash at {place}, 7 pts")
    await scene.medic.texts(f"RED 0853 M45 {complaint}, M305")
    await end(scene)


async def end(scene):
    await scene.all_answered()
    await scene.dispatch.texts("ALL CLEAR FORCE over")
    await scene.dispatch.accepts("OK")
    assert not scene.incident.open
    scene.all_read()


async def loose_texts(scene):
    """Held, unread, a stranger's, and a note with no incident."""
    await scene.medic.texts("FIX 0999 F45 zebra")
    await scene.medic.texts("the walrus is hurt")
    await scene.stranger.texts("RED 0777 otter")
    await scene.dispatch.texts("NOTE heron")


async def publish(scene):
    publisher = Publisher(scene.gateway.db)
    while await publisher.step() is not None:
        pass


async def rows(scene):
    def read(connection):
        return {t.name: connection.execute(select(t)).all() for t in tables.metadata.sorted_tables}

    return await scene.gateway.db.read(read)


def words_in(stored):
    return {word for word in OLD if word in str(stored)}


def on_disk(folder):
    stored = b"".join(each.read_bytes() for each in folder.glob("gateway.db*"))
    return {word for word in OLD if word.encode() in stored}


@ON_BOTH
async def test_an_old_incident_and_old_loose_texts_go_wholly(scene, tmp_path):
    await closed_incident(scene)
    await loose_texts(scene)
    await publish(scene)
    await scene.passes(hours=29 * 24)
    await scene.retention.look()
    assert words_in(await rows(scene)) == set(OLD)

    await scene.passes(hours=2 * 24)
    await scene.retention.look()
    left = await rows(scene)
    assert not words_in(left)
    assert left["letters"] == left["sends"] == left["enclosures"] == []
    assert {row.kind for row in left["inbox"]} == {"purged"}
    assert [row.kind for row in left["events"] if row.incident] == ["IncidentArchived"]
    assert not scene.world.people.unread
    assert not on_disk(tmp_path)


async def test_no_number_is_used_again_and_the_log_still_folds(scene):
    await closed_incident(scene)
    await publish(scene)
    await scene.passes(hours=13)
    await scene.medic.texts("the walrus is hurt")  # so that the newest event is one to purge
    db = scene.gateway.db
    seq, published = await db.run(events.last_seq), await db.run(feed.last_id)
    await scene.passes(hours=31 * 24)
    await scene.retention.look()
    assert await db.run(events.last_seq) == seq
    assert await db.run(feed.page, 0, 100) == ([], published)

    await scene.simulation.restart()
    await scene.medic.texts("RED 0853 F30 arm")
    assert (scene.incident.id, scene.tags) == (2, ["0853"])
    assert fold(await db.run(events.after, 0, 10**6), 0).incidents.keys() == {2}
    await publish(scene)
    entries, _ = await db.run(feed.page, 0, 100)
    assert (entries[0].id, json.loads(entries[0].body)["data"]["incident"]["id"]) == (
        published + 1,
        2,
    )


async def test_serve_purges_as_it_starts_and_catch_up_brings_nothing_back(tmp_path, twilio):
    gateway, then = Process(tmp_path, twilio), datetime.now(UTC) - timedelta(days=3)
    gateway.config.write_text(f"retention_days = 1\n{gateway.config.read_text()}")
    site = load_site(gateway.config)
    old = twilio.receive(MEDIC, "RED 0853 M45 chest", at=then.timestamp() + 60)
    async with Simulation(site, site.settings.database, start=then) as sim:
        await sim.gateway.db.run(memory.remember, "twilio", f"caught_up:{NUMBER}", str(then))
        report = Text(sender=PHONES["medic"], body=old["Body"])
        await sim.gateway.submit("twilio", old["MessageSid"], report)
        await sim.drain()
        await end(Scene(sim))
        await sim.advance(13 * 3600)
    assert on_disk(tmp_path) == {"chest"}

    twilio.chaos = lambda operation: DROP  # so that catch-up comes after the purge
    with gateway:
        await gateway.ready()
        await until(lambda: not on_disk(tmp_path))
        twilio.receive(MEDIC, "GREEN 0900")
        twilio.chaos = lambda operation: None
        await until(lambda: any("0900" in text for text in twilio.heard(MEDIC)), 30)
        _, incident = await gateway.get("/api/v1/incidents/2")
    assert [patient["tag"] for patient in incident["patients"]] == ["0900"]
    assert not on_disk(tmp_path)


@ON_BOTH
async def test_a_later_incident_keeps_its_whole_record(scene):
    await closed_incident(scene)
    await scene.passes(hours=20 * 24)
    await closed_incident(scene, "Columbia", "burns")
    await scene.passes(hours=11 * 24)
    names = ("transport-log.csv", "message-log.csv")
    before = [(await records.export(scene.gateway, 2, name)).body for name in names]
    await scene.retention.look()
    assert not words_in(await rows(scene))
    assert [(await records.export(scene.gateway, 2, name)).body for name in names] == before


async def test_an_open_incident_is_kept_however_old_with_what_was_merged_into_it(scene):
    await scene.declared()
    await scene.other_medic.texts("MCI fire at Columbia, 6 pts")
    await scene.other_medic.texts("RED 0853 M45 chest")
    await scene.dispatch.texts("MERGE Columbia into Manning")
    assert scene.world.incidents[2].merged_into == 1
    await scene.all_answered()
    before = (await records.export(scene.gateway, 1, "message-log.csv")).body
    scene.simulation.clock.advance(40 * 24 * 3600)
    await scene.simulation.settle()
    await scene.retention.look()
    assert await scene.gateway.incident(2)
    assert (await records.export(scene.gateway, 1, "message-log.csv")).body.startswith(before)


async def test_a_purge_waits_for_a_lull(scene):
    await closed_incident(scene)
    await scene.passes(hours=31 * 24)
    await scene.medic.texts("GREEN 0100")
    await scene.retention.look()
    assert await scene.gateway.incident(1)
    await scene.passes(minutes=61)
    await scene.retention.look()
    assert await scene.gateway.incident(1) is None


async def test_the_api_and_the_records_forget_a_purged_incident(scene):
    await closed_incident(scene)
    await scene.passes(hours=31 * 24)
    app = build_app(scene.gateway, Secrets(mci_api_token="token"))
    async with TestClient(TestServer(app), headers={"Authorization": "Bearer token"}) as client:
        assert "Manning" in await (await client.get("/api/v1/incidents")).text()
        await scene.retention.look()
        assert await (await client.get("/api/v1/incidents")).json() == {"incidents": []}
        for path in ("1", "1/exports/transport-log.csv"):
            answer = await client.get(f"/api/v1/incidents/{path}")
            assert answer.status == 404 and "purged" in await answer.text()


async def test_without_the_setting_nothing_is_purged(tmp_path):
    async with open_scene(tmp_path) as scene:
        scene.gateway = scene.simulation.gateway
        await closed_incident(scene)
        await scene.passes(hours=10 * 365 * 24)
        before = await rows(scene)
        await Retention(scene.gateway, "sqlite://").look()
        assert await rows(scene) == before


async def test_a_reader_that_holds_the_journal_only_delays_the_scrub(tmp_path, sqlite_url):
    file = sqlite_file(sqlite_url)
    async with open_scene(tmp_path, sqlite_url, settings="retention_days = 1") as scene:
        retention = Retention(scene.simulation.gateway, sqlite_url)
        await closed_incident(scene)
        await scene.passes(hours=25)

        with closing(sqlite3.connect(file, isolation_level=None)) as reader:
            reader.executescript("BEGIN; SELECT * FROM events;")
            await retention.look()
            assert on_disk(tmp_path)
        await retention.look()
        assert not on_disk(tmp_path)
