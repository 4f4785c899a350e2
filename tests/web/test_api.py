from contextlib import asynccontextmanager

import pytest
from aiohttp import web
from aiohttp.test_utils import TestClient, TestServer

from gateway.addresses import Medium
from gateway.channels.base import Unavailable
from gateway.incident import events
from gateway.site.secrets import Secrets
from gateway.web.app import build_app
from tests.service.toy import Toy

TOKEN = "b" * 40
BEARER = {"Authorization": f"Bearer {TOKEN}"}


async def measure(request):
    return web.json_response(len(await request.read()))


@asynccontextmanager
async def serving(sim, token=TOKEN):
    app = build_app(sim.gateway, Secrets(mci_api_token=token))
    app.router.add_post("/measure", measure)
    async with TestClient(TestServer(app)) as client:
        yield client


@pytest.fixture
async def sim():
    async with Toy() as simulation:
        yield simulation


@pytest.fixture
async def client(sim):
    async with serving(sim) as started:
        yield started


async def happen(sim, *happenings, incident=1):
    def script(world, outcome, record):
        for event in happenings:
            record(event, incident)

    await sim.send(sim.rules.text_running(script))


async def get(client, path):
    return await (await client.get(f"/api/v1{path}", headers=BEARER)).json()


async def tag_a_red(sim):
    await happen(
        sim,
        events.PatientTagged(patient=1, tag="0853"),
        events.PatientTriaged(patient=1, color="red", observed_at=sim.clock.now()),
        events.PatientDescribed(patient=1, sex="M", age_years=45.0, complaint="chest"),
        events.PatientLoaded(patient=1, unit="M305"),
    )


async def test_an_incident_is_shown_with_its_patients(sim, client):
    await tag_a_red(sim)
    assert await get(client, "/incidents/1") == {
        "id": 1, "name": "Incident 1", "status": "open", "drill": False, "level": None,
        "estimate": None,
        "counts": {"red": 1, "yellow": 0, "green": 0, "black": 0, "untriaged": 0, "total": 1},
        "patients": [{"tag": "0853", "color": "red", "sex": "M", "age_years": 45,
                      "complaint": "chest", "unit": "M305", "destination": None,
                      "status": "loaded", "conflict": False}],
    }  # fmt: skip


async def test_the_list_is_newest_first_without_patients_and_has_the_archived(sim, client):
    await tag_a_red(sim)
    before = await get(client, "/incidents/1")
    await happen(sim, events.IncidentArchived())
    await happen(sim, events.IncidentOpened(drill=True, join_code="5678"), incident=2)
    listed = (await get(client, "/incidents"))["incidents"]
    assert [(each["id"], each["counts"]["red"]) for each in listed] == [(2, 0), (1, 1)]
    assert "patients" not in listed[0]
    assert await get(client, "/incidents/1") == before


async def test_an_unknown_incident_gets_the_valid_ones(sim, client):
    await tag_a_red(sim)
    for given in ("2", "0", "-1", "one", "²", "9" * 5000):
        for path in (given, f"{given}/exports/cap.xml"):
            answer = await client.get(f"/api/v1/incidents/{path}", headers=BEARER)
            assert answer.status == 404, path
            assert "The only ID is 1" in (await answer.json())["error"]


async def test_the_api_needs_its_token(client):
    for path in ("incidents", "incidents/1", "incidents/1/exports/cap.xml", "events"):
        for header in ("", "Bearer", "Bearer wrong", "Bearer é", f"Basic {TOKEN}"):
            answer = await client.get(f"/api/v1/{path}", headers={"Authorization": header})
            assert answer.status == 401, (path, header)


async def test_with_no_token_set_the_api_is_closed(sim):
    async with serving(sim, token=None) as client:
        for header in ("Bearer ", "Bearer None"):
            answer = await client.get("/api/v1/incidents", headers={"Authorization": header})
            assert answer.status == 401


@pytest.mark.parametrize("chunked", [None, True])
async def test_a_request_past_the_limit_gets_a_refusal_that_names_it(client, chunked):
    at_limit = await client.post("/measure", data=b"x" * 256 * 1024, chunked=chunked)
    assert await at_limit.json() == 256 * 1024
    past = await client.post("/measure", data=b"x" * (256 * 1024 + 1), chunked=chunked)
    assert past.status == 413
    assert "256 KiB" in await past.text()


async def test_health_names_a_channel_that_is_down_but_not_why(sim, client):
    sim.port(Medium.APRS).health("no TNC at 127.0.0.1")
    answer = await client.get("/healthz")
    assert answer.status == 200
    assert {"aprs": "down", "sms": "up"}.items() <= (await answer.json())["channels"].items()
    assert "TNC" not in await answer.text()


async def test_health_is_503_without_the_database(sim, client, monkeypatch):
    async def gone(*_):
        raise Unavailable

    monkeypatch.setattr(sim.gateway.db, "run", gone)
    assert (await client.get("/healthz")).status == 503
