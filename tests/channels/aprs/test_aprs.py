import pytest

from gateway.channels import aprs
from gateway.channels.aprs.channel import AprsChannel
from gateway.channels.base import Fault, Outbound, Progress
from gateway.site.radio import AprsSettings
from gateway.site.secrets import Secrets
from tests.channels.aprs.tnc import GATEWAY, MEDIC, Tnc, frame, packet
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
from tests.channels.port import RecordingPort
from tests.waiting import until


class RememberingPort(RecordingPort):
    """APRS asks what it has heard before it offers a text, so an outage stops it there."""

    async def recall(self, key):
        if not self.available:
            self.offered.append(key)
        return await super().recall(key)


class Radio(RadioLink):
    person = f"aprs:{MEDIC}"

    def __init__(self, device):
        self.tnc, self.time = Tnc(), 1_800_000_000
        super().__init__(self.tnc, RememberingPort(), device)

    @property
    def table(self):
        return {"callsign": GATEWAY} | self.wiring

    async def restart(self):
        await self.gateway.aclose()
        self.port.problems.clear()
        before = self.tnc.connections
        self.channel = AprsChannel(AprsSettings(**self.table), self.port, lambda: self.time)
        await self.gateway.enter_async_context(running(self.channel))
        await until(lambda: self.port.healthy and (self._device or self.tnc.connections > before))

    async def repeat(self, handle):
        self.tnc.says(f"{handle[0]}{{{handle[1]}")

    def confirmed(self, handle):
        return f"ack{handle[1]}" in self.tnc.told()

    def heard(self):
        return [body.partition("{")[0] for body in self.tnc.told() if "{" in body]

    async def settled(self):
        """Returns the texts stored so far, once all that was said before has been dealt with."""
        marker = f"ack{next(self._ids)}"
        self.tnc.says(f"marker{{{marker[3:]}", sender="MARKER")
        await until(lambda: marker in self.tnc.told("MARKER"))
        return [body for body in self.port.bodies if body != "marker"]

    async def send(self, text, outbound_id=1):
        """Returns the message ID that it went out with."""
        before = len(self.tnc.told())
        assert await self.channel.send(self.outbound(text, outbound_id)) == Progress.SENT
        return (await until(lambda: self.tnc.told()[before:]))[0].partition("{")[2]

    def outbound(self, text, outbound_id=1):
        return Outbound(id=outbound_id, to=self.person, text=text)


@pytest.fixture
async def link(device):
    async with Radio(device) as radio:
        await radio.restart()
        yield radio


class TestOverTcp(ChannelContract):
    async def test_the_link_comes_back_by_itself(self, link):
        await link.cut()
        await until(lambda: link.port.problem)
        assert await fault_of(link.channel.send(link.outbound("RED 1"))) == Fault.LINK_DOWN
        await link.switch_on()
        await until(lambda: link.port.healthy)
        await link.send("M305 to RMC")
        await link.text(REPORT)
        assert (await link.settled(), link.heard()) == ([REPORT], ["M305 to RMC"])

    async def test_check_names_a_missing_tnc_and_transmits_nothing(self, link):
        await link.gateway.aclose()
        settings = site_settings(aprs=link.table)

        async def passes():
            return await aprs.check(settings, Secrets()) == []

        await until(passes)  # a serial line is closed by another thread, a moment later
        await link.cut()
        (problem,) = await aprs.check(settings, Secrets())
        assert "No link to the TNC" in problem
        assert link.tnc.payloads == []


class TestOverSerial(TestOverTcp):
    @pytest.fixture
    def device(self, tmp_path):
        return tmp_path / "ttyUSB0"


async def test_copies_by_any_path_are_acked_each_time_and_stored_once(link):
    link.tnc.says("RED 1{7", via=["WIDE1-1"])
    link.tnc.says("RED 1{7\r", via=["DIGI-1*", "WIDE1*"])
    link.tnc.hears(f"}}{MEDIC}>APZ001,TCPIP,IGATE*::{GATEWAY}:RED 1{{7", sender="IGATE")
    link.tnc.says("RED 1{7}AB")
    assert await link.settled() == ["RED 1"]
    assert link.tnc.told() == ["ack7", "ack7", "ack7", "ack7}AB"]


async def test_a_reused_id_with_other_words_or_from_another_station_is_new(link):
    link.tnc.says("RED 1{7")
    link.tnc.says("RED 2{7")
    link.tnc.says("RED 2{7", sender="N0CALL-8")
    assert await link.settled() == ["RED 1", "RED 2", "RED 2"]


@pytest.mark.parametrize(
    ("body", "pauses", "stored"),
    [
        ("RED 1{7", [300], 1),
        ("RED 1{7", [600, 600, 600], 1),
        ("RED 1{7", [2 * 3600], 2),
        ("RED 1{7", [-2 * 3600], 2),
        ("STATUS", [63], 1),
        ("STATUS", [60, 60], 2),
    ],
)
async def test_a_repeat_is_known_for_minutes_also_across_restarts(link, body, pauses, stored):
    for pause in [0, *pauses]:
        link.time += pause
        await link.restart()
        link.tnc.says(body)
        await link.settled()
    assert len(await link.settled()) == stored


async def test_a_text_without_an_id_outlasts_an_outage_and_is_not_acked(link):
    link.port.available = False
    link.tnc.says("RED 1")
    link.tnc.says("RED 2")
    await skip_ahead(600)
    link.port.available = True
    await skip_ahead(1)
    assert (await link.settled(), link.tnc.told()) == (["RED 1", "RED 2"], [])


