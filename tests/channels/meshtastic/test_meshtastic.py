import asyncio
import subprocess
import sys

import pytest

from gateway.channels import meshtastic
from gateway.channels.base import Fault, Outbound, Progress
from gateway.delivery.bundling import in_parts
from gateway.site.secrets import Secrets
from tests.channels.contract import REPORT, ChannelContract
from tests.channels.links.support import (
    RadioLink,
    fault_of,
    faults,
    garbled,
    running,
    site_settings,
    skip_ahead,
)
from tests.channels.meshtastic.node import EVERYONE, MEDIC, PUBLIC_KEY, US, StandInNode
from tests.channels.port import RecordingPort
from tests.waiting import until


class Mesh(RadioLink):
    person = "mesh:!00b2c3d4"

    def __init__(self, device):
        self.node = StandInNode()
        super().__init__(self.node, RecordingPort(), device)

    @property
    def settings(self):
        return site_settings(meshtastic={"channel": 1} | self.wiring)

    async def start(self):
        (self.channel,) = meshtastic.channels(self.settings, Secrets(), lambda name: self.port)
        await self.gateway.enter_async_context(running(self.channel))
        await until(lambda: self.node.heartbeats)

    async def repeat(self, handle):
        self.node.hears(*handle)

    def heard(self):
        return [packet.decoded.payload.decode() for packet in self.node.packets]

    async def settled(self):
        """Returns the texts stored so far, once all that was heard before has been dealt with."""
        before = self.port.bodies.count("marker")
        await self.text("marker")
        await until(lambda: self.port.bodies.count("marker") > before)
        return [body for body in self.port.bodies if body != "marker"]

    def sending(self, text="M305 to RMC", to=person):
        return self.channel.send(Outbound(id=1, to=to, text=text))

    async def send(self, **message):
        """Returns the packet that the node was given."""
        before = len(self.node.packets)
        assert await self.sending(**message) == Progress.ACCEPTED
        return (await until(lambda: self.node.packets[before:]))[0]


@pytest.fixture
async def mesh(device):
    """The node is on, and the gateway is not."""
    async with Mesh(device) as mesh:
        yield mesh


@pytest.fixture
async def link(mesh):
    await mesh.start()
    return mesh


class TestOverTcp(ChannelContract):
    confirms = False


class TestOverTcpAndSerial:
    @pytest.fixture(params=["tcp", "serial"])
    def device(self, request, tmp_path):
        return tmp_path / "ttyUSB0" if request.param == "serial" else None

    async def test_the_link_is_rebuilt_and_takes_what_the_node_kept(self, link):
        await link.cut()
        await until(lambda: link.port.problem)
        assert await fault_of(link.sending()) == Fault.LINK_DOWN
        link.node.kept.append(link.node.text(REPORT, 1))
        await link.switch_on()
        await until(lambda: link.port.healthy)
        link.node.on_packet = lambda packet: link.node.routes(packet, sender=MEDIC)
        await link.send()
        assert await link.settled() == [REPORT]
        assert link.port.progressed == [(1, Progress.DELIVERED)]

    async def test_check_names_a_missing_node_and_takes_no_texts_from_one(self, mesh):
        assert await meshtastic.check(mesh.settings, Secrets()) == []
        await mesh.cut()
        (problem,) = await meshtastic.check(mesh.settings, Secrets())
        assert "No link to the Meshtastic node" in problem
        assert mesh.node.greetings == 0


async def test_only_direct_texts_and_the_private_channel_are_heard(link):
    link.node.hears("on ours", 1, to=EVERYONE, channel=1)
    link.node.hears("on the public one", 2, to=EVERYONE, channel=0)
    link.node.hears("on another private one", 3, to=EVERYONE, channel=2)
    link.node.hears("direct, under the public key", 4, pki_encrypted=False)
    link.node.hears("to someone else", 5, to=77)
    link.node.hears("our own", 6, to=EVERYONE, channel=1, sender=US)
    assert await link.settled() == ["on ours"]
    assert (link.port.signals[0].sender, link.port.signals[0].group) == (link.person, "mesh:^1")


@pytest.mark.parametrize(
    "key", [PUBLIC_KEY, b"", bytes.fromhex("d4f1bb3a20290759f0bcffabcf4e6901")], ids=bytes.hex
)
async def test_a_channel_without_a_secret_key_is_not_used_and_health_says_so(mesh, key):
    mesh.node.keys[1] = key
    await mesh.start()
    mesh.node.hears(REPORT, 1, to=EVERYONE, channel=1)
    assert await mesh.settled() == []
    assert await fault_of(mesh.sending(to="mesh:^1")) == Fault.UNREACHABLE
    assert "Channel 1" in mesh.port.problem


async def test_a_text_to_the_channel_is_sent_at_most_and_never_delivered(link):
    packet = await link.send(to="mesh:^1")
    assert (packet.to, packet.channel) == (EVERYONE, 1)
    link.node.routes(packet, sender=US)
    await link.settled()
    await skip_ahead(100)
    assert (link.port.progressed, link.port.failures) == ([(1, Progress.SENT)], [])


