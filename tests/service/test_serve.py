"""The installed command, end to end."""

import asyncio
import json
import socket

import pytest

from gateway.cli.config import site_in_use
from tests.channels.twilio.carrier import TOKEN, Twilio
from tests.service.process import API_TOKEN, MEDIC, NURSE, Process
from tests.waiting import until


@pytest.fixture
async def twilio():
    async with Twilio() as carrier:
        yield carrier


async def called_in(twilio, tag):
    await until(lambda: any(tag in text for text in twilio.heard(NURSE)))


async def test_it_serves_logs_nothing_private_and_stops_on_sigterm(tmp_path, twilio):
    with Process(tmp_path, twilio) as gateway:
        await gateway.ready()
        assert await gateway.text(MEDIC, "RED 0853 M45 chest, M305") == 200
        await called_in(twilio, "0853")
        gateway.process.terminate()
        assert await gateway.exit_code() == 0
    log = gateway.log.read_text()
    assert [json.loads(line)["event"] for line in log.splitlines()] == ["ready", "stopped"]
    assert not any(private in log for private in (TOKEN, API_TOKEN, "chest", MEDIC))


async def test_a_port_in_use_is_one_message_without_a_traceback(tmp_path, twilio):
    gateway = Process(tmp_path, twilio)
    with socket.create_server(("127.0.0.1", gateway.port)), gateway:
        assert await gateway.exit_code() == 1
    [message] = gateway.log.read_text().splitlines()
    assert f"127.0.0.1:{gateway.port}" in message
    assert "[http]" in message


async def test_a_bad_roster_stops_a_first_start_but_not_a_restart(tmp_path, twilio):
    gateway, roster = Process(tmp_path, twilio), tmp_path / "roster.csv"
    good = roster.read_text()
    bad = good.replace("field", "juggler")

    async def is_stale():
        return (await gateway.get("/healthz"))[1]["roster"] == "stale"

    roster.write_text(bad)
    with gateway:
        assert await gateway.exit_code() == 1
    assert "row 2" in gateway.log.read_text() and not list(tmp_path.glob("*.db"))
    roster.write_text(good)
    with gateway:
        await gateway.ready()
        await gateway.text(MEDIC, "RED 0853 M45 chest, M305")
        await called_in(twilio, "0853")
    roster.write_text(bad)
    with gateway:
        await gateway.ready()
        await until(is_stale)
        await gateway.text(MEDIC, "RED 0854 F30 head, M305")
        await called_in(twilio, "0854")
    roster.unlink()
    site, _ = await asyncio.to_thread(site_in_use, gateway.config)
    assert len(site.roster) == len(good.splitlines()) - 1


async def test_two_gateways_outlast_a_database_restart_and_the_death_of_either(
    tmp_path, twilio, postgres_url, postgres_server
):
    tags = []

    async def report_through(gateway):
        tags.append(f"085{len(tags)}")
        assert await gateway.text(MEDIC, f"RED {tags[-1]} M45 chest, M30{len(tags)}") == 200
        await called_in(twilio, tags[-1])

    first, second = (Process(tmp_path, twilio, postgres_url) for _ in range(2))
    with first, second:
        for gateway in (first, second):
            await gateway.ready()
            await report_through(gateway)

        postgres_server.stop()
        try:
            assert await first.text(MEDIC, "STATUS") == 503
            assert (await second.get("/healthz"))[0] == 503
        finally:
            postgres_server.start()
        for gateway in (first, second):
            await gateway.ready()
            await report_through(gateway)

        first.kill()
        await report_through(second)
        first.start()
        await first.ready()
        second.kill()
        await report_through(first)
        assert await first.tags() == tags
