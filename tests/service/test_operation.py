"""What an operator relies on, end to end, through one real `serve` with two carriers."""

import json
import sqlite3
import stat
import subprocess
import sys
from contextlib import closing

import aiohttp
from prometheus_client.parser import text_string_to_metric_families

from tests.channels.telegram import carrier as bot
from tests.channels.twilio.carrier import TOKEN, Twilio, error
from tests.service.process import API_TOKEN, MEDIC, NURSE, ROSTER, Process
from tests.waiting import until

DISPATCH, NEWCOMER = 7021, "+15595550102"
BEARER = {"Authorization": f"Bearer {API_TOKEN}"}
WITH_TELEGRAM = ROSTER.replace("facility", "facility,telegram").replace("0121,,", "0121,,,7021")

# The real command, with its waits cut short and a rule that fails, quoting the text.
HURRIED = """
from gateway import cli
from gateway.delivery import health
from gateway.incident.rules import texts
from gateway.service import roster
health.LASTING_SECONDS, roster.LOOK_SECONDS, parse = 0.2, 0.05, texts.parse
texts.parse = lambda body, words: int(body) if "walrus" in body else parse(body, words)
cli.main()
"""


class Hurried(Process):
    def __init__(self, folder, twilio, telegram):
        super().__init__(folder, twilio, **bot.ENVIRONMENT)
        self.roster = folder / "roster.csv"
        self.roster.write_text(WITH_TELEGRAM)
        with self.config.open("a") as config:
            config.write(f'telegram = {{api_url = "{telegram.url}"}}\n')

    def start(self):
        command = [sys.executable, "-c", HURRIED, "serve", "--config", self.config]
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                command, env=self._environment, stdout=log, stderr=log, umask=0
            )

    async def health_becomes(self, part, state):
        async def is_so():
            _, health = await self.get("/healthz")
            return (health | health["channels"])[part] == state

        await until(is_so, 30)

    async def request(self, method, path, **more):
        async with aiohttp.request(method, self.url + path, **more) as answer:
            return answer.status, await answer.text()

    async def metrics(self):
        _, text = await self.request("GET", "/metrics", headers=BEARER)
        samples = (s for family in text_string_to_metric_families(text) for s in family.samples)
        return {(sample.name, *sample.labels.values()): sample.value for sample in samples}


async def test_a_bad_day_is_told_counted_and_logged_without_anything_private(tmp_path):
    async with Twilio() as twilio, bot.Telegram() as telegram:
        with Hurried(tmp_path, twilio, telegram) as gateway:
            await gateway.ready()
            await the_roster_reloads_and_a_bad_edit_keeps_the_last_good_one(gateway, twilio)
            link = await things_go_wrong_around_secrets(gateway, twilio, telegram)
            await dispatch_hears_on_telegram_that_sms_is_down(gateway, twilio, telegram)
            files = sorted(tmp_path.glob("gateway.db*"))
            assert [stat.S_IMODE(file.stat().st_mode) for file in files] == [0o600] * 4
            await the_database_fails(gateway)
            gateway.process.terminate()
            assert await gateway.exit_code() == 0

    log = gateway.log.read_text()
    logged = {json.loads(line)["event"] for line in log.splitlines()}
    assert logged >= {"roster_not_reloaded", "unexpected_error", "library_warning", "send_failed"}
    assert logged >= {"channel_health", "database_unavailable"}
    secrets = (TOKEN, API_TOKEN, bot.TOKEN, link.rpartition("/")[2])
    assert [each for each in (*secrets, "chest", "walrus", MEDIC, NURSE) if each in log] == []


async def the_roster_reloads_and_a_bad_edit_keeps_the_last_good_one(gateway, twilio):
    gateway.roster.write_text(f"{WITH_TELEGRAM}Medic 310,field,{NEWCOMER},M310,\n")
    await until(lambda: "roster_reloaded" in gateway.log.read_text())
    gateway.roster.write_text("name,role,phone\nM45,chest,0853\n")
    await gateway.health_becomes("roster", "stale")
    await gateway.text(NEWCOMER, "RED 0853 M45 chest, M310")
    await until(lambda: any("0853" in text for text in twilio.heard(NURSE)))


async def things_go_wrong_around_secrets(gateway, twilio, telegram):
    await gateway.text(MEDIC, "BOARD")
    (sent,) = await until(lambda: [text for text in twilio.heard(MEDIC) if "/sign-in/" in text])
    link = "/board/sign-in/" + sent.partition("/sign-in/")[2][:32]
    assert (await gateway.request("GET", link))[0] == 200
    assert (await gateway.request("GET", link, headers={"Cookie": API_TOKEN * 300}))[0] == 400
    assert (await gateway.request("POST", "/twilio/sms", data={"Body": "chest"}))[0] == 403
    assert (await gateway.request("GET", "/metrics"))[0] == 401

    telegram.script("sendMessage", bot.error(500, f"/bot{bot.TOKEN}/sendMessage chest"))
    telegram.text(DISPATCH, "STATUS")
    await gateway.text(MEDIC, "RED 0854 walrus bite")
    await until(lambda: any("walrus" in each.text for each in twilio.sent + telegram.sent))
    return link


async def dispatch_hears_on_telegram_that_sms_is_down(gateway, twilio, telegram):
    async def told(words):
        await until(lambda: any(words in text for text in telegram.heard(DISPATCH)), 30)

    twilio.chaos = lambda operation: error(20003, 401)
    await gateway.text(MEDIC, "RED 0855 F30 chest, M305")
    await told("twilio is DOWN")
    await gateway.health_becomes("twilio", "down")
    metrics = await gateway.metrics()
    assert (metrics["mci_channel_up", "twilio"], metrics["mci_channel_up", "telegram"]) == (0, 1)
    assert metrics["mci_outbox_waiting", "sms"] > 0 < metrics["mci_outbox_oldest_seconds", "sms"]
    assert metrics["mci_sends_total", "twilio", "account"] > 0
    assert metrics["mci_received_total", "twilio"] == 4
    assert metrics["mci_logged_total", "unexpected_error", "error"] == 1
    assert metrics[("mci_roster_stale",)] == metrics[("mci_open_incidents",)] == 1


async def the_database_fails(gateway):
    with closing(sqlite3.connect(gateway.config.with_name("gateway.db"))) as database:
        database.execute("ALTER TABLE inbox RENAME TO elsewhere")
    assert await gateway.text(MEDIC, "RED 0856 chest") == 503
    assert (await gateway.metrics())[("mci_database_up",)] == 0
    await until(lambda: "database_unavailable" in gateway.log.read_text())
