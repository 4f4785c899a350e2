from contextlib import asynccontextmanager

import pytest
from aiohttp.test_utils import TestClient, TestServer

from gateway import records
from gateway.errors import SetupError
from gateway.site.secrets import Secrets
from gateway.web.app import build_app
from tests.scene import open_scene

TOKEN = "b" * 40
EXPORTS = "/api/v1/incidents/1/exports"


@asynccontextmanager
async def serving(scene):
    app = build_app(scene.simulation.gateway, Secrets(mci_api_token=TOKEN))
    async with TestClient(TestServer(app), headers={"Authorization": f"Bearer {TOKEN}"}) as client:
        yield client


@pytest.fixture
async def client(tmp_path):
    async with open_scene(tmp_path) as scene, serving(scene) as client:
        await scene.under_way()
        await scene.passes(minutes=1)
        await scene.medic.texts("YELLOW 0854 F30 leg, M305")
        yield client


async def test_no_record_is_given_without_the_token(client):
    for listed in records.catalog():
        response = await client.get(f"{EXPORTS}/{listed.name}", headers={"Authorization": ""})
        assert response.status == 401


@pytest.mark.parametrize(
    ("name", "content_type", "disposition"),
    [
        ("transport-log.csv", "text/csv; charset=utf-8", "attachment"),
        ("cap.xml", "application/xml; charset=utf-8", "attachment"),
        ("have.xml", "application/xml; charset=utf-8", "attachment"),
        ("after-action.html", "text/html; charset=utf-8", "inline"),
        ("logs.xlsx", "spreadsheetml.sheet", "attachment"),
    ],
)
async def test_a_record_comes_with_its_type_and_name_and_is_not_kept(
    client, name, content_type, disposition
):
    response = await client.get(f"{EXPORTS}/{name}")
    assert response.status == 200
    assert response.headers["Content-Type"].endswith(content_type)
    assert response.headers["Content-Disposition"] == f'{disposition}; filename="incident-1-{name}"'
    assert response.headers["Cache-Control"] == "no-store"
    assert "default-src 'none'" in response.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("at", "has_the_second"),
    [
        ("2026-03-14T14:00:30", False),
        ("2026-03-14T21:00:30+00:00", False),
        ("2030-01-01T00:00Z", True),
        ("", True),
    ],
)
async def test_at_gives_a_past_moment(client, at, has_the_second):
    log = await (await client.get(f"{EXPORTS}/transport-log.csv?at={at}")).text()
    assert ("0853" in log, "0854" in log) == (True, has_the_second)


@pytest.mark.parametrize(
    ("path", "status", "said"),
    [
        ("1/exports/transport.csv", 404, "transport-log.csv"),
        ("2/exports/cap.xml", 404, "The only ID is 1"),
        ("Manning/exports/cap.xml", 404, "The only ID is 1"),
        (f"{'9' * 5000}/exports/cap.xml", 404, "The only ID is 1"),
        ("1/exports/cap.xml?at=noon", 400, "2026-03-14T14:32"),
        ("1/exports/cap.xml?at=2020-01-01T00:00", 404, "2026-03-14T14:00:00-07:00"),
    ],
    ids=lambda value: str(value)[:40],
)
async def test_a_refusal_says_what_would_work(client, path, status, said):
    response = await client.get(f"/api/v1/incidents/{path}")
    assert response.status == status
    assert said in (await response.json())["error"]


async def test_a_mistake_in_the_sites_forms_stops_the_start(tmp_path):
    (tmp_path / "own" / "forms").mkdir(parents=True)
    (tmp_path / "own" / "forms" / "log.html").write_text("{% if %}")
    async with open_scene(tmp_path, settings='templates = "own"') as scene:
        with pytest.raises(SetupError, match=r"log\.html, line 1"):
            build_app(scene.simulation.gateway, Secrets())
