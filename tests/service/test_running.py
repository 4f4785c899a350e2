"""The gateway with its background tasks, on the real clock."""

import asyncio
from contextlib import asynccontextmanager
from dataclasses import replace
from datetime import timedelta

import pytest

from gateway.addresses import Medium
from gateway.channels import sms
from gateway.channels.base import Fault, Progress, SendError
from gateway.inbound import Text, Timer
from gateway.outbound import Urgency
from gateway.service import tasks
from gateway.service.gateway import Gateway
from gateway.service.roster import RosterWatch
from gateway.store import postgres_session, tables
from gateway.store.connect import open_database
from tests.service.toy import MEDIC, NURSE, SITE, Rules, Toy, Words, letter, notes, rows
from tests.waiting import until


class Line:
    """An SMS channel whose sends a test can hold or fail."""

    medium = Medium.SMS
    limits = sms.limits(1000)

    def __init__(self, name="line"):
        self.name = name
        self.tried, self.sent = [], []
        self.held = set()
        self.error = None
        self.listens = 0

    async def listen(self):
        self.listens += 1
        await asyncio.Event().wait()

    async def send(self, message):
        self.tried.append(message.text)
        await until(lambda: message.to not in self.held)
        if self.error:
            raise self.error
        self.sent.append(message.text)
        return Progress.ACCEPTED

    async def close(self):
        pass


@pytest.fixture(autouse=True)
def never_by_poll(monkeypatch):
    monkeypatch.setattr(tasks, "POLL_SECONDS", 3600)
    monkeypatch.setattr("gateway.delivery.lane.STOPPING_SECONDS", 0.05)
    monkeypatch.setattr(postgres_session, "HEARTBEAT_SECONDS", 0.05)


@pytest.fixture
def rules():
    return Rules()


@asynccontextmanager
async def started(url, rules, *channels):
    db = await open_database(url)
    gateway = Gateway(SITE, db, Words(), lambda port_for: channels, rules=rules.book)
    try:
        await gateway.settled_world()
        async with tasks.running(gateway):
            yield gateway
    finally:
        await gateway.close()
        await db.close()


async def post(gateway, rules, *letters, **more):
    text = rules.text_causing(*letters, **more)
    await gateway.submit("line", text.body, text)


async def test_a_slow_recipient_has_one_text_in_flight_and_holds_up_no_other(database_url, rules):
    line = Line()
    line.held.add(NURSE)
    async with started(database_url, rules, line) as gateway:
        await post(gateway, rules, letter("slow"))
        await until(lambda: line.tried)
        await post(gateway, rules, letter("behind it", urgency=Urgency.RED), letter("quick", MEDIC))
        await until(lambda: line.sent)
        assert line.tried == ["slow", "quick"]
        line.held.clear()
        await until(lambda: line.sent == ["quick", "slow", "behind it"])


async def test_a_reds_call_in_overtakes_a_text_that_hangs(sqlite_url, rules, monkeypatch):
    monkeypatch.setattr("gateway.delivery.schedule.STALLED", 0.05)
    line = Line()
    line.held.add(NURSE)
    async with started(sqlite_url, rules, line) as gateway:
        await post(gateway, rules, letter("count", urgency=Urgency.ROUTINE))
        await until(lambda: line.tried)
        await post(gateway, rules, letter("red", urgency=Urgency.RED, number=1))
        await until(lambda: line.tried == ["count", "red"])
        line.held.clear()
        await until(lambda: sorted(line.sent) == ["count", "red"])


async def test_a_send_cut_short_is_sent_again_after_a_restart(database_url, rules):
    before, after = Line(), Line()
    before.held.add(NURSE)
    async with started(database_url, rules, before) as gateway:
        await post(gateway, rules, letter("hello"))
        await until(lambda: before.tried)
    async with started(database_url, rules, after) as gateway:
        await until(lambda: after.sent == ["hello"])
        assert (await rows(gateway.db, tables.sends))[0].state == "unknown"


async def test_a_second_channel_backs_the_first_up_until_that_is_back(sqlite_url, rules):
    first, backup = Line("twilio"), Line("kannel")
    first.error = SendError(Fault.LINK_DOWN, "no internet")
    async with started(sqlite_url, rules, first, backup) as gateway:
        await post(gateway, rules, letter("one", urgency=Urgency.RED))
        await until(lambda: backup.sent == ["one"])
        assert gateway.health.problem("twilio") == "no internet"
        first.error = None
        await asyncio.sleep(1)  # its rest
        await post(gateway, rules, letter("two"))
        await until(lambda: first.sent == ["two"] and not gateway.health.problem("twilio"))


