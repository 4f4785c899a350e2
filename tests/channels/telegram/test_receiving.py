import asyncio
import itertools
import json

import pytest

from gateway.inbound import Text
from tests.channels.loopback import DROP, HANG, PUBLIC_URL, Trouble
from tests.channels.port import listening
from tests.channels.telegram.carrier import TOKEN, error
from tests.channels.telegram.rig import GROUP, MEDIC, NURSE, running, wired
from tests.waiting import until

HOOK = f"{PUBLIC_URL}/telegram/webhook"


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr("gateway.channels.cloud.FIRST_PAUSE", 0.01)
    monkeypatch.setattr("gateway.channels.telegram.channel.WATCH_SECONDS", 0.02)


async def test_a_backlog_of_several_batches_is_stored_in_order(carrier):
    bodies = [f"RED {tag}" for tag in range(250)]
    for body in bodies:
        carrier.text(MEDIC, body)
    async with running(carrier) as rig:
        await rig.stored()
    assert rig.port.bodies == bodies
    assert all("callback_query" in form["allowed_updates"] for form in carrier.asked("getUpdates"))


async def test_a_gateway_stopped_in_mid_commit_leaves_the_text_for_the_next(carrier):
    carrier.text(MEDIC, "RED 0853")
    async with wired(carrier) as first:
        with first.port.slow_commit():
            async with listening(first.channel):
                await until(lambda: first.port.offered)
    async with running(carrier) as second:
        assert [text.body for text in await second.stored()] == ["RED 0853"]


async def test_update_ids_may_start_again_lower(carrier, monkeypatch):
    monkeypatch.setattr("gateway.channels.telegram.receiver.HELD_SECONDS", 0)
    async with running(carrier) as rig:
        carrier.text(MEDIC, "before")
        await rig.stored()
        carrier.update_ids = itertools.count(1)
        carrier.text(MEDIC, "a week later")
        await rig.stored()
    assert rig.port.bodies == ["before", "a week later"]


@pytest.mark.parametrize("mode", ["polling", "webhook"])
async def test_a_malformed_update_does_not_block_the_next(carrier, mode):
    async with running(carrier, mode=mode) as rig:
        for odd in ({"message": 7}, {"message": {"text": "x"}}, {"callback_query": {}}, {"new": 1}):
            carrier.push(**odd)
        carrier.text(MEDIC, "RED 0853 \ud83d")
        await rig.stored()
    assert rig.port.bodies == ["RED 0853 \ufffd"]


async def test_polling_outlasts_any_answer(carrier):
    garbled = [
        Trouble(200, "<html>"),
        Trouble(200, {"result": True}),
        Trouble(200, {"result": [7]}),
    ]
    carrier.script("getUpdates", DROP, HANG, Trouble(502, "<html>"), *garbled)
    carrier.text(MEDIC, "RED 0853")
    async with running(carrier, timeout_seconds=0.6) as rig:
        await rig.stored()
    assert rig.port.bodies == ["RED 0853"]
    assert rig.port.problems[0]
    assert rig.port.healthy


async def test_a_press_is_stored_as_the_pressers_text_and_only_then_answered(rig):
    with rig.port.slow_commit():
        rig.carrier.press(NURSE, "OK 12", group=GROUP)
        await until(lambda: rig.port.offered)
        await asyncio.sleep(0.05)
        assert not rig.carrier.asked("answerCallbackQuery")
    await until(lambda: rig.carrier.asked("answerCallbackQuery"))
    assert rig.port.signals == [
        Text(sender="telegram:7002", sender_name="Medic", group=f"telegram:{GROUP}", body="OK 12")
    ]


async def test_a_press_that_cannot_be_answered_holds_up_nothing(rig):
    rig.carrier.script("answerCallbackQuery", HANG, error(400, "Bad Request: query is too old"))
    rig.carrier.press(NURSE, "OK 12")
    rig.carrier.press(NURSE, "OK 13")
    rig.carrier.text(MEDIC, "RED 0853")
    assert [text.body for text in await rig.stored()] == ["OK 12", "OK 13", "RED 0853"]


async def test_a_rival_poller_stays_reported_between_its_turns(carrier):
    carrier.script("getUpdates", error(409, "Conflict: terminated by other getUpdates request"))
    carrier.text(MEDIC, "RED 0853")
    async with wired(carrier) as rig, listening(rig.channel):
        await rig.stored()
    assert "another program" in rig.port.problem


async def test_polling_removes_our_own_webhook_and_keeps_what_waits(carrier):
    carrier.text(MEDIC, "RED 0853")
    carrier.webhook = {"url": HOOK}
    async with running(carrier) as rig:
        assert len(await rig.stored()) == 1
    assert carrier.asked("deleteWebhook") == [{}]


async def test_polling_leaves_another_programs_webhook_alone(carrier):
    carrier.webhook = {"url": "https://other.invalid/hook"}
    async with wired(carrier) as rig, listening(rig.channel):
        await until(lambda: rig.port.problem)
    assert carrier.webhook


async def test_there_is_no_webhook_while_polling(rig):
    assert not rig.channel.routes()


async def test_the_webhook_wants_its_secret_which_is_not_the_token(carrier):
    async with running(carrier, mode="webhook") as rig:
        update = {"update_id": 1, "message": carrier.message(MEDIC, "RED 0853")}
        for headers in ({}, *({"X-Telegram-Bot-Api-Secret-Token": s} for s in ("é", TOKEN))):
            assert (await carrier.call_gateway(HOOK, json=update, headers=headers))[0] == 403
    assert not rig.port.offered
    assert TOKEN.partition(":")[2] not in json.dumps(carrier.webhook)


@pytest.mark.parametrize("body", [b"", b"\xff{", b"[]", b"[" * 100_000], ids=range(4))
async def test_the_webhook_takes_what_can_never_be_read(carrier, body):
    async with running(carrier, mode="webhook"):
        headers = {"X-Telegram-Bot-Api-Secret-Token": carrier.webhook["secret_token"]}
        assert (await carrier.call_gateway(HOOK, data=body, headers=headers))[0] == 200


async def test_a_webhook_that_is_removed_is_set_again(carrier):
    async with running(carrier, mode="webhook"):
        carrier.webhook = {}
        await until(lambda: carrier.webhook.get("url") == HOOK)


async def test_a_webhook_that_telegram_cannot_reach_is_reported(carrier):
    async with running(carrier, mode="webhook") as rig:
        carrier.gateway_url = None
        carrier.webhook_errors = {"last_error_date": carrier.text(MEDIC, "x")["message"]["date"]}
        assert "public_url" in await until(lambda: rig.port.problem)
