import time

import pytest
from aiohttp import web
from aiohttp.test_utils import TestClient, TestServer

from gateway.channels import kannel
from gateway.channels.base import Progress
from gateway.channels.kannel.webhooks import Webhooks
from gateway.errors import SetupError
from gateway.site.secrets import Secrets
from tests.channels.kannel.boxes import SECRET
from tests.channels.links.support import site_settings
from tests.channels.port import RecordingPort

QUERY = {"secret": SECRET, "id": "1", "from": "+15595550101"}


@pytest.fixture
def port():
    return RecordingPort()


@pytest.fixture
def webhooks(port):
    return Webhooks(SECRET, "US", port)


@pytest.fixture
async def client(webhooks):
    app = web.Application()
    app.add_routes(webhooks.routes())
    async with TestClient(TestServer(app)) as client:
        yield client


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"secret": ""}, 403),
        ({"secret": SECRET[:-1]}, 403),
        ({"secret": "ж" * 16}, 403),
        ({"id": ""}, 400),
        ({"from": ""}, 400),
        ({"from": "1\x002"}, 400),
    ],
)
async def test_a_text_needs_the_secret_an_id_and_a_sender(client, port, change, status):
    response = await client.post("/kannel/sms", params=QUERY | change, data="RED 1")
    assert (response.status, port.offered) == (status, [])


async def test_a_get_url_without_the_text_is_refused_so_that_kannel_keeps_it(client, port):
    response = await client.get("/kannel/sms", params=QUERY)
    assert (response.status, port.offered) == (400, [])
    assert "text=%b" in await response.text()


@pytest.mark.parametrize(("age", "believed"), [(60, True), (8 * 3600, False), (-3600, False)])
async def test_a_time_stamp_that_is_out_by_hours_is_not_believed(client, port, age, believed):
    await client.post("/kannel/sms", params=QUERY | {"time": int(time.time()) - age}, data="RED 1")
    assert (port.signals[0].sent_at is not None) == believed


async def test_a_report_counts_only_for_its_own_text_and_only_once_stored(client, webhooks, port):
    path = webhooks.report_path(7).replace("%d", "1")
    assert SECRET not in path
    assert (await client.get(path.replace("ref=7", "ref=8"))).status == 403
    port.available = False
    assert (await client.get(path)).status == 503
    port.available = True
    assert (await client.get(path)).status == 200
    assert port.progressed == [(7, Progress.DELIVERED)]


@pytest.mark.parametrize(
    ("password", "secret", "named"),
    [
        (None, SECRET, "needs KANNEL_PASSWORD"),
        ("pa\nss", SECRET, "KANNEL_PASSWORD has a line break"),
        ("pass", None, "needs KANNEL_SECRET"),
        ("pass", "short", "openssl rand"),
        ("pass", SECRET + "%p", "openssl rand"),
    ],
)
async def test_a_missing_or_unfit_secret_is_named(password, secret, named):
    settings = site_settings(kannel={})
    secrets = Secrets(kannel_password=password, kannel_secret=secret)
    with pytest.raises(SetupError, match=named) as raised:
        kannel.channels(settings, secrets, lambda name: RecordingPort())
    assert await kannel.check(settings, secrets) == [str(raised.value)]
