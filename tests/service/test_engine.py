from datetime import timedelta

import pytest

from gateway.channels.base import Unavailable
from gateway.errors import SetupError
from gateway.inbound import Text, Timer
from gateway.incident import events
from gateway.service.batch import Batch
from gateway.store import tables
from tests.service.toy import MEDIC, Toy, letter, notes


def text(body):
    return Text(sender=MEDIC, body=body)


def explode(world, outcome, record):
    record(events.Noted(text="half done"))
    raise ZeroDivisionError


async def arrive_together(sim, *signals):
    for number, signal in enumerate(signals):
        await sim.gateway.submit("sms", f"SM{number}", signal)
    await sim.settle()


@pytest.fixture
async def sim(database_url):
    async with Toy(database_url, strict=False) as simulation:
        yield simulation


async def test_a_message_given_twice_is_applied_once(sim):
    assert await sim.send(text("one"), "SM1") is True
    await sim.restart()
    assert await sim.send(text("one"), "SM1") is False
    assert notes(sim.gateway.world) == ["one"]
    [row] = await sim.rows(tables.inbox)
    assert (row.state, row.person, row.incident) == ("done", "Medic", 1)


async def test_nuls_and_lone_surrogates_are_stored_and_block_nothing(sim):
    await sim.send(text("a\0b \ud83d c"), "odd\0\udc00" + "x" * 9000)
    await sim.post(letter("a\0b", to="board:A\0", topic="t\0" * 3000))
    await sim.restart()
    assert notes(sim.gateway.world)[0] == "a\0b \ufffd c"
    assert [send.text for send in await sim.rows(tables.sends)] == ["a\ufffdb"]
    assert not sim.errors


async def test_a_timer_fires_once_at_its_time_even_across_a_restart(sim):
    await sim.post(timers=[(sim.clock.now() + timedelta(seconds=60), Timer(name="ring"))])
    await sim.advance(59.9)
    await sim.restart()
    assert "ring" not in notes(sim.gateway.world)
    await sim.advance(600)
    assert notes(sim.gateway.world)[1:] == ["ring"]
    first, *_, last = sim.gateway.world.incidents[1].records
    assert last.at - first.at == timedelta(seconds=60)


async def test_texts_go_before_due_timers_in_order_of_arrival(sim):
    now = sim.clock.now()
    await sim.post(timers=[(now + timedelta(seconds=n), Timer(name=f"t{n}")) for n in (2, 1)])
    sim.clock.advance(5)
    await arrive_together(sim, text("a"), text("b"))
    assert notes(sim.gateway.world)[1:] == ["a", "b", "t1", "t2"]


async def test_a_message_that_raises_is_set_aside_in_its_place_and_leaves_no_trace(sim):
    await arrive_together(sim, text("before"), sim.rules.text_running(explode), text("after"))
    assert notes(sim.gateway.world) == ["before", "set aside script 0", "after"]
    assert [row.state for row in await sim.rows(tables.inbox)] == ["done", "set_aside", "done"]
    assert [row.seq for row in await sim.rows(tables.events)] == [1, 2, 3, 4]


async def test_a_message_that_cannot_even_be_set_aside_is_parked(sim):
    sim.rules.scripts["set aside script 0"] = explode
    await arrive_together(sim, sim.rules.text_running(explode), text("after"))
    assert notes(sim.gateway.world) == ["after"]
    assert [row.state for row in await sim.rows(tables.inbox)] == ["parked", "done"]


@pytest.mark.parametrize("unstorable", [letter(object()), letter("too big", number=2**70)])
async def test_an_outcome_that_cannot_be_stored_is_set_aside(sim, unstorable):
    await arrive_together(sim, text("before"), sim.rules.text_causing(unstorable), text("after"))
    assert notes(sim.gateway.world) == ["before", "set aside script 0", "after"]


async def test_a_failed_commit_is_forgotten_and_done_again(sim, monkeypatch):
    store = Batch.store

    def store_then_fail(batch, connection):
        store(batch, connection)
        raise Unavailable("disk full")

    await sim.send(text("before"))
    with monkeypatch.context() as patch, pytest.raises(Unavailable):
        patch.setattr(Batch, "store", store_then_fail)
        await sim.post(letter("once"))
    with pytest.raises(Unavailable):
        _ = sim.gateway.world
    assert notes(await sim.gateway.settled_world()) == ["before"]
    await sim.gateway.engine.step()
    await sim.drain()
    assert notes(sim.gateway.world) == ["before", "script 0"]
    assert sim.texts() == ["once"]


async def test_an_archived_incident_leaves_memory_and_can_still_be_read(sim):
    await sim.send(text("old news"))
    await sim.send(sim.rules.text_running(lambda w, o, record: record(events.IncidentArchived())))
    await sim.restart()
    world = sim.gateway.world
    assert (world.incidents, world.seq, world.last_incident) == ({}, 4, 1)
    assert (await sim.gateway.incident(1)).records[1].event.text == "old news"
    assert await sim.gateway.incident(2) is None


async def test_a_log_with_events_from_a_newer_version_is_refused():
    async with Toy() as sim:
        await sim.send(text("news"))
        await sim.gateway.db.run(lambda db: db.execute(tables.events.update().values(kind="Later")))
        with pytest.raises(SetupError, match="newer mci-gateway"):
            await sim.restart()


async def test_a_change_wakes_whoever_waits_for_one(sim):
    heard = sim.gateway.changes.rings
    await sim.send(text("news"))
    assert await sim.gateway.changes.wait(heard, 0) > heard


async def test_a_strict_simulation_raises_what_the_rules_raise():
    async with Toy() as sim:
        with pytest.raises(ZeroDivisionError):
            await sim.send(sim.rules.text_running(explode))
        with pytest.raises(KeyError):
            await sim.post(letter("unspeakable"))
