import pytest

from gateway.errors import SetupError
from gateway.site.secrets import Secrets
from gateway.web.app import build_app
from tests.feed.rig import api_client
from tests.scene import open_scene

EXPORTS = "/api/v1/incidents/1/exports"


@pytest.fixture
async def client(tmp_path):
    async with open_scene(tmp_path) as scene, api_client(scene.simulation.gateway) as client:
        await scene.under_way()
        await scene.passes(minutes=1)
        await scene.medic.texts("YELLOW 0854 F30 leg, M305")
        yield client


async def test_a_record_comes_with_its_type_and_name_and_is_not_kept(client):
    for name, content_type, disposition in [
        ("transport-log.csv", "text/csv; charset=utf-8", "attachment"),
        ("cap.xml", "application/xml; charset=utf-8", "attachment"),
        ("have.xml", "application/xml; charset=utf-8", "attachment"),
        ("after-action.html", "text/html; charset=utf-8", "inline"),
        ("logs.xlsx", "spreadsheetml.sheet", "attachment"),
    ]:
        headers = (await client.get(f"{EXPORTS}/{name}", raise_for_status=True)).headers
        assert headers["Content-Type"].endswith(content_type)
        assert headers["Content-Disposition"] == f'{disposition}; filename="incident-1-{name}"'
        assert headers["Cache-Control"] == "no-store"
        assert "default-src 'none'" in headers["Content-Security-Policy"]


async def test_at_gives_a_past_moment(client):
    for at, has_the_second in {
        "2026-03-14T14:00:30": False,
        "2026-03-14T21:00:30+00:00": False,
        "2030-01-01T00:00Z": True,
        "": True,
    }.items():
        log = await (await client.get(f"{EXPORTS}/transport-log.csv?at={at}")).text()
        assert ("0853" in log, "0854" in log) == (True, has_the_second), at


async def test_a_refusal_says_what_would_work(client):
    for path, status, said in [
        ("transport.csv", 404, "transport-log.csv"),
        ("cap.xml?at=noon", 400, "2026-03-14T14:32"),
        ("cap.xml?at=2020-01-01T00:00", 404, "2026-03-14T14:00:00-07:00"),
    ]:
        response = await client.get(f"{EXPORTS}/{path}")
        assert response.status == status, path
        assert said in (await response.json())["error"]


async def test_a_mistake_in_the_sites_forms_stops_the_start(tmp_path):
    (tmp_path / "own" / "forms").mkdir(parents=True)
    (tmp_path / "own" / "forms" / "log.html").write_text("{% if %}")
    async with open_scene(tmp_path, settings='templates = "own"') as scene:
        with pytest.raises(SetupError, match=r"log\.html, line 1"):
            build_app(scene.simulation.gateway, Secrets())
