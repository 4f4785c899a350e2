from datetime import timedelta

import pytest

from gateway.addresses import Medium
from gateway.channels.base import Fault, Progress, SendError
from gateway.inbound import ChannelChanged, Undelivered
from gateway.outbound import Urgency
from gateway.store import tables
from tests.service.toy import MEDIC, NURSE, Toy, letter

CHAT, CALL = "telegram:7001", "voice:+15595550111"


async def states(sim):
    return [send.state for send in await sim.rows(tables.sends)]


async def fail_late(sim, fault):
    """As a carrier does that took the last text."""
    await sim.port(Medium.SMS).failed(sim.sent[-1].id, SendError(fault, "30000"))
    await sim.settle()


@pytest.mark.parametrize("fault", [Fault.BUSY, Fault.UNKNOWN, Fault.LINK_DOWN, Fault.ACCOUNT])
async def test_a_passing_fault_is_outwaited_with_growing_pauses(sim, fault):
    sim.fail(NURSE, fault)
    await sim.post(letter("hello"))
    await sim.advance(120)
    assert 5 < len(await states(sim)) < 30
    sim.fail(NURSE, None)
    await sim.advance(15)
    assert sim.texts() == ["hello"]


async def test_a_red_does_not_sit_out_the_long_pause_of_a_routine_letter(sim):
    sim.fail(NURSE, Fault.UNKNOWN)
    await sim.post(letter("count", urgency=Urgency.ROUTINE))
    await sim.advance(16)
    sim.fail(NURSE, None)
    await sim.post(letter("red", urgency=Urgency.RED))
    await sim.advance(4)
    assert sim.texts() == ["red\ncount"]


@pytest.mark.parametrize("fault", [Fault.BUSY, Fault.UNKNOWN, Fault.ACCOUNT, Fault.UNREACHABLE])
async def test_one_failing_recipient_holds_up_no_other(sim, fault):
    sim.fail(NURSE, fault)
    await sim.post(letter("red", urgency=Urgency.RED))
    for count in range(1, 12):
        await sim.advance(2)
        await sim.post(letter("hello", MEDIC))
        await sim.advance(1)
        assert sim.texts() == ["hello"] * count


@pytest.mark.parametrize("fault", [Fault.OPTED_OUT, Fault.BAD_ADDRESS, Fault.BAD_TEXT])
async def test_a_permanent_fault_takes_the_next_route_and_tells_the_rules(stored, fault):
    stored.fail(NURSE, fault)
    await stored.post(letter("call-in", then=[CHAT], incident=1, number=12))
    assert stored.texts(CHAT) == ["call-in"]
    told = Undelivered(address=NURSE, person=NURSE, reason=fault, notices=((1, 12),))
    assert stored.rules.heard == [told]


async def test_the_letters_of_a_refused_bundle_are_tried_singly(sim):
    await sim.post(letter("a"), letter("b"))
    await fail_late(sim, Fault.BAD_TEXT)
    await sim.drain()
    assert sim.texts() == ["a\nb", "a", "b"]
    assert not sim.rules.heard


async def test_unreachable_changes_route_at_once(sim):
    await sim.post(letter("hello", then=[CHAT]))
    await fail_late(sim, Fault.UNREACHABLE)
    assert sim.texts(CHAT) == ["hello"]


async def test_unreachable_with_no_other_route_is_retried_sparingly_then_given_up(sim):
    sim.fail(NURSE, Fault.UNREACHABLE)
    await sim.post(letter("hello"))
    await sim.drain()
    times = [send.at for send in await sim.rows(tables.sends)]
    assert [(at - times[0]).total_seconds() for at in times] == [0, 30, 150, 750]
    assert [signal.reason for signal in sim.rules.heard] == ["unreachable"]


async def test_a_late_failure_requeues_once_however_often_it_is_told(stored):
    await stored.post(letter("hello"))
    await fail_late(stored, Fault.BUSY)
    await fail_late(stored, Fault.BUSY)
    await stored.drain()
    assert stored.texts() == ["hello", "hello"]


@pytest.mark.parametrize("later", [{"withdrawn": ["dest"]}, {"letter": "to SAMC"}])
async def test_a_late_failure_never_revives_what_is_out_of_date(stored, later):
    await stored.post(letter("to RMC", topic="dest"))
    first = stored.sent[0].id
    newer = [letter(later["letter"], topic="dest")] if "letter" in later else []
    await stored.post(*newer, withdrawn=later.get("withdrawn", []))
    await stored.drain()
    await stored.port(Medium.SMS).failed(first, SendError(Fault.BUSY, "30036"))
    await stored.drain()
    assert stored.texts().count("to RMC") == 1


