import signal
import socket
import sys

import aiohttp
import pytest

from gateway.cli.demo import someone_is_watching
from gateway.demo import server
from gateway.demo.trainer import Opening
from gateway.errors import SetupError
from gateway.site.settings import Http
from tests.demo.process import running_demo

STATUS = {"role": "medic", "text": "STATUS"}


@pytest.fixture
async def demo():
    with server.listen(0) as listener:
        http = Http(port=listener.getsockname()[1])
        async with (
            server.open_run(listener, http, Opening()) as run,
            aiohttp.ClientSession(http.base_url) as client,
        ):
            yield client, run.trainer.stage


async def test_it_ignores_the_environment_and_stops_leaving_nothing_behind(tmp_path):
    environment = {
        "MCI_DATABASE_URL": f"sqlite:///{tmp_path / 'real.db'}",
        "MCI_API_TOKEN": "token",
        "TWILIO_ACCOUNT_SID": "AC" + "0" * 32,
        "TWILIO_AUTH_TOKEN": "token",
    }
    with running_demo(tmp_path, "--port", "0", **environment) as (process, url):
        async with aiohttp.ClientSession(url, headers={"Authorization": "Bearer token"}) as client:
            assert (await client.post("/demo/say", json=STATUS)).status == 200
            assert (await client.get("/api/v1/incidents")).status == 401
            assert (await client.post("/twilio/sms")).status == 404
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 0
    assert [path.name for path in tmp_path.rglob("*")] == ["tmp"]


async def test_only_its_own_page_can_drive_it(demo):
    client, stage = demo
    for headers in (
        {"Origin": "http://elsewhere.invalid"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
        {"Host": "elsewhere.invalid"},
    ):
        assert (await client.post("/demo/say", json=STATUS, headers=headers)).status == 403
    assert (await client.post("/demo/say", data=STATUS)).status == 415
    assert stage.exchanges == []
    assert "frame-ancestors 'none'" in (await client.get("/")).headers["Content-Security-Policy"]


async def test_a_bad_request_is_refused_with_its_cause(demo):
    client, stage = demo
    for path, body, cause in [
        ("say", {"role": "mayor", "text": "STATUS"}, "role"),
        ("say", {"role": "medic", "text": " "}, "text"),
        ("say", [], "request"),
        ("drill", {"speed": 1000}, "speed"),
        ("drill", {"plan": "../county"}, "plan"),
        ("board", {"view": "wall"}, "view"),
    ]:
        response = await client.post(f"/demo/{path}", json=body)
        assert (response.status, (await response.text()).partition(":")[0]) == (400, cause)
    assert stage.exchanges == []


def test_a_taken_port_gives_way_to_a_free_one_unless_it_was_asked_for(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as other:
        taken = other.getsockname()[1]
        monkeypatch.setattr(server, "USUAL_PORT", taken)
        with server.listen(None) as listener:
            host, port = listener.getsockname()
        assert (host, port != taken) == ("127.0.0.1", True)
        with pytest.raises(SetupError, match=f"{taken}: Address already in use.*--port"):
            server.listen(taken)


@pytest.mark.parametrize("display", ["", ":0"])
@pytest.mark.parametrize("terminal", [False, True])
def test_a_browser_is_opened_only_with_a_display_and_a_terminal(monkeypatch, display, terminal):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert someone_is_watching() == (bool(display) and terminal)
