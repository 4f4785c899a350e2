"""Delivery to a loopback receiver, a step at a time."""

from datetime import UTC, datetime

import pytest
from aiohttp import web

from gateway.errors import SetupError
from gateway.feed.receivers import receivers
from gateway.feed.sender import Sender, new_session
from gateway.simulation.clock import SimulatedClock
from gateway.site.load import load_site
from gateway.store import feed
from tests.feed.rig import SECRET, Listener, api_client, publish
from tests.scene import open_scene, write_site

VARIABLE = "MCI_WEBHOOK_SECRET_CAD"
NOWHERE = 'id = "cad", url = "https://cad.invalid/in?code=hush"'


class Rig:
    def __init__(self, scene, listener, session, client):
        self.scene, self.listener, self._session, self._client = scene, listener, session, client
        self.db = scene.simulation.gateway.db
        self.clock = SimulatedClock(datetime.now(UTC))  # the receiver refuses a stale signature

    async def start(self, secret=SECRET):
        [receiver] = receivers(self.scene.simulation.gateway.site.settings, {VARIABLE: secret})
        await self.db.run(feed.enroll, ["cad"])
        self.sender = Sender(receiver, self.db, self.clock, self._session)

    async def report(self, text):
        await self.scene.medic.texts(text)
        await publish(self.db)
        return await self.sender.step()

    async def health(self):
        return (await (await self._client.get("/api/v1/webhooks")).json())["webhooks"][0]


@pytest.fixture
async def rig(tmp_path):
    async with Listener() as listener, new_session() as session:
        keys = f'url = "{listener.url}/in", events = ["*.recorded"], timeout_seconds = 1'
        settings = f'webhook = [{{ id = "CAD", {keys} }}]'
        async with (
            open_scene(tmp_path, settings=settings) as scene,
            api_client(scene.simulation.gateway) as client,
        ):
            await scene.medic.texts("GREEN 0001")  # from before the webhook, and not yet published
            rig = Rig(scene, listener, session, client)
            await rig.start()
            yield rig


async def test_a_new_webhook_gets_only_what_is_new_and_of_its_types(rig):
    await rig.report("RED 0853, M305; YELLOW 0854")
    assert rig.listener.tags == ["0853", "0854"]
    assert len(rig.listener.tries) == 2


async def test_a_refused_event_is_retried_under_one_id_with_backoff_and_holds_the_next(rig):
    rig.listener.answers = [web.Response(status=status) for status in (500, 400, 410)]
    pauses = [await rig.report("RED 0853; YELLOW 0854")]
    for _ in range(3):
        assert await rig.sender.step() == pauses[-1]  # too soon
        health = await rig.health()
        rig.clock.advance(pauses[-1])
        pauses.append(await rig.sender.step())
    assert pauses == [1, 2, 4, None]
    assert (health["status"], health["waiting"]) == ("down", 2)
    assert "410" in health["problem"]
    *same, other = [message for message, _ in rig.listener.tries]
    assert (len(same), len(set(same)), other in same) == (4, 1, False)
    assert rig.listener.tags == ["0853", "0854"]
    assert (await rig.health())["status"] == "up"


async def test_a_restart_goes_on_from_the_first_event_not_taken(rig):
    rig.listener.answers = [web.Response(), web.Response(status=503)]
    await rig.report("RED 0853; YELLOW 0854")
    await rig.start()
    await rig.sender.step()
    assert rig.listener.tags == ["0854"]


async def test_a_redirect_is_not_followed(rig):
    async with Listener() as elsewhere:
        rig.listener.answers = [web.Response(status=307, headers={"Location": elsewhere.url})]
        await rig.report("RED 0853")
    assert not elsewhere.tries
    assert "final address" in (await rig.health())["problem"]


async def test_silence_and_a_shut_port_are_named(rig):
    rig.listener.answers = [None]
    rig.clock.advance(await rig.report("RED 0853"))
    assert "No answer within 1 " in (await rig.health())["problem"]
    await rig.listener.cut()
    await rig.sender.step()
    assert "refused" in (await rig.health())["problem"]


@pytest.mark.parametrize(("asked", "pause"), [("30", 30), ("9" * 400, 300), ("soon", 1)])
async def test_a_receiver_may_ask_for_a_pause_within_reason(rig, asked, pause):
    rig.listener.answers = [web.Response(status=429, headers={"Retry-After": asked})]
    assert await rig.report("RED 0853") == pause


async def test_either_of_two_secrets_verifies_while_one_replaces_the_other(rig):
    newer = "whsec_" + "A" * 43
    await rig.start(f"{newer} {SECRET}\r")
    await rig.report("RED 0853")
    rig.listener.secret = newer
    await rig.report("RED 0854")
    assert rig.listener.tags == ["0853", "0854"]


@pytest.mark.parametrize(
    ("keys", "secret", "cause"),
    [
        (NOWHERE, "", f"needs {VARIABLE}.*openssl"),
        (NOWHERE, "whsec_hush", "at least 24 bytes"),
        (NOWHERE, "hush!é" * 20, "base64"),
        (NOWHERE + ', events = ["patient.recoded"]', SECRET, 'mean "patient.recorded"'),
        (NOWHERE + ", events = []", SECRET, "events"),
        (NOWHERE + " }, { " + NOWHERE, SECRET, "two have the ID"),
        ('id = "cad", url = "ftp://me:hush@cad.invalid"', SECRET, "not a web address"),
        ('id = "cad", url = "https://cad.invalid:hush"', SECRET, "not a web address"),
        ('id = "my cad", url = "https://cad.invalid"', SECRET, "letters, digits"),
    ],
)
def test_a_mistake_in_the_setup_is_named_without_any_secret(tmp_path, keys, secret, cause):
    with pytest.raises(SetupError, match=cause) as refusal:
        site = load_site(write_site(tmp_path, settings=f"webhook = [{{ {keys} }}]"))
        receivers(site.settings, {VARIABLE: secret})
    assert "hush" not in str(refusal.value)