async def test_a_sends_state_only_moves_forward(stored):
    await stored.post(letter("hello"))
    port = stored.port(Medium.SMS)
    for progress in (Progress.DELIVERED, Progress.SENT, Progress.ACCEPTED):
        await port.progress(1, progress)
    await fail_late(stored, Fault.UNREACHABLE)
    await port.progress(10**30, Progress.SENT)
    await stored.drain()
    assert await states(stored) == ["delivered"]


async def test_a_channel_cannot_speak_for_anothers_send(sim):
    await sim.post(letter("hello"))
    await sim.port(Medium.TELEGRAM).failed(1, SendError(Fault.OPTED_OUT, "blocked"))
    assert await states(sim) == ["accepted"]


async def test_a_receipt_settles_a_send_whose_outcome_was_unknown(stored):
    stored.fail(NURSE, Fault.UNKNOWN)
    await stored.post(letter("hello"))
    await stored.port(Medium.SMS).progress(1, Progress.DELIVERED)
    await stored.advance(60)
    assert await states(stored) == ["delivered"]


async def test_while_a_channel_is_down_letters_take_another_route_or_wait_for_it(sim):
    for address in (NURSE, MEDIC):
        sim.fail(address, Fault.LINK_DOWN)
    await sim.post(letter("moves", then=[CHAT]), letter("waits", MEDIC))
    assert [(each.to, each.text) for each in sim.sent] == [(CHAT, "moves")]
    await sim.advance(300)
    await sim.restart()
    sim.fail(MEDIC, None)
    await sim.advance(5)
    assert sim.texts() == ["moves", "waits"]


async def test_with_every_route_down_a_letter_takes_the_first_to_return(sim):
    for address in (NURSE, CHAT):
        sim.fail(address, Fault.LINK_DOWN)
    await sim.post(letter("hello", then=[CHAT]))
    await sim.advance(60)
    sim.fail(NURSE, None)
    await sim.advance(30)
    assert [(each.to, each.text) for each in sim.sent] == [(NURSE, "hello")]


async def test_a_call_is_never_retried(sim):
    sim.fail(CALL, Fault.UNKNOWN)
    await sim.post(letter("ring", CALL))
    await sim.advance(60)
    assert await states(sim) == ["failed"]
    assert [signal.reason for signal in sim.rules.heard] == ["unknown"]


async def test_a_call_that_waited_for_minutes_is_not_made(sim):
    await sim.post(letter("first", CALL), letter("stale", CALL))
    sim.clock.advance(timedelta(minutes=4).total_seconds())
    await sim.drain()
    assert sim.texts() == ["first"]


async def test_a_bundle_stops_short_of_a_letter_that_cannot_be_put_into_words():
    async with Toy(strict=False) as sim:
        await sim.post(letter("a"), letter("b"), letter("unspeakable"), letter("c"))
        await sim.drain()
    assert sim.texts() == ["a\nb", "c"]


@pytest.mark.filterwarnings("ignore:Pydantic serializer warnings")
@pytest.mark.parametrize("bad", [letter("unspeakable"), letter("a", ask_contact="?")])
async def test_a_letter_that_cannot_be_put_into_words_blocks_no_other(bad):
    async with Toy(strict=False) as sim:
        await sim.post(bad, letter("after"))
        await sim.drain()
    assert sim.texts() == ["after"]
    assert [signal.reason for signal in sim.rules.heard] == ["bad_text"]


async def test_only_a_lasting_change_of_health_is_announced_and_only_once(stored):
    def changes():
        return [each.problem for each in stored.rules.heard if isinstance(each, ChannelChanged)]

    for problem, lasting in [("blip", 29), (None, 60), ("no TNC", 31)]:
        stored.port(Medium.APRS).health(problem)
        await stored.advance(lasting)
    await stored.restart()
    await stored.advance(60)
    assert changes() == ["no TNC"]
    stored.port(Medium.APRS).health(None)
    await stored.advance(31)
    assert changes() == ["no TNC", None]


async def test_an_account_fault_told_by_receipt_lasts_until_a_text_gets_through(sim):
    await sim.post(letter("hello"))
    await fail_late(sim, Fault.ACCOUNT)
    await sim.drain()
    assert sim.gateway.health.problem("sms") == "30000"
    await sim.port(Medium.SMS).progress(sim.sent[-1].id, Progress.DELIVERED)
    assert sim.gateway.health.problem("sms") is None
