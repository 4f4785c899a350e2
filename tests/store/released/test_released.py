"""Each release's database must open in this one, whole, and carry on."""

import gzip
import json
from datetime import datetime
from importlib.metadata import version

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import select

from gateway import records
from gateway.demo.alder import county
from gateway.feed.publisher import Publisher
from gateway.simulation import Simulation
from gateway.store import events, feed, inbox, letters, tables
from gateway.store.connect import open_database
from gateway.wording import Wording
from tests.scene import Scene
from tests.store.released import write

RELEASES = sorted(path.stem for path in write.HERE.glob("*.json"))


@pytest.fixture(params=RELEASES)
def release(request, tmp_path):
    packed = (write.HERE / f"{request.param}.db.gz").read_bytes()
    (tmp_path / "gateway.db").write_bytes(gzip.decompress(packed))
    facts = json.loads((write.HERE / f"{request.param}.json").read_text())
    return f"sqlite:///{tmp_path / 'gateway.db'}", facts


def reopened(release):
    url, facts = release
    start = datetime.fromisoformat(facts["stopped_at"])
    return Simulation(county(write.LAST_PLAN), url, start=start)


def test_this_version_has_its_database():
    assert version("mci-gateway") in RELEASES


async def test_it_migrates_to_todays_tables_and_every_row_can_be_read(release):
    def read(connection):
        assert compare_metadata(MigrationContext.configure(connection), tables.metadata) == []
        signals = map(inbox.decode, connection.scalars(select(tables.inbox.c.signal)))
        unsent = select(tables.letters.c.content).where(tables.IS_WAITING)
        assert {signal.kind for signal in signals} >= {"text", "timer", "consent_changed"}
        assert all(map(letters.decode, connection.scalars(select(tables.letters.c.content))))
        return list(events.records(events.after(connection, 0, 10**6))), connection.scalars(
            unsent
        ).all()

    db = await open_database(release[0])
    try:
        log, unsent = await db.read(read)
    finally:
        await db.close()
    assert [record.seq for record in log] == list(range(1, len(log) + 1))
    wording = Wording(county(write.LAST_PLAN))
    assert unsent and all(wording.compose([letters.decode(each)]) for each in unsent)


async def test_its_incidents_read_as_they_did(release):
    async with reopened(release) as sim:
        *past, last = await write.incidents(sim)
        last["patients"].remove("9004 yellow on_scene None None")  # the text that was unhandled
        assert [*past, last] == release[1]["incidents"]
        tag = past[0]["patients"][0].split()[0]
        assert tag.encode() in (await records.export(sim.gateway, 1, "message-log.csv")).body


async def test_the_work_in_hand_carries_on(release):
    async with reopened(release) as sim:
        scene, published = Scene(sim), await sim.gateway.db.run(feed.last_id)
        await scene.passes(minutes=2)
        assert any(sent.to.startswith("voice:") for sent in sim.sent)  # by a stored timer
        await scene.phone(write.control_of(sim)).accepts("RED 9001", "M305")  # the unsent letter
        await scene.phone(write.MEDIC).receives("M305 to")
        await scene.phone(write.OTHER_MEDIC).texts("9003")
        await scene.phone(write.GUEST).texts("GREEN 9005")
        (stranger,) = scene.world.people.strangers.values()
        await scene.phone(write.DISPATCH).texts(f"ADMIT {stranger.number}")
        assert scene.tags == ["9001", "9002", "9003", "9004", "9005"]
        await Publisher(sim.gateway.db).step()
        entries, _ = await sim.gateway.db.run(feed.page, published, 100)
        assert any("9005" in entry.body for entry in entries)
