import asyncio
import json
import logging

import jsonschema_rs
import pytest

from gateway.channels.base import Fault, Outbound, Progress, SendError
from gateway.site.secrets import Secrets
from tests.channels.loopback import DROP, HANG, Trouble
from tests.channels.port import listening
from tests.channels.twilio.carrier import ACCOUNT, NUMBER, TOKEN, Twilio, error
from tests.channels.twilio.rig import MEDIC, NURSE, wired
from tests.shared import shared_file
from tests.waiting import until

CODES = {
    Fault.BUSY: [20429, 21611, 30001, 30022, 30017, 14107, 30036],
    Fault.UNKNOWN: [20500, 20503],
    Fault.UNREACHABLE: [30003, 30008, 30005, 99999],
    Fault.OPTED_OUT: [21610],
    Fault.BAD_ADDRESS: [21211, 21614, 21612, 30006, 30004],
    Fault.BAD_TEXT: [30007, 21617, 30019, 21602],
    Fault.ACCOUNT: [20003, 30002, 21606, 21408, 21608, 30034, 30032, 30023, 30027],
}


async def failure(rig, text="M305 to RMC"):
    with pytest.raises(SendError) as raised:
        await rig.send(text)
    return raised.value


async def test_a_text_leaves_in_gsm_7_and_may_not_linger_at_twilio(rig):
    assert await rig.send("can’t walk 🚑\ud83d") == Progress.ACCEPTED
    (form,) = rig.carrier.asked("send")
    assert (form["Body"], form["From"], form["ValidityPeriod"]) == ("can't walk", NUMBER, "60")


async def test_each_line_sends_from_its_own_number():
    other = "+15595550102"
    async with Twilio((NUMBER, other)) as carrier, wired(carrier, more_numbers=[other]) as rig:
        for line in (*rig.channel.limits.lines, "+15595550103"):  # the last was given up
            await rig.send(line=line)
    assert [each.line for each in carrier.sent] == [NUMBER, other, NUMBER]


@pytest.mark.parametrize(("fault", "codes"), CODES.items())
async def test_a_code_names_the_same_fault_on_sending_or_later(rig, fault, codes):
    await rig.send()
    for code in codes:
        rig.carrier.script("send", error(code))
        await rig.carrier.report(rig.carrier.sent[0], "undelivered", code)
        ours, later = rig.port.failures.pop()
        assert ((await failure(rig)).fault, later.fault, ours) == (fault, fault, 7)
        assert str(code) in later.detail


@pytest.mark.parametrize(
    ("trouble", "fault"),
    [
        (Trouble(502, "<html>Bad gateway</html>"), Fault.UNKNOWN),
        (Trouble(429, "slow down"), Fault.BUSY),
        (error(20404, 404), Fault.ACCOUNT),
        (Trouble(200, "<html>Sign in to the hotel's wifi</html>"), Fault.UNKNOWN),
        (Trouble(201, {"status": "failed", "error_code": 30006}), Fault.BAD_ADDRESS),
        (DROP, Fault.UNKNOWN),
        (HANG, Fault.UNKNOWN),
    ],
)
async def test_a_failed_send_is_named_and_never_repeated_by_the_sdk(carrier, trouble, fault):
    async with wired(carrier, timeout_seconds=0.6 if trouble is HANG else 10) as rig:
        carrier.script("send", trouble)
        assert (await failure(rig)).fault == fault
    assert len(carrier.asked("send")) == 1


async def test_a_refused_connection_means_that_nothing_left(rig):
    await rig.carrier.cut()
    assert (await failure(rig)).fault == Fault.LINK_DOWN


async def test_the_loop_guard_is_waited_out(rig):
    for _ in range(30):
        await rig.send()
    refusal = await failure(rig)
    assert (refusal.fault, refusal.retry_after) == (Fault.BUSY, 30)


@pytest.mark.parametrize("text", ["🚑", "a" * 1601])
async def test_a_text_that_can_never_go_is_not_offered_to_twilio(rig, text):
    assert (await failure(rig, text)).fault == Fault.BAD_TEXT
    assert not rig.carrier.requests


async def test_sends_at_once_each_get_their_own_answer(rig):
    barred, people = f"sms:{NURSE}", [f"sms:{MEDIC}", f"sms:{NURSE}"] * 25
    rig.carrier.opted_out.add(NURSE)
    sends = (rig.channel.send(Outbound(id=1, to=to, text="STATUS")) for to in people)
    results = await asyncio.gather(*sends, return_exceptions=True)
    assert [isinstance(each, SendError) for each in results] == [to == barred for to in people]


async def test_a_callback_settles_a_send_whose_answer_was_lost(rig):
    rig.carrier.statuses = ("queued", "sent", "delivered")
    rig.carrier.script("send", error(20500, 500, taken=True))
    assert (await failure(rig)).fault == Fault.UNKNOWN
    await until(lambda: rig.port.progressed == [(7, each) for each in Progress])


async def test_a_callback_is_tried_again_while_the_database_is_away(rig):
    await rig.send()
    rig.port.available = False
    assert await rig.carrier.report(rig.carrier.sent[0], "failed") == 503
    assert "5xx" in rig.carrier.sent[0].callback.partition("#")[2]


async def test_twilios_region_in_the_environment_does_not_move_api_url(carrier, monkeypatch):
    monkeypatch.setenv("TWILIO_REGION", "ie1")
    async with wired(carrier) as rig:
        client = rig.channel._account._api._version.domain.twilio
        assert client.get_hostname(carrier.url) == carrier.url


async def test_errors_and_logs_hold_no_token_text_or_number(carrier, caplog):
    caplog.set_level(logging.DEBUG)
    wrong = Secrets(twilio_account_sid=ACCOUNT, twilio_auth_token=TOKEN + "b")
    async with wired(carrier, secrets=wrong) as rig:
        refusal = await failure(rig)
    async with wired(carrier) as rig:
        carrier.script("send", Trouble(400, {"code": 21211, "message": f"M305 {MEDIC}"}))
        said = f"{refusal} {await failure(rig)} {caplog.text}"
    assert refusal.fault == Fault.ACCOUNT
    assert not [secret for secret in (TOKEN, "M305", MEDIC[1:], ACCOUNT) if secret in said]


async def test_requests_have_the_shapes_in_twilios_openapi(rig):
    spec = json.loads(shared_file("schemas/twilio_messages_calls.json").read_text())
    messages, calls = (
        spec["paths"][f"/2010-04-01/Accounts/{{AccountSid}}/{name}.json"]
        for name in ("Messages", "Calls")
    )
    await rig.send()
    await rig.call()
    async with listening(rig.channel):
        await until(lambda: rig.port.healthy)

    def form_of(path):
        return path["post"]["requestBody"]["content"]["application/x-www-form-urlencoded"]["schema"]

    query = {"properties": {each["name"]: each["schema"] for each in messages["get"]["parameters"]}}
    for operation, schema in (
        ("send", form_of(messages)),
        ("call", form_of(calls)),
        ("list", query),
    ):
        sent = {k: int(v) if v.isdigit() else v for k, v in rig.carrier.asked(operation)[0].items()}
        strict = schema | {"additionalProperties": False, "components": spec["components"]}
        jsonschema_rs.Draft4Validator(strict, validate_formats=True).validate(sent)
