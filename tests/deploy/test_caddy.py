"""deploy/Caddyfile in a real Caddy, with TLS on loopback, in front of real gateways."""

import asyncio
import json
import os
import ssl
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import aiohttp

from tests.channels.loopback import PUBLIC_URL
from tests.channels.twilio.carrier import Twilio, signature
from tests.service.process import MEDIC, NURSE, Process, free_port
from tests.shared import program
from tests.upkeep.commands import run
from tests.waiting import until

CADDYFILE = Path(__file__).parents[2] / "deploy" / "Caddyfile"


def certificate(folder):
    key, cert = folder / "key.pem", folder / "cert.pem"
    command = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    names = ["-addext", "subjectAltName=DNS:localhost", "-keyout", key, "-out", cert]
    subprocess.run([program("openssl"), *command.split(), *names], check=True, capture_output=True)
    return {"key": str(key), "certificate": str(cert)}


@contextmanager
def caddy(folder, port, upstreams):
    """The file as it is, but with a certificate of our own, no ACME and no admin endpoint."""
    home = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))
    site = {"MCI_DOMAIN": f"localhost:{port}", "MCI_GATEWAYS": " ".join(upstreams)}
    environment = os.environ | home | site
    adapt = [program("caddy"), "adapt", "--config", CADDYFILE]
    config = json.loads(subprocess.check_output(adapt, env=environment))
    (server,) = config["apps"]["http"]["servers"].values()
    server |= {"listen": [f"127.0.0.1:{port}"], "automatic_https": {"disable": True}}
    server["tls_connection_policies"] = [{}]
    config["admin"] = {"disabled": True, "config": {"persist": False}}
    config["apps"]["tls"] = {"certificates": {"load_files": [certificate(folder)]}}
    config["apps"]["pki"] = {"certificate_authorities": {"local": {"install_trust": False}}}
    (folder / "caddy.json").write_text(json.dumps(config))
    with (folder / "caddy.log").open("w") as log:
        command = [program("caddy"), "run", "--config", folder / "caddy.json"]
        process = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
    try:
        yield ssl.create_default_context(cafile=folder / "cert.pem")
    finally:
        process.kill()
        process.wait()


async def test_a_signed_text_reaches_the_boards_stream_with_one_gateway_dead(tmp_path):
    async with Twilio() as twilio:
        port, gateway = free_port(), Process(tmp_path, twilio)
        url, upstreams = f"https://localhost:{port}", [free_port(), gateway.port]
        with gateway, ExitStack() as stack:
            await gateway.ready()  # first, or Caddy takes it for dead until its next look
            tls = stack.enter_context(caddy(tmp_path, port, [f"127.0.0.1:{n}" for n in upstreams]))
            connector = aiohttp.TCPConnector(ssl=tls)
            async with aiohttp.ClientSession(url, connector=connector) as client:
                await until(lambda: is_up(client), 30)
                link = await sign_in(client, gateway)
                await report_while_watching(client, twilio)
                await until(lambda: any("0853" in text for text in twilio.heard(NURSE)))

                gateway.kill()
                assert (await client.get(link)).status in (502, 503)
    log = (tmp_path / "caddy.log").read_text()
    assert "http.log.error" in log
    assert link.rpartition("/")[2] not in log


async def is_up(client):
    try:
        return (await client.get("/healthz")).status == 200
    except aiohttp.ClientConnectorError:
        return False


async def sign_in(client, gateway):
    made = await run("link", "Dispatch", "--config", gateway.config)
    link = made.output.strip().removeprefix(PUBLIC_URL)
    answer = await client.post(link, allow_redirects=False)
    assert answer.status == 303 and answer.cookies["mci_board"]["secure"]
    assert "Strict-Transport-Security" in answer.headers
    return link


async def report_while_watching(client, twilio):
    form = twilio.receive(MEDIC, "RED 0853 M45 chest, M305")
    signed = {"X-Twilio-Signature": signature(f"{PUBLIC_URL}/twilio/sms", form)}
    async with client.get("/board/events?view=dispatch") as stream, asyncio.timeout(20):
        assert stream.content_type == "text/event-stream"
        seen = await stream.content.readany()
        assert b"0853" not in seen
        assert (await client.post("/twilio/sms", data=form)).status == 403
        assert (await client.post("/twilio/sms", data=form, headers=signed)).status == 200
        while b"0853" not in seen:
            assert not stream.content.at_eof()
            seen += await stream.content.readany()
