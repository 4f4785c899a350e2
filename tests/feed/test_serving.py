"""Webhooks from real `serve` processes."""

import pytest

from tests.channels.twilio.carrier import Twilio
from tests.feed.rig import SECRET, Listener
from tests.service.process import MEDIC, NURSE, Process
from tests.waiting import until


@pytest.fixture
async def twilio():
    async with Twilio() as carrier:
        yield carrier


def with_webhooks(folder, twilio, database_url="", **listeners):
    secrets = {f"MCI_WEBHOOK_SECRET_{name.upper()}": SECRET for name in listeners}
    gateway = Process(folder, twilio, database_url, **secrets)
    with gateway.config.open("a") as file:
        for name, listener in listeners.items():
            file.write(
                f'[[webhook]]\nid = "{name}"\nurl = "{listener.url}"\ntimeout_seconds = 99\n'
            )
    return gateway


async def test_a_silent_receiver_holds_up_nothing_and_loses_nothing_to_a_kill(tmp_path, twilio):
    async with Listener() as silent, Listener() as sound:
        silent.answers = [None]
        with with_webhooks(tmp_path, twilio, silent=silent, sound=sound) as gateway:
            await gateway.ready()
            await gateway.text(MEDIC, "RED 0853 M45 chest, M305")
            await until(lambda: silent.tries and sound.tags and twilio.heard(NURSE))
            await gateway.text(MEDIC, "YELLOW 0854")
            gateway.kill()
            gateway.start()
            await gateway.ready()
            await until(lambda: "0854" in silent.tags and "0854" in sound.tags)
            _, page = await gateway.get("/api/v1/events")
    assert silent.tries[0] == silent.tries[1]
    assert silent.tags == ["0853", "0854"]
    assert silent.taken == page["events"][: len(silent.taken)]
    assert SECRET not in gateway.log.read_text()


async def test_of_two_gateways_one_sends_and_the_other_takes_over(tmp_path, twilio, postgres_url):
    async def all_taken(gateway, tag):
        _, health = await gateway.get("/api/v1/webhooks")
        return tag in cad.tags and not health["webhooks"][0]["waiting"]

    async with Listener() as cad:
        first, second = (with_webhooks(tmp_path, twilio, postgres_url, cad=cad) for _ in range(2))
        with first:
            await first.ready()
            with second:
                await second.ready()
                await second.text(MEDIC, "RED 0853")
                await until(lambda: all_taken(second, "0853"))
                assert await first.get("/api/v1/events") == await second.get("/api/v1/events")
                first.kill()
                await second.text(MEDIC, "RED 0854")
                await until(lambda: all_taken(second, "0854"))
    assert [event["id"] for _, event in cad.tries] == list(range(1, len(cad.tries) + 1))