async def test_only_the_recipients_ack_is_delivery(link):
    packet = await link.send()
    assert (packet.to, packet.want_ack, packet.pki_encrypted) == (MEDIC, True, True)
    link.node.routes(packet, sender=US)
    await link.settled()
    assert link.port.progressed == [(1, Progress.SENT)]
    link.node.routes(packet, sender=MEDIC)
    await until(lambda: (1, Progress.DELIVERED) in link.port.progressed)


async def test_a_text_that_was_only_relayed_ends_as_unreachable(link):
    link.node.routes(await link.send(), sender=US)
    await link.settled()
    await skip_ahead(100)
    assert await until(lambda: faults(link.port)) == [(1, Fault.UNREACHABLE)]


@pytest.mark.parametrize(
    ("error", "fault"), [(5, Fault.UNREACHABLE), (7, Fault.BAD_TEXT), (38, Fault.BUSY)]
)
async def test_a_routing_error_is_named_by_what_to_do_about_it(link, error, fault):
    link.node.on_packet = lambda packet: link.node.routes(packet, sender=US, error=error)
    await link.send()
    assert await until(lambda: faults(link.port)) == [(1, fault)]


async def test_texts_reach_the_node_over_two_seconds_apart(link):
    await link.send()
    second = asyncio.create_task(link.send())
    await skip_ahead(2)
    await second
    assert link.node.times[1] - link.node.times[0] > 2


async def test_the_limit_is_200_bytes_and_a_bad_address_is_refused(link):
    assert link.channel.limits.length("é" * 100) == link.channel.limits.max_length
    assert await fault_of(link.sending("x" * 201)) == Fault.BAD_TEXT
    for address in ("mesh:^0", "mesh:^2", "mesh:!ffffffff", "mesh:Medic"):
        assert await fault_of(link.sending(to=address)) == Fault.BAD_ADDRESS
    assert (await link.send(text="é" * 100)).decoded.payload == "é".encode() * 100


async def test_a_text_that_outgrows_its_bytes_goes_whole_in_parts(link):
    for part in in_parts("niño " * 39 + "OK 12", link.channel.limits, drill=False):
        assert (await link.send(text=part)).decoded.payload == part.encode()
        await skip_ahead(3)  # the firmware's gap between texts
    assert part.endswith("niño OK 12 (2/2)")


async def test_nothing_is_dropped_while_the_database_and_then_the_link_are_away(link):
    link.port.available = False
    reports = [f"RED {tag}" for tag in range(50)]
    for report in reports:
        await link.text(report)
    await link.cut()
    await until(lambda: link.port.problem)
    link.port.available = True
    await skip_ahead(1)
    await until(lambda: link.port.bodies == reports)


async def test_noise_is_skipped_and_no_text_is_logged(link, caplog, capfd):
    before = garbled("meshtastic")
    link.node.write(b"INFO | booted\r\n")
    link.node.write_frame(b"\x12\x7fRED 0853 chest")
    link.node.hears(b"RED 08\xff53", 1)
    assert await link.settled() == ["RED (garbled)"]
    assert garbled("meshtastic") == before + 1
    assert "RED" not in caplog.text + "".join(capfd.readouterr())


async def test_a_node_that_stops_answering_heartbeats_is_connected_afresh(link):
    await link.settled()
    link.node.answers_heartbeats = False
    await skip_ahead(31)
    await until(lambda: link.node.heartbeats == 2)
    await skip_ahead(31)
    await until(lambda: link.node.greetings == 2)
    assert any("stopped answering" in (problem or "") for problem in link.port.problems)


async def test_a_node_that_never_answers_heartbeats_is_kept(mesh):
    mesh.node.answers_heartbeats = False
    await mesh.start()
    for beats in (2, 3, 4):
        await skip_ahead(31)
        await until(lambda beats=beats: mesh.node.heartbeats == beats)
    assert mesh.port.problems == [None]


async def test_a_node_that_restarts_is_connected_afresh(link):
    link.node.tell(rebooted=True)
    await until(lambda: link.port.problem)
    await until(lambda: link.port.healthy)
    await link.text(REPORT)
    assert await link.settled() == [REPORT]


def test_the_package_is_needed_only_where_the_mesh_is_configured():
    script = """if True:
        import sys
        sys.modules["meshtastic"] = None
        from gateway.channels.meshtastic import channels
        from gateway.site.settings import Settings
        site = dict(plan="ccemsa", roster="roster.csv", facility=[{"id": "RMC"}])
        print(channels(Settings(**site), None, None))
        channels(Settings(**site, meshtastic={"serial": "unused"}), None, None)
    """
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "[]\n"
    assert "SetupError: [meshtastic] needs the meshtastic package" in run.stderr
