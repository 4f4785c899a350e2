"""`check --send`, against a gateway that runs in this process, and the rule behind it."""

import asyncio
import re
from contextlib import asynccontextmanager

import pytest

from gateway.incident.rules.senders import link_test
from gateway.service import serve, tasks
from gateway.site.load import load_site
from gateway.site.secrets import Secrets
from gateway.store import inbox, letters
from gateway.store.connect import open_database
from gateway.upkeep import round_trip
from gateway.web.app import build_app
from tests.channels.twilio.carrier import ENVIRONMENT, error
from tests.scene import open_scene
from tests.service.process import MEDIC, NURSE, Process
from tests.upkeep.commands import run
from tests.waiting import until


class Site:
    def __init__(self, folder, twilio, database):
        self.files, self.twilio, self.database = Process(folder, twilio), twilio, database
        self.environment = ENVIRONMENT | {"MCI_DATABASE_URL": database}

    @asynccontextmanager
    async def running(self, **twilio_settings):
        site, stop = load_site(self.files.config), asyncio.Event()
        twilio = site.settings.twilio.model_copy(update=twilio_settings)
        secrets = Secrets(**{name.lower(): value for name, value in ENVIRONMENT.items()})
        carriers = serve.carriers(site.settings.model_copy(update={"twilio": twilio}), secrets)
        async with serve.open_gateway(site, self.database, carriers) as gateway:
            serving = asyncio.create_task(serve.serve(gateway, build_app(gateway, secrets), stop))
            try:
                await until(lambda: self.twilio.asked("list"))
                yield gateway
            finally:
                stop.set()
                await serving

    def test(self, name="medic 305", seconds=20):
        options = ("--config", self.files.config, "--send", name, "--timeout", seconds)
        return asyncio.create_task(run("check", *options, **self.environment))

    async def code(self):
        return re.search(r"TEST \d+", (await until(lambda: self.twilio.heard(MEDIC)))[0])[0]


@pytest.fixture
def site(tmp_path, twilio, sqlite_url, monkeypatch):
    monkeypatch.setattr(tasks, "POLL_SECONDS", 0.05)
    monkeypatch.setattr(round_trip, "LOOK_SECONDS", 0.05)
    monkeypatch.setattr(serve.gc, "freeze", lambda: None)
    return Site(tmp_path, twilio, sqlite_url)


async def test_a_reply_passes_the_test_and_opens_nothing(site, database_url):
    site.database = site.environment["MCI_DATABASE_URL"] = database_url
    async with site.running() as gateway:
        testing = site.test()
        await site.files.text(MEDIC, (await site.code()).lower())
        tested = await testing
        await until(lambda: len(site.twilio.heard(MEDIC)) == 2)
        assert gateway.world.last_incident == 0
    assert tested.status == 0 and tested.has("ok", "Medic 305 replied by twilio")
    assert "received" in site.twilio.heard(MEDIC)[1]
    assert {each.to for each in site.twilio.sent} == {MEDIC}


async def test_with_no_gateway_running_that_is_the_leg_that_is_named(site):
    assert (await site.test()).has("error", "Nothing was sent")
    await (await open_database(site.database)).close()
    tested = await site.test(seconds=1)
    assert tested.status == 1 and tested.has("error", "No running gateway")
    assert (await site.test("Medic 350")).has("error", 'Did you mean "Medic 305"')


async def test_a_text_that_the_carrier_refuses_fails_at_once_with_the_reason(site):
    site.twilio.opted_out.add(MEDIC)
    async with site.running():
        tested = await site.test(seconds=600)
    assert tested.has("warning", "failed on twilio", "21610")
    assert tested.has("error", "no carrier got it")


async def test_a_test_that_cannot_leave_is_not_sent_later(site):
    site.twilio.chaos = lambda operation: error(20429, 429) if operation == "send" else None
    async with site.running() as gateway:
        assert (await site.test(seconds=1)).has("error", "no carrier got it")
        assert await gateway.db.run(letters.count_waiting) == 0


@pytest.mark.parametrize(
    ("statuses", "words"), [((), "no word of its delivery"), (("delivered",), "reached the phone")]
)
async def test_silence_says_whether_the_text_arrived(site, statuses, words):
    site.twilio.statuses, site.twilio.gateway_url = statuses, site.files.url
    async with site.running():
        assert (await site.test(seconds=1)).has("error", words, "webhook")


async def test_a_reply_from_another_number_fails(site):
    async with site.running():
        testing = site.test()
        await site.files.text(NURSE, await site.code())
        assert (await testing).has("error", NURSE, "Correct their row")


async def test_a_reply_that_the_webhook_missed_fails(site):
    async with site.running(catch_up_seconds=0.1):
        testing = site.test()
        site.twilio.receive(MEDIC, await site.code())
        assert (await testing).has("error", "by catch-up")


@pytest.mark.parametrize("reply", ["TEST 4821", "test4821", '"Test 4821."', "Reply TEST 4821"])
async def test_a_reply_touches_no_incident_that_is_under_way(tmp_path, reply):
    async with open_scene(tmp_path) as scene:
        await scene.under_way()
        records = len(scene.incident.records)
        await scene.simulation.send(link_test.request("Medic 305", "4821"))
        await scene.medic.texts(reply)
        await scene.medic.receives("no incident", "Reply TEST 4821")
        await scene.medic.receives("4821 received")
        await scene.medic.never_receives("")
        assert len(scene.incident.records) == records


async def test_the_code_alone_opens_nothing_and_a_report_beside_it_is_kept(tmp_path):
    async with open_scene(tmp_path) as scene:
        await scene.medic.texts("4821")
        assert not scene.world.incidents
        await scene.medic.texts("TEST 4821\nRED 0853")
        await scene.medic.receives("0853")


async def test_the_test_can_be_read_on_the_air(tmp_path):
    async with open_scene(tmp_path) as scene:
        await scene.simulation.send(link_test.request("Medic 325", "4821"))
        await scene.radio_medic.receives("Reply TEST 4821")


async def test_a_test_that_waited_for_a_restart_is_not_sent(tmp_path):
    async with open_scene(tmp_path) as scene:
        asked_at = scene.simulation.clock.now() - link_test.STALE
        row = inbox.row(link_test.request("Medic 305", "4821"), asked_at)
        await scene.simulation.gateway.db.run(inbox.add, [row])
        await scene.simulation.restart()
        await scene.medic.never_receives("")
