"""A real `mci-gateway serve`, in a process of its own, against the stand-in Twilio."""

import asyncio
import os
import socket
import subprocess
import sys

import aiohttp

from tests.channels.loopback import PUBLIC_URL
from tests.channels.twilio.carrier import ENVIRONMENT, NUMBER
from tests.waiting import until

API_TOKEN = "b" * 40
MEDIC, NURSE = "+15595550101", "+15595550111"
ROSTER = f"""name,role,phone,unit,facility
Medic 305,field,{MEDIC},M305,
Nurse,hospital,{NURSE},,RMC
Dispatch,dispatch,+15595550121,,
"""
SITE_FILE = """plan = "ccemsa"
roster = "roster.csv"
facility = [{{id = "RMC"}}]
unit = [{{id = "M305"}}]
http = {{port = {port}, public_url = "{public_url}"}}
twilio = {{number = "{number}", segments_per_second = 100, api_url = "{api_url}"}}
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Process:
    """A context manager that leaves nothing running."""

    def __init__(self, folder, twilio, database_url="", **environment):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.config = folder / f"gateway-{self.port}.toml"
        self.log = self.config.with_suffix(".log")
        self.process = None
        self._twilio = twilio
        secrets = {"MCI_API_TOKEN": API_TOKEN, "MCI_DATABASE_URL": database_url}
        self._environment = os.environ | ENVIRONMENT | secrets | environment
        (folder / "roster.csv").write_text(ROSTER)
        self.config.write_text(
            SITE_FILE.format(
                port=self.port, public_url=PUBLIC_URL, number=NUMBER, api_url=twilio.url
            )
        )

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        command = [sys.executable, "-m", "gateway", "serve", "--config", self.config]
        with self.log.open("a") as log:
            self.process = subprocess.Popen(command, env=self._environment, stdout=log, stderr=log)

    def kill(self):
        self.process.kill()
        self.process.wait()

    async def exit_code(self):
        return await asyncio.to_thread(self.process.wait, 30)

    async def ready(self):
        async def answers():
            assert self.process.poll() is None, self.log.read_text()
            return (await self.get("/healthz"))[0] == 200

        await until(answers, 30)

    async def get(self, path):
        """Status and JSON; status 0 where the gateway cannot be reached."""
        try:
            headers = {"Authorization": f"Bearer {API_TOKEN}"}
            async with aiohttp.request("GET", self.url + path, headers=headers) as answer:
                return answer.status, await answer.json()
        except aiohttp.ClientError:
            return 0, {}

    async def text(self, sender, body):
        self._twilio.gateway_url = self.url
        return await self._twilio.text(sender, body)

    async def tags(self):
        _, incident = await self.get("/api/v1/incidents/1")
        return [patient["tag"] for patient in incident.get("patients", [])]
