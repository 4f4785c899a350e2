import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.channels.aprs import kiss, packets
from gateway.channels.aprs.packets import Answer, Message
from tests.channels.aprs.tnc import GATEWAY, MEDIC, frame, packet

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)

REPORT = packet(f":{GATEWAY}:RED 0853 M45 chest, M305{{01", via=["WIDE1-1"])
noise = st.lists(st.binary(max_size=9) | st.sampled_from([b"\xc0", b"\xdb", b"\xdc", b"\xdd"])).map(
    b"".join
)
payloads = st.lists(
    st.text(max_size=4) | st.sampled_from([":", "{", "}", "ack", "}A>B:", f":{GATEWAY}:", "\x00"])
).map("".join)


def message(text, **parts):
    return Message(sender=MEDIC, to=GATEWAY, text=text, **parts)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("RED 1", message("RED 1")),
        ("RED 1{a1B2c\r\n", message("RED 1", id="a1B2c", echo="a1B2c")),
        ("RED 1{AB}", message("RED 1", id="AB", echo="AB}")),
        ("RED 1{AB}CD", message("RED 1", id="AB", echo="AB}CD", acks="CD")),
        ("RED 1 @14:32 {arm}{5", message("RED 1 @14:32 {arm}", id="5", echo="5")),
        ("RED 1{123456", message("RED 1{123456")),
        ("RED 1 niño", message("RED 1 niño")),
        ("RED 08\x0053", message("RED (garbled)")),
        ("x" * 400 + "{5", message("x" * 400, id="5", echo="5")),
        ("ack 12", message("ack 12")),
        ("ack3677}67392", Answer(sender=MEDIC, to=GATEWAY, id="3677", taken=True)),
        ("ack12{3", Answer(sender=MEDIC, to=GATEWAY, id="12", taken=True)),
        ("rej12", Answer(sender=MEDIC, to=GATEWAY, id="12", taken=False)),
    ],
)
def test_how_a_message_is_read(body, expected):
    assert packets.read(packet(f":{GATEWAY}:{body}")) == expected


@pytest.mark.parametrize("addressee", ["N0CALL   ", "n0call   ", "N0CALL-0 ", "N0CALL"])
def test_an_addressee_is_known_however_it_is_padded_or_cased(addressee):
    assert packets.read(packet(f":{addressee}:RED 1")).to == "N0CALL"


def test_a_tnc_command_is_no_packet_and_any_radio_port_is_heard():
    assert kiss.unwrap(b"\x06TNC:DIREWOLF") is None
    assert kiss.unwrap(b"\x10" + REPORT) == REPORT


@seeded
@given(st.lists(noise, max_size=4), st.integers(1, 40))
def test_packets_survive_framing_wherever_the_reads_end(sent, size):
    stream, splitter = b"".join(map(kiss.wrap, sent)), kiss.Splitter()
    reads = [stream[at : at + size] for at in range(0, len(stream), size)]
    assert [kiss.unwrap(each) for read in reads for each in splitter.feed(read)] == sent
    assert stream == b"".join(map(frame, sent))


@seeded
@given(noise)
def test_noise_never_costs_the_frame_after_it(junk):
    *before, last = kiss.Splitter().feed(junk + frame(REPORT))
    for each in before:
        with contextlib.suppress(kiss.Garbled):
            packets.read(kiss.unwrap(each) or b"")
    assert kiss.unwrap(last) == REPORT


def assert_read_or_refused(data):
    try:
        heard = packets.read(data)
    except kiss.Garbled:
        return
    if isinstance(heard, Message):
        assert packets.is_station(heard.sender)
        assert "\x00" not in heard.text
        if heard.id:
            ack = packets.read(packets.write(GATEWAY, (), heard.sender, f"ack{heard.echo}"))
            assert ack == Answer(sender=GATEWAY, to=heard.sender, id=heard.id, taken=True)


@seeded
@given(st.integers(0, len(REPORT)), st.integers(0, 8), st.binary(max_size=8))
def test_a_damaged_packet_is_read_or_refused(at, lost, added):
    assert_read_or_refused(REPORT[:at] + added + REPORT[at + lost :])
    assert_read_or_refused(REPORT[:at] + added)


@seeded
@given(st.sampled_from(["", f":{GATEWAY}:", "}-0>B::X:", "}A-0-0>B::X:"]), payloads, st.booleans())
def test_any_payload_is_read_or_refused(start, payload, numbered):
    assert_read_or_refused(packet(start + payload + "{5" * numbered))


@seeded
@given(st.text(max_size=20))
def test_any_text_is_made_fit_for_the_air(text):
    on_air = packets.for_the_air(text)
    assert on_air.isascii() and on_air.isprintable() and not set(on_air) & set("{|~")
