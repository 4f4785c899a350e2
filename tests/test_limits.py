"""The public limits as a sender meets them, each at its edge and past it.

The roster's is in site/test_roster_files.py, and the patients' in incident/test_patient_limit.py.
"""

from urllib.parse import urlencode

import aiohttp
import pytest

from gateway.inbound import Text
from gateway.incident.rules.senders import strangers
from gateway.store import inbox
from tests.channels.loopback import PUBLIC_URL
from tests.channels.twilio.carrier import Twilio, signature
from tests.scene import PHONES, open_scene
from tests.service.process import MEDIC, Process
from tests.waiting import until


@pytest.fixture
async def scene(tmp_path):
    async with open_scene(tmp_path) as scene:
        yield scene


def greens(count, first=1000):
    return [f"GREEN {tag}" for tag in range(first, first + count)]


async def all_at_once(scene, texts):
    gateway = scene.simulation.gateway
    rows = [inbox.row(Text(sender=who, body=body), gateway.clock.now()) for who, body in texts]
    await gateway.db.run(inbox.add, rows)
    await scene.simulation.restart()
    await scene.simulation.drain(at_most=60)


@pytest.mark.parametrize("letter", ["x", "é", "\N{AMBULANCE}"])
async def test_a_text_may_be_4096_characters_however_many_bytes(scene, letter):
    await scene.medic.texts("RED 0853 chest ".ljust(4096, letter))
    await scene.medic.texts("RED 0854 chest ".ljust(4097, letter))
    await scene.medic.receives("Nothing recorded", "4096 characters")
    assert scene.tags == ["0853"]


@pytest.mark.parametrize("between", ["\n", "; "])
async def test_a_text_may_hold_100_commands(scene, between):
    await scene.medic.texts(between.join(greens(100)))
    await scene.medic.texts(between.join(greens(101, first=2000)))
    await scene.medic.receives("Nothing recorded", "100 commands")
    assert len(scene.tags) == 100


async def test_a_signed_request_may_be_256_kib(tmp_path):
    async def post(tag, size):
        form = twilio.receive(MEDIC, f"RED {tag}") | {"Padding": ""}
        form["Padding"] = "x" * (size - len(urlencode(form)))
        headers = {"X-Twilio-Signature": signature(f"{PUBLIC_URL}/twilio/sms", form)}
        headers["Content-Type"] = "application/x-www-form-urlencoded"
        url = f"{gateway.url}/twilio/sms"
        async with aiohttp.request("POST", url, data=urlencode(form), headers=headers) as answer:
            return answer.status, await answer.text()

    async with Twilio() as twilio:
        with Process(tmp_path, twilio) as gateway:
            await gateway.ready()
            await until(lambda: twilio.asked("list"))  # so that catch-up brings neither
            status, refusal = await post("0854", 256 * 1024 + 1)
            assert status == 413 and "256 KiB" in refusal
            assert (await post("0853", 256 * 1024))[0] == 200
            assert await until(gateway.tags) == ["0853"]


async def test_a_members_texts_are_never_dropped_for_their_rate_even_among_strangers(scene):
    crowd = [(f"telegram:{9000 + n}", "hello") for n in range(strangers.MOST_WAITING + 1)]
    await all_at_once(scene, crowd + [(PHONES["medic"], body) for body in greens(300)])
    assert len(scene.tags) == 300
    assert list(scene.world.people.strangers) == [address for address, _ in crowd[:-1]]
    answered = {sent.to for sent in scene.simulation.sent} & {address for address, _ in crowd}
    assert len(answered) == strangers.MOST_ANSWERED


async def test_a_strangers_texts_are_held_up_to_a_limit_that_they_are_told(scene):
    most = strangers.MOST_HELD
    await all_at_once(scene, [(PHONES["stranger"], body) for body in greens(most + 1)])
    await scene.stranger.receives("not on the roster")
    await scene.stranger.receives(str(most), "limit")
    await scene.stranger.never_receives("")
    await scene.dispatch.texts("ADMIT 1")
    assert scene.tags == [body.split()[1] for body in greens(most)]
