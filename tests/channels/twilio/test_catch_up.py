import time
from datetime import UTC, datetime, timedelta

import pytest

from gateway.channels.twilio import catch_up
from gateway.inbound import ConsentChanged
from tests.channels.loopback import HANG
from tests.channels.port import RecordingPort, listening
from tests.channels.twilio.carrier import NUMBER, Twilio, error
from tests.channels.twilio.rig import MEDIC, wired
from tests.waiting import until

HOUR, DAY = 3600, 86400


@pytest.fixture
def clock(monkeypatch):
    class Clock:
        now = int(time.time())

    monkeypatch.setattr(catch_up, "now", lambda: datetime.fromtimestamp(Clock.now, UTC))
    monkeypatch.setattr("gateway.channels.cloud.FIRST_PAUSE", 0.01)
    return Clock


async def run_gateway(carrier, port, **keys):
    """Start, catch up twice, and stop."""
    port.problems.clear()
    async with wired(carrier, port, **keys) as rig, listening(rig.channel):
        await until(lambda: port.problems.count(None) > 2)


@pytest.fixture
async def port(carrier, clock):
    """Of a gateway that has run before."""
    made = RecordingPort()
    await run_gateway(carrier, made)
    return made


@pytest.mark.parametrize("filters", [True, False])
async def test_what_came_while_down_is_stored_oldest_first_and_once(carrier, port, clock, filters):
    carrier.filters = filters
    bodies = [f"RED {tag}" for tag in range(catch_up.PAGE_SIZE * 2 + 1)]
    forms = [carrier.receive(MEDIC, body, at=clock.now + n // 3) for n, body in enumerate(bodies)]
    clock.now += 3 * DAY
    await run_gateway(carrier, port)
    assert port.bodies == bodies
    assert port.offered == [form["MessageSid"] for form in forms]
    assert port.signals[0].sent_at == datetime.fromtimestamp(clock.now, UTC) - timedelta(days=3)


async def test_a_new_database_takes_its_first_second_but_no_earlier_history(carrier, clock):
    carrier.receive(MEDIC, "MCI last year's", at=clock.now - 1)
    carrier.receive(MEDIC, "RED 0853", at=clock.now)
    port = RecordingPort()
    for _ in range(3):
        await run_gateway(carrier, port)
        clock.now += 40 * 60
    assert port.bodies == ["RED 0853"]


async def test_the_first_start_counts_even_if_twilio_was_out_of_reach(carrier, clock):
    port = RecordingPort()
    await carrier.cut()
    async with wired(carrier, port) as rig, listening(rig.channel):
        await until(lambda: port.problem)
    await carrier.restore()
    carrier.receive(MEDIC, "RED 0853", at=clock.now + 1)
    clock.now += DAY
    await run_gateway(carrier, port)
    assert port.bodies == ["RED 0853"]


async def test_a_text_that_is_listed_late_is_still_caught(carrier, port, clock):
    clock.now += DAY
    await run_gateway(carrier, port)
    carrier.receive(MEDIC, "RED 0853", at=clock.now - HOUR // 2)
    await run_gateway(carrier, port)
    assert port.bodies == ["RED 0853"]


async def test_a_fast_clock_that_is_set_right_does_not_stop_catch_up(carrier, port, clock):
    clock.now -= DAY
    await run_gateway(carrier, port)
    carrier.receive(MEDIC, "RED 0853", at=clock.now)
    await run_gateway(carrier, port)
    assert port.bodies == ["RED 0853"]


async def test_a_clock_that_runs_fast_for_a_while_loses_nothing(carrier, port, clock):
    true_time, clock.now = clock.now, clock.now + DAY
    await run_gateway(carrier, port)
    carrier.receive(MEDIC, "RED 0853", at=true_time)
    await run_gateway(carrier, port)
    assert port.bodies == ["RED 0853"]


async def test_old_pages_are_not_read(carrier, port, clock):
    for _ in range(catch_up.PAGE_SIZE + 1):
        carrier.receive(MEDIC, "old", at=clock.now - 1)
    await run_gateway(carrier, port)
    assert not [query for query in carrier.asked("list") if "PageToken" in query]


async def test_only_whole_texts_to_our_number_are_taken(carrier, port):
    carrier.filters = False
    carrier.receive(MEDIC, "to another program", to="+15595550177")
    carrier.receive(MEDIC, "help")
    for change in ({"direction": "outbound-api"}, {"status": "receiving"}):
        carrier.receive(MEDIC, "not yet")
        carrier.listed[-1] |= change
    await run_gateway(carrier, port)
    assert not port.stored
    carrier.listed[-1] |= {"status": "received", "body": "whole"}
    await run_gateway(carrier, port)
    assert port.bodies == ["whole"]


async def test_an_odd_record_is_taken_and_blocks_nothing(carrier, port):
    odd = [
        {"body": None, "num_media": "1"},
        {"date_sent": None, "status": "failed"},
        {"from": None},
    ]
    for change in [*odd, {}]:
        carrier.receive(MEDIC, "RED 0853")
        carrier.listed[-1] |= change
    await run_gateway(carrier, port)
    assert port.bodies == ["", "RED 0853", "RED 0853"]
    assert port.signals[0].attachment


async def test_texts_to_several_numbers_are_put_in_one_order(clock):
    numbers, port = (NUMBER, "+15595550102"), RecordingPort()
    async with Twilio(numbers) as carrier:
        for n in range(4):
            carrier.receive(MEDIC, str(n), to=numbers[n % 2], at=clock.now + n)
        await run_gateway(carrier, port, more_numbers=numbers[1:])
    assert port.bodies == ["0", "1", "2", "3"]


async def test_a_missed_stop_does_not_undo_a_later_start(carrier, port):
    carrier.receive(MEDIC, "STOP")
    async with wired(carrier, port):
        await carrier.text(MEDIC, "START")
    await run_gateway(carrier, port)
    assert port.signals == [ConsentChanged(address=f"sms:{MEDIC}", reachable=True)]


@pytest.mark.parametrize("trouble", [error(20503, 503), HANG])
async def test_a_failed_page_loses_nothing_and_keeps_the_order(carrier, port, clock, trouble):
    bodies = [str(n) for n in range(catch_up.PAGE_SIZE + 1)]
    for body in bodies:
        carrier.receive(MEDIC, body, at=clock.now)
    clock.now += DAY
    carrier.script("list", None, trouble)
    await run_gateway(carrier, port, timeout_seconds=0.6)
    assert port.bodies == bodies


async def test_the_watermark_waits_for_the_texts_to_be_stored(carrier, port, clock):
    carrier.receive(MEDIC, "RED 0853", at=clock.now)
    clock.now += DAY
    with port.slow_commit():
        async with wired(carrier, port) as rig, listening(rig.channel):
            await until(lambda: port.offered)
    await run_gateway(carrier, port)
    assert port.bodies == ["RED 0853"]


async def test_a_blip_is_not_reported_but_a_lasting_fault_is_for_calls_too(rig, clock):
    rig.carrier.script("list", error(20503, 503), None, error(20003, 401), error(20003, 401))
    async with listening(rig.channel):
        await until(lambda: len(rig.port.problems) >= 3)
    before, problem, after = rig.port.problems[:3]
    assert (before, after) == (None, None)
    assert "TWILIO_AUTH_TOKEN" in problem
    assert rig.voice_port.problems == rig.port.problems


async def test_a_missed_text_does_not_wait_for_a_commit_of_each_before_it(carrier, port):
    port.offered.clear()
    sids = [carrier.receive(MEDIC, f"RED {tag}")["MessageSid"] for tag in range(5)]
    with port.slow_commit():
        async with wired(carrier, port) as rig, listening(rig.channel):
            await until(lambda: port.offered == sids)


async def test_a_refused_text_is_fetched_as_soon_as_the_database_is_back(
    carrier, port, monkeypatch
):
    monkeypatch.setattr(catch_up, "LISTING_SECONDS", 0)
    port.problems.clear()
    async with wired(carrier, port, catch_up_seconds=3600) as rig, listening(rig.channel):
        await until(lambda: port.healthy)
        port.available = False
        assert await carrier.text(MEDIC, "RED 0853") == 503
        port.available = True
        assert await until(lambda: port.bodies) == ["RED 0853"]
