import contextlib

import aiohttp
import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from gateway.channels import kannel
from gateway.channels.base import Fault, Outbound, Progress
from gateway.channels.kannel import channel as kannel_channel
from gateway.site.secrets import Secrets
from tests.channels.contract import REPORT, ChannelContract
from tests.channels.kannel.boxes import PASSWORD, SECRET, kannel_boxes
from tests.channels.kannel.smsc import BINARY, GSM, NUMBER, PHONE, UCS_2
from tests.channels.links.support import (
    fault_of,
    faults,
    loopback_only,
    running,
    site_settings,
)
from tests.channels.port import RecordingPort
from tests.waiting import until

SECRETS = Secrets(kannel_password=PASSWORD, kannel_secret=SECRET)
SETTINGS = site_settings(kannel={"number": NUMBER})


class Line:
    person = f"sms:{PHONE}"

    def __init__(self, boxes, settings=SETTINGS, secrets=SECRETS):
        self.boxes, self.smsc, self.port = boxes, boxes.smsc, RecordingPort()
        (self.channel,) = kannel.channels(settings, secrets, lambda name: self.port)
        self.requests, self.answers = [], []

    @contextlib.asynccontextmanager
    async def serving(self):
        @web.middleware
        async def record(request, handler):
            self.requests.append((request.url, request.content_type, await request.read()))
            response = await handler(request)
            self.answers.append(response.status)
            return response

        app = web.Application(middlewares=[record])
        app.add_routes(self.channel.routes())
        async with TestServer(app, port=8080), running(self.channel):
            await until(lambda: self.port.problems)
            yield self

    async def text(self, body):
        self.smsc.deliver(body.encode())

    async def repeat(self, handle):
        """Kannel repeats a refused text by itself. This is for one whose 200 it missed."""
        if self.answers:
            url, _, body = self.requests[0]
            async with aiohttp.request("POST", url, data=body) as response:
                assert response.status == 200

    def confirmed(self, handle):
        return 200 in self.answers

    def heard(self):
        return self.smsc.texts()

    async def cut(self):
        self.boxes.stop()

    def send(self, text="M305 to RMC", to=person):
        return self.channel.send(Outbound(id=7, to=to, text=text))


@pytest.fixture
def changes():
    return {}


@pytest.fixture
async def boxes(tmp_path, changes, monkeypatch):
    monkeypatch.setattr(kannel_channel, "POLL_SECONDS", 0.05)
    with loopback_only():
        async with kannel_boxes(tmp_path, changes) as boxes:
            yield boxes


@pytest.fixture
async def link(boxes):
    async with Line(boxes).serving() as line:
        await until(lambda: line.port.healthy)
        yield line


class TestKannel(ChannelContract):
    pass


GET_URL = {"post-url": "get-url", "&udh=%u": "&udh=%u&charset=%C&text=%b"}
RECODED = {"sendsms-port = 13013": "sendsms-port = 13013\nmo-recode = true"}


@pytest.mark.parametrize("changes", [{}, GET_URL, RECODED], ids=["post", "get", "recoded"])
async def test_texts_arrive_whole_in_any_alphabet_and_length(link):
    lines, foreign = "RED 1  a+b 50%\nRED 2 c&d=e", "RED 3 niño Иван 😀"
    long = "RED 4 " + "грудь " * 10 + "😀 end"
    encoded = long.encode("utf-16-be")
    link.smsc.deliver(lines.encode())
    link.smsc.deliver(b"RED 5 ni\x7do")
    link.smsc.deliver(foreign.encode("utf-16-be"), coding=UCS_2)
    link.smsc.deliver(encoded[134:], coding=UCS_2, part=(2, 2))  # cut inside the emoji
    link.smsc.deliver(encoded[:134], coding=UCS_2, part=(1, 2))
    link.smsc.deliver(b"\x01\x06\xff\xfe", coding=BINARY)
    await until(lambda: len(link.port.bodies) == 5)
    assert set(link.port.bodies) == {lines, foreign, long, "RED 5 niño", ""}
    assert [text.body for text in link.port.signals if text.attachment] == [""]
    assert link.smsc.segments == []


