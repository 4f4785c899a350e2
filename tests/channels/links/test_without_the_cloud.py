"""The installed gateway, from radio audio to a phone and back, on a network with only loopback."""

import asyncio
import contextlib
import os
import re
import sys
from pathlib import Path

import aiohttp
import pytest

from tests.channels.aprs.direwolf import direwolf
from tests.channels.aprs.tnc import Tnc
from tests.channels.contract import REPORT
from tests.channels.kannel.boxes import PASSWORD, SECRET, kannel_boxes
from tests.channels.links.support import is_listening, loopback_only
from tests.channels.loopback import PUBLIC_URL
from tests.channels.telegram import carrier as telegram_carrier
from tests.channels.twilio import carrier as twilio_carrier
from tests.waiting import until

GATEWAY_URL, API_TOKEN = "http://127.0.0.1:8080", "b" * 40
NURSE, DISPATCH = "+15595550111", 7021
ROSTER = f"""name,role,phone,telegram,aprs,unit,facility
Medic 305,field,,,N0CALL-7,M305,
RMC charge nurse,hospital,{NURSE},,,,RMC
Dispatch,dispatch,,{DISPATCH},,,
"""
SITE = """plan = "ccemsa"
roster = "roster.csv"
unit = [{{id = "M305"}}]
facility = [{{id = "RMC", capabilities = ["trauma"]}}]
http = {{public_url = "{public_url}"}}
twilio = {{number = "+15595550100", segments_per_second = 100, api_url = "{twilio}"}}
telegram = {{api_url = "{telegram}"}}
aprs = {{callsign = "N0CALL-10"}}
"""
ENVIRONMENT = {
    **twilio_carrier.ENVIRONMENT,
    **telegram_carrier.ENVIRONMENT,
    "KANNEL_PASSWORD": PASSWORD,
    "KANNEL_SECRET": SECRET,
    "MCI_API_TOKEN": API_TOKEN,
}


class County:
    def __init__(self, folder, twilio, telegram):
        self.folder, self.twilio, self.telegram = folder, twilio, telegram
        twilio.gateway_url = GATEWAY_URL

    @contextlib.asynccontextmanager
    async def gateway(self, more="", roster=ROSTER):
        urls = {"twilio": self.twilio.url, "telegram": self.telegram.url, "public_url": PUBLIC_URL}
        (self.folder / "gateway.toml").write_text(SITE.format(**urls) + more)
        (self.folder / "roster.csv").write_text(roster)
        with (self.folder / "log").open("w") as log:
            process = await asyncio.create_subprocess_exec(
                *(Path(sys.executable).with_name("mci-gateway"), "serve"),
                cwd=self.folder,
                env={"PATH": os.environ["PATH"]} | ENVIRONMENT,
                stdout=log,
                stderr=log,
            )
        try:
            await until(lambda: is_listening(8080) or process.returncode is not None, 30)
            assert process.returncode is None, self.log
            yield
            process.terminate()
            assert await asyncio.wait_for(process.wait(), 10) == 0
            assert not re.search(f"chest|unexpected_error|{SECRET}|{PASSWORD}", self.log)
        finally:
            print(self.log)
            if process.returncode is None:
                process.kill()
                await process.wait()

    @property
    def log(self):
        return (self.folder / "log").read_text()

    async def get(self, path):
        headers = {"Authorization": f"Bearer {API_TOKEN}"}
        async with aiohttp.request("GET", GATEWAY_URL + path, headers=headers) as response:
            assert response.status == 200
            return await response.json()


@pytest.fixture
async def county(tmp_path):
    with loopback_only():
        async with twilio_carrier.Twilio() as twilio, telegram_carrier.Telegram() as telegram:
            yield County(tmp_path, twilio, telegram)


@pytest.fixture
async def tnc(county):
    tnc = Tnc()
    tnc.port = 8001
    await tnc.serve()
    yield tnc
    tnc.stop()


async def hears(texts, pattern):
    return await until(lambda: re.search(pattern, "\n".join(texts())), 20)


CALL_IN = r"RED 0853 M45 chest.*(OK \d+)"


async def test_a_report_goes_from_radio_audio_to_sms_and_the_answer_back(county):
    async with direwolf(county.folder) as air, county.gateway():
        await until(air.has_client)
        await air.play(f"N0CALL-7>APZ001,WIDE1-1::N0CALL-10:{REPORT}{{01")
        call_in = await hears(lambda: county.twilio.heard(NURSE), CALL_IN)
        assert await county.twilio.text(NURSE, call_in[1]) == 200
        await air.carries("N0CALL-10>APZMCI,WIDE1-1::N0CALL-7 :.*M305 to RMC")

        on_air = [packet.partition(" :")[2].partition("{")[0] for packet in await air.transmitted()]
        assert on_air[0] == "ack01"
        assert not re.search(r"(?i)45|\bM\b|male|chest", " ".join(on_air))
        assert max(map(len, on_air)) <= 67


async def test_with_the_internet_cut_radio_works_and_what_is_owed_goes_out_later(county, tnc):
    await county.twilio.cut()
    await county.telegram.cut()
    async with county.gateway():
        await until(lambda: tnc.connections)
        tnc.says(f"{REPORT}{{01")
        await hears(tnc.told, "RED 0853")
        assert (await county.get("/api/v1/incidents/1"))["counts"]["red"] == 1
        await until(lambda: county.log.count("send_failed") >= 2)
        health = (await county.get("/healthz"))["channels"]
        assert (health["aprs"], health["twilio"], health["telegram"]) == ("up", "down", "down")

        await county.twilio.restore()
        await county.telegram.restore()
        await hears(lambda: county.twilio.heard(NURSE), CALL_IN)
        await hears(lambda: county.telegram.heard(DISPATCH), "Medic 305")


async def test_kannel_backs_twilio_up(county, tnc):
    await county.twilio.cut()
    table = 'kannel = {number = "+15595550102", segments_per_second = 100}'
    async with kannel_boxes(county.folder) as kannel, county.gateway(table):
        await until(lambda: tnc.connections)
        tnc.says(f"{REPORT}{{01")
        call_in = await hears(lambda: kannel.smsc.texts(NURSE), CALL_IN)
        kannel.smsc.deliver(call_in[1].encode(), sender=NURSE)
        await hears(tnc.told, "M305 to RMC")
        assert county.twilio.sent == []


async def test_one_report_heard_by_mesh_and_by_aprs_is_one_patient(county, tnc):
    from tests.channels.meshtastic.node import StandInNode  # needs the extra

    node = StandInNode()
    node.kept.append(node.text(REPORT, 1))
    await node.serve()
    table = f'meshtastic = {{host = "127.0.0.1", port = {node.port}}}'
    roster = ROSTER.replace("facility", "facility,mesh").replace("M305,", "M305,,!00b2c3d4")
    with contextlib.ExitStack() as stack:
        stack.callback(node.stop)
        async with county.gateway(table, roster):
            await hears(
                lambda: [each.decoded.payload.decode() for each in node.packets], REPORT[:8]
            )
            await until(lambda: tnc.connections)
            tnc.says(f"{REPORT}{{01")
            await hears(tnc.told, "RED 0853")
            assert (await county.get("/api/v1/incidents/1"))["counts"]["total"] == 1
