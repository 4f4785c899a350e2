import logging
import traceback

import pytest

from gateway.channels import telegram
from gateway.channels.base import Fault, Progress, SendError
from gateway.inbound import GroupMoved
from gateway.outbound import Button
from tests.channels.loopback import DROP, HANG, Trouble
from tests.channels.port import listening
from tests.channels.telegram.carrier import TOKEN, error
from tests.channels.telegram.rig import GROUP, MEDIC, wired
from tests.waiting import until


@pytest.fixture
async def rig(carrier):
    async with wired(carrier) as made:
        yield made


async def failure(rig, **fields):
    with pytest.raises(SendError) as raised:
        await rig.send(**fields)
    return raised.value


async def test_a_text_goes_as_it_is_with_no_markup_and_no_preview(rig):
    assert await rig.send("<b>*RED* 0853_ 骨折 🚑\0\ud83d") == Progress.SENT
    (form,) = rig.carrier.asked("sendMessage")
    assert form == {
        "chat_id": str(MEDIC),
        "text": "<b>*RED* 0853_ 骨折 🚑\ufffd",
        "link_preview_options": '{"is_disabled": true}',
    }


async def test_a_button_types_its_text_and_one_over_64_bytes_is_left_out(rig):
    too_long = Button("Far", "é" * 33)
    await rig.send(buttons=[[Button("Accept", "OK 12"), too_long], [too_long]])
    rows = rig.carrier.sent[0].markup["inline_keyboard"]
    assert rows == [[{"text": "Accept", "callback_data": "OK 12"}]]


async def test_a_keyboard_stays_within_telegrams_size(rig):
    await rig.send(buttons=[[Button("Accept", "OK 12")] * 9] * 20)
    assert [len(row) for row in rig.carrier.sent[0].markup["inline_keyboard"]] == [8] * 12 + [4]


async def test_a_contact_is_asked_for_in_private_only(rig):
    await rig.send(contact_button="Share")
    await rig.send(contact_button="Share", to=GROUP)
    private, group = rig.carrier.sent
    assert private.markup["keyboard"] == [[{"text": "Share", "request_contact": True}]]
    assert group.markup is None


@pytest.mark.parametrize(
    ("trouble", "fault"),
    [
        (error(403, "Forbidden: bot was blocked by the user"), Fault.OPTED_OUT),
        (error(403, "Forbidden: bot was kicked from the group chat"), Fault.OPTED_OUT),
        (error(403, "Forbidden: user is deactivated"), Fault.BAD_ADDRESS),
        (error(403, "Forbidden: bot can't initiate conversation with a user"), Fault.UNREACHABLE),
        (error(400, "Bad Request: chat not found"), Fault.BAD_ADDRESS),
        (error(400, "Bad Request: not enough rights to send text messages"), Fault.UNREACHABLE),
        (error(400, "Bad Request: message is too long"), Fault.BAD_TEXT),
        (error(401, "Unauthorized"), Fault.ACCOUNT),
        (error(429, "Too Many Requests"), Fault.BUSY),
        (error(500, "Internal Server Error"), Fault.UNKNOWN),
        (Trouble(200, "<html>"), Fault.UNKNOWN),
        (DROP, Fault.UNKNOWN),
        (HANG, Fault.UNKNOWN),
    ],
)
async def test_a_failed_send_is_named_and_not_repeated(carrier, trouble, fault):
    async with wired(carrier, timeout_seconds=0.6 if trouble is HANG else 10) as rig:
        carrier.script("sendMessage", trouble)
        assert (await failure(rig)).fault == fault
    assert len(carrier.asked("sendMessage")) == 1


async def test_a_refused_connection_means_that_nothing_left(rig):
    await rig.carrier.cut()
    assert (await failure(rig)).fault == Fault.LINK_DOWN


async def test_an_anonymous_admin_cannot_be_written_to(rig):
    assert (await failure(rig, to=f"anonymous{GROUP}")).fault == Fault.BAD_ADDRESS


async def test_a_flood_wait_says_how_long(rig):
    rig.carrier.script("sendMessage", error(429, "Too Many Requests", retry_after=17))
    refusal = await failure(rig)
    assert (refusal.fault, refusal.retry_after) == (Fault.BUSY, 17)


def test_the_limits_keep_within_telegrams():
    limits = telegram.limits()
    assert limits.rate.burst + limits.rate.per_second <= 30
    assert limits.group_rate.burst + 60 * limits.group_rate.per_second <= 20


@pytest.mark.parametrize("available", [True, False])
async def test_a_moved_group_is_recorded_and_gets_the_text(rig, available):
    rig.port.available = available
    rig.carrier.moved[-5] = GROUP
    await rig.send(to=-5)
    assert rig.carrier.heard(GROUP) == ["M305 to RMC"]
    assert rig.port.signals == [GroupMoved(old="telegram:-5", new=f"telegram:{GROUP}")] * available


async def test_the_token_is_in_no_log_or_error(carrier, caplog, capsys):
    caplog.set_level(logging.DEBUG)
    echo = Trouble(502, f"cannot reach /bot{TOKEN}/")
    carrier.script("sendMessage", None, echo)
    carrier.script("getUpdates", echo, echo)
    async with wired(carrier) as rig, listening(rig.channel):
        await rig.send()
        trace = traceback.format_exception(await failure(rig))
        await until(lambda: rig.port.problem)
    assert TOKEN not in f"{trace} {rig.port.problems} {caplog.text} {capsys.readouterr()}"