async def test_what_is_not_for_us_is_neither_stored_nor_answered(link):
    for addressee in ("BLN1", "ALL", "QST", "CQ", "N0CALL-1", "N0CALL"):
        link.tnc.hears(f":{addressee:<9}:RED 1{{7")
    link.tnc.hears("!4903.50N/07201.75W-")
    link.tnc.says("ack7")
    link.tnc.says("RED 1{7", sender=GATEWAY)
    assert await link.settled() == []
    assert len(link.tnc.payloads) == 1  # the marker's ack


async def test_a_third_party_packet_is_from_the_inner_station(link):
    link.tnc.hears(f"}}medic-ab>APRS,TCPIP,IGATE*::{GATEWAY}:RED 1{{7", sender="IGATE")
    assert await until(lambda: link.tnc.told("MEDIC-AB")) == ["ack7"]
    assert link.port.signals[0].sender == "aprs:MEDIC-AB"


async def test_garbled_frames_are_counted_and_the_link_goes_on(link):
    before = garbled("aprs")
    link.tnc.write(frame(packet("RED")[:9]) + b"\xc0\x00\xdb\x01\xc0" + b"\x00" * 20_000)
    link.tnc.hears(":no second colon")
    link.tnc.says("RED 1{7")
    assert await link.settled() == ["RED 1"]
    assert (garbled("aprs") - before, link.port.problems) == (4, [None])


@pytest.mark.parametrize("answer", ["ack{}", "ack{}}}", "ack{}}}AB", "ack{}\r", "STATUS{{AB}}{}"])
async def test_an_ack_or_a_reply_ack_is_delivery_and_ends_the_repeats(link, answer):
    link.tnc.says(answer.format(await link.send("M305 to RMC, reply OK 4")))
    assert await until(lambda: link.port.progressed) == [(1, Progress.DELIVERED)]
    await skip_ahead(600)
    assert set(await link.settled()) <= {"STATUS"}
    assert (len(link.heard()), link.port.failures) == (1, [])


async def test_an_ack_from_another_station_counts_for_nothing(link):
    link.tnc.says(f"ack{await link.send('M305 to RMC')}", sender="N0CALL-8")
    await link.settled()
    assert link.port.progressed == []


async def test_we_reply_ack_only_to_a_station_that_does(link):
    link.tnc.says("RED 1{AB}")
    await link.settled()
    assert (await link.send("RED 1")).endswith("}AB")
    link.tnc.says("RED 2{12")
    await link.settled()
    assert (await link.send("RED 2")).isalnum()


async def test_repeats_are_over_30_seconds_apart_and_end_as_unreachable(link):
    await link.send("M305 to RMC")
    for transmissions in range(1, 5):
        await skip_ahead(31)
        assert (len(link.tnc.told()), link.port.failures) == (transmissions, [])
        await skip_ahead(15)
    assert await until(lambda: faults(link.port)) == [(1, Fault.UNREACHABLE)]
    assert len(set(link.tnc.told())) == 1


async def test_a_rejected_text_is_unreachable(link):
    link.tnc.says(f"rej{await link.send('M305 to RMC')}")
    assert await until(lambda: faults(link.port)) == [(1, Fault.UNREACHABLE)]


async def test_a_red_does_not_wait_for_the_ack_of_an_earlier_text(link):
    routine, red = await link.send("3 patients", 1), await link.send("RED 0853 to RMC", 2)
    assert routine != red
    link.tnc.says(f"ack{red}")
    assert await until(lambda: link.port.progressed) == [(2, Progress.DELIVERED)]


async def test_an_old_destination_is_not_repeated_after_a_newer_one_has_arrived(link):
    await link.send("M305 to RMC", 1295)
    link.tnc.says(f"ack{await link.send('M305 to SAMC', 1296)}")
    await link.send("RED 0854 recorded", 1297)
    await link.settled()
    await skip_ahead(40)
    assert await until(lambda: faults(link.port)) == [(1295, Fault.UNKNOWN)]
    assert link.heard() == ["M305 to RMC", "M305 to SAMC", *["RED 0854 recorded"] * 2]


async def test_a_text_whose_link_is_lost_before_its_ack_is_handed_back(link):
    await link.send("M305 to RMC")
    await link.cut()
    await skip_ahead(40)
    assert await until(lambda: faults(link.port)) == [(1, Fault.UNKNOWN)]


async def test_a_restart_hands_back_what_was_not_acked_and_uses_new_ids(link):
    used = [await link.send("RED 1", 1), await link.send("RED 2", 2)]
    link.tnc.says(f"ack{used[0]}")
    await link.settled()
    await link.restart()
    await link.restart()
    assert faults(link.port) == [(2, Fault.UNKNOWN)]
    assert await link.send("RED 2", 3) not in used


@pytest.mark.parametrize(
    ("text", "on_air"),
    [
        ("x" * 67, "x" * 67),
        ("1½ Voß", "1 1/2 Voss"),
        ("a{b}|c~\nd", "a(b)/c- d"),
        ("M305 to San José’s", "M305 to San Jose's"),
    ],
)
async def test_a_text_goes_out_as_plain_ascii(link, text, on_air):
    assert link.channel.limits.length(text) == len(on_air)
    await link.send(text)
    assert link.heard() == [on_air]


async def test_a_text_is_never_cut_to_fit(link):
    assert await fault_of(link.channel.send(link.outbound("x" * 68))) == Fault.BAD_TEXT