@pytest.mark.parametrize("changes", [{"mo-timeout = 30": "mo-timeout = 1"}], ids=["soon"])
async def test_a_part_whose_fellow_never_came_shows_where_it_was_cut(link):
    link.smsc.deliver(b"RED 1 M45; RED 08", part=(1, 2))
    assert await until(lambda: link.port.bodies, 10) == ["RED 1 M45; RED (garbled)"]


async def test_senders_are_e164_however_the_network_writes_them(link):
    senders = {
        "5595550101": PHONE,
        "15595550101": PHONE,
        "+447700900123": "+447700900123",
        "447700900123": "+447700900123",
        "Carrier": "Carrier",
    }
    for written in senders:
        link.smsc.deliver(written.encode(), sender=written)
    await until(lambda: len(link.port.signals) == len(senders))
    assert {text.body: text.sender.removeprefix("sms:") for text in link.port.signals} == senders


async def test_a_text_waits_in_kannel_while_the_gateway_is_down(boxes):
    await until(lambda: boxes.smsc.connections)
    boxes.smsc.deliver(REPORT.encode())
    await until(lambda: "Couldn't fetch" in boxes.log("smsbox"))
    async with Line(boxes).serving() as line:
        assert await until(lambda: line.port.bodies) == [REPORT]


async def test_long_and_ucs_2_texts_go_out_whole(link):
    longest = link.channel.limits.max_length
    texts = ["RED 1 +50% a&b\nRED 2", "RED 3 Иван", ("0853 " * 300)[:longest], "ж" * longest]
    for count, text in enumerate(texts, 1):
        await link.send(text)
        await until(lambda count=count: len(link.heard()) == count)
    assert link.heard() == texts
    assert len(link.smsc.segments) == sum(map(link.channel.limits.cost, texts))
    assert [segment.coding for segment in link.smsc.segments[:2]] == [GSM, UCS_2]
    assert await fault_of(link.send("ж" * (20 * 67 + 1))) == Fault.BAD_TEXT
    assert await fault_of(link.send(to="sms:Carrier")) == Fault.BAD_ADDRESS


async def test_delivery_reports_follow_a_text(link):
    assert await link.send() == Progress.ACCEPTED
    await until(lambda: len(link.port.progressed) == 2)
    assert set(link.port.progressed) == {(7, Progress.SENT), (7, Progress.DELIVERED)}
    link.smsc.outcome = "UNDELIV"
    await link.send()
    await until(lambda: link.port.failures)
    link.smsc.refusal = 0x0B  # invalid destination
    await link.send()
    await until(lambda: faults(link.port) == [(7, Fault.UNREACHABLE)] * 2)


async def test_nothing_is_left_in_kannel_while_its_own_link_is_down(link):
    link.smsc.stop()
    assert "no link to the phone network" in await until(lambda: link.port.problem)
    assert await fault_of(link.send("stale")) == Fault.LINK_DOWN
    assert await kannel.check(SETTINGS, SECRETS) == [link.port.problem]
    await link.smsc.serve()
    await until(lambda: link.port.healthy)
    await link.send("fresh")
    assert await until(link.heard) == ["fresh"]


async def test_check_and_sends_name_what_is_set_wrong(link):
    assert await kannel.check(SETTINGS, SECRETS) == []
    wrong = Secrets(kannel_password="another", kannel_secret=SECRET)
    sendsms, status = await kannel.check(SETTINGS, wrong)
    assert ("sendsms-user" in sendsms, "status-password" in status) == (True, True)
    for settings, secrets in ((SETTINGS, wrong), (site_settings(kannel={}), SECRETS)):
        line = Line(link.boxes, settings, secrets)
        assert await fault_of(line.send()) == Fault.ACCOUNT
        await line.channel.close()
    assert link.smsc.segments == []
    await link.cut()
    assert await fault_of(link.send()) == Fault.LINK_DOWN
    smsbox, bearerbox = await kannel.check(SETTINGS, SECRETS)
    assert ("smsbox" in smsbox, "bearerbox" in bearerbox) == (True, True)
