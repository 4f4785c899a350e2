from dataclasses import replace
from xml.etree import ElementTree

import pytest

from gateway.channels.base import CallScript, Fault, Progress, SendError
from gateway.inbound import KeyPressed, Text
from tests.channels.twilio.carrier import error
from tests.channels.twilio.rig import NURSE

CALLEE = f"voice:{NURSE}"
SCRIPT = CallScript(
    details="Red 0853, <Hangup/> & chest.",
    prompt="Press 1 to accept.",
    accept="OK 12 13",
    goodbye="Goodbye.",
)


def spoken(twiml, path=".//Say"):
    return [say.text for say in ElementTree.fromstring(twiml).findall(path)]


@pytest.fixture
async def call(rig):
    rig.voice_port.script = SCRIPT
    return await rig.call()


async def test_a_call_says_only_its_greeting_until_a_key_is_pressed(call):
    assert call.to == NURSE
    assert spoken(call.text) == spoken(call.text, "Gather/Say") == ["Press any key."]
    assert ElementTree.fromstring(call.text).find("Gather").get("finishOnKey") == ""  # even #


async def test_a_key_press_is_stored_and_then_the_details_are_spoken_as_text(rig, call):
    _, twiml = await rig.carrier.press(call, "#")
    assert rig.voice_port.signals == [KeyPressed(sender=CALLEE)]
    assert rig.voice_port.progressed == [(8, Progress.DELIVERED)]
    assert spoken(twiml) == [SCRIPT.details, SCRIPT.prompt, SCRIPT.goodbye]
    assert spoken(twiml, "Gather/Say") == [SCRIPT.prompt]


async def test_pressing_1_accepts_what_was_read_out_and_nothing_newer(rig, call):
    _, twiml = await rig.carrier.press(call, "1")
    assert not rig.voice_port.bodies
    rig.voice_port.script = replace(SCRIPT, accept="OK 12 13 14")
    for _ in range(2):  # Twilio may repeat a request
        _, ending = await rig.carrier.press(call, "1", twiml)
    assert rig.voice_port.signals[1:] == [Text(sender=CALLEE, body="OK 12 13")]
    assert spoken(ending) == [SCRIPT.goodbye]


async def test_another_key_says_it_again_and_accepts_nothing(rig, call):
    _, twiml = await rig.carrier.press(call, "5")
    assert await rig.carrier.press(call, "2", twiml) == (200, twiml)
    assert rig.voice_port.signals == [KeyPressed(sender=CALLEE)]


async def test_with_nothing_open_no_choice_is_offered(rig, call):
    rig.voice_port.script = replace(SCRIPT, prompt=None, accept=None)
    _, twiml = await rig.carrier.press(call, "1")
    assert "Gather" not in twiml


async def test_silence_hears_no_details(rig, call):
    _, twiml = await rig.carrier.press(call, "")
    assert (spoken(twiml), rig.voice_port.signals) == ([], [])


async def test_nothing_is_spoken_that_could_not_be_stored(rig, call):
    rig.voice_port.available = False
    status, body = await rig.carrier.press(call, "1")
    assert status == 503
    assert "0853" not in body


@pytest.mark.parametrize("status", ["completed", "busy", "no-answer", "failed", "canceled"])
async def test_a_call_with_no_key_press_reached_nobody(rig, call, status):
    await rig.carrier.end(call, status)
    assert [(ours, e.fault) for ours, e in rig.voice_port.failures] == [(8, Fault.UNREACHABLE)]


async def test_a_key_press_counts_for_its_own_call_alone(rig, call):
    await rig.carrier.press(call, "1")
    await rig.carrier.end(call)
    assert not rig.voice_port.failures
    await rig.carrier.end(await rig.call())
    assert len(rig.voice_port.failures) == 1


async def test_any_greeting_and_any_details_stay_within_twilios_limits(rig):
    call = await rig.call("\0\x1b\f\ud83d" + "&" * 5000)
    rig.voice_port.script = replace(SCRIPT, details="Red 0853. " * 1000)
    _, twiml = await rig.carrier.press(call, "1")
    assert max(map(len, spoken(twiml))) < 4096
    assert " ".join(spoken(twiml)).count("Red 0853.") == 1000


async def test_a_refused_call_is_a_named_fault(rig):
    rig.carrier.script("call", error(21215))
    with pytest.raises(SendError) as raised:
        await rig.call()
    assert raised.value.fault == Fault.ACCOUNT