async def test_a_channel_that_crashes_is_tried_again(sqlite_url, rules):
    class Brittle(Line):
        async def listen(self):
            self.listens += 1
            raise RuntimeError

    line = Brittle()
    line.error = RuntimeError()
    async with started(sqlite_url, rules, line) as gateway:
        await post(gateway, rules, letter("hello"))
        await until(lambda: line.tried and line.listens > 1)
        line.error = None
        await until(lambda: line.sent == ["hello"])


async def test_two_gateways_keep_one_order_one_listener_and_one_sender(postgres_url, rules):
    lines = Line(), Line()
    async with started(postgres_url, rules, lines[1]) as second:
        async with started(postgres_url, rules, lines[0]) as first:
            texts = [(f"SM{n}", Text(sender=MEDIC, body=f"text {n}")) for n in range(60)]
            taken = [each.submit("line", *text) for text in texts for each in (first, second)]
            assert sum(await asyncio.gather(*taken)) == 60
            soon = first.clock.now() + timedelta(seconds=0.1)
            await post(first, rules, letter("hello"), timers=[(soon, Timer(name="ring"))])
            for each in (first, second):
                await until(lambda each=each: "ring" in notes(each.world))
            await until(lambda: any(line.sent for line in lines))
            assert notes(await first.settled_world()) == notes(await second.settled_world())
            assert len(set(notes(first.world))) == len(notes(first.world)) == 62
            assert lines[0].sent + lines[1].sent == ["hello"]
            assert lines[0].listens + lines[1].listens == 1
        await until(lambda: lines[1].listens == 1)


async def test_the_gateway_that_holds_a_link_is_the_one_that_sends_on_it(
    postgres_url, rules, monkeypatch
):
    won, lead = [], postgres_session.Session.lead

    async def taking_turns(session, duty, work):
        """The worst luck: of the duties about SMS, no gateway wins two."""
        if "sms" in duty or "line" in duty:
            if any(session is winner or duty == taken for winner, taken in won):
                await asyncio.Event().wait()
            won.append((session, duty))
        await lead(session, duty, work)

    monkeypatch.setattr(postgres_session.Session, "lead", taking_turns)
    lines = Line(), Line()
    async with (
        started(postgres_url, rules, lines[0]),
        started(postgres_url, rules, lines[1]) as second,
    ):
        await post(second, rules, letter("hello"))
        sender = await until(lambda: next((line for line in lines if line.sent), None))
        assert sender.listens == 1


async def test_a_channels_health_is_known_to_every_gateway(postgres_url, rules):
    async with started(postgres_url, rules, line := Line()) as first:
        await until(lambda: line.listens)
        async with started(postgres_url, rules, Line()) as second:
            line.error = SendError(Fault.ACCOUNT, "suspended")
            await post(second, rules, letter("hello"))
            for each in (first, second):
                await until(lambda each=each: each.health.problem("line") == "suspended")


async def test_the_roster_reloads_and_a_bad_edit_keeps_the_last_good_one(tmp_path):
    file = tmp_path / "roster.csv"
    site = replace(SITE, settings=SITE.settings.model_copy(update={"roster": file}))
    async with Toy(site=site) as sim:
        watch = RosterWatch(sim.gateway)

        async def names_after_saving(row):
            file.write_text(f"name,role,phone\n{row}\n")
            await watch.look()
            await watch.look()
            return [member.name for member in sim.gateway.site.roster]

        assert await names_after_saving("Ann,dispatch,559-555-0121") == ["Ann"]
        assert await names_after_saving("Bo,juggler,559-555-0122") == ["Ann"]
        assert "juggler" in sim.gateway.roster_problem
        assert await names_after_saving("Cy,dispatch,559-555-0123") == ["Cy"]
        assert sim.gateway.roster_problem is None


async def test_a_call_asks_for_a_key_only_while_something_is_open():
    async with Toy() as sim:
        port = sim.port(Medium.VOICE)
        assert (await port.call_script(NURSE)).prompt is None
        await sim.post()
        script = await port.call_script(NURSE)
    assert (script.prompt, script.accept) == (f"voice.prompt for {NURSE}", "OK 1")


async def test_each_channel_recalls_its_own_memory_across_restarts(database_url):
    async with Toy(database_url) as sim:
        for value in ("old", "new\0"):
            await sim.port(Medium.SMS).remember("offset", value)
        await sim.restart()
        assert await sim.port(Medium.SMS).recall("offset") == "new\0"
        assert await sim.port(Medium.APRS).recall("offset") is None
