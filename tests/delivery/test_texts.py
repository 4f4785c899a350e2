import re

from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.delivery.bundling import in_parts
from gateway.outbound import Urgency
from gateway.store import links, tables
from tests.service.toy import NURSE, letter

RADIO = "aprs:N0CALL-7"
WORDS = st.lists(st.sampled_from(["OK 12", "a", "M305", "x" * 90, "left-sided"]), min_size=1)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(WORDS, st.booleans())
def test_parts_fit_and_lose_nothing(words, drill):
    prefix, body = "DRILL " if drill else "", " ".join(words)
    parts = in_parts(prefix + body, 67, drill)
    assert all(len(part) <= 67 and part.startswith(prefix) for part in parts)
    pieces = [re.sub(r" \(\d+/\d+\)$", "", part.removeprefix(prefix)) for part in parts]
    assert "".join(pieces).replace(" ", "") == body.replace(" ", "")
    assert sum(piece.count("OK 12") for piece in pieces) == words.count("OK 12")


async def test_a_long_letter_goes_in_numbered_parts_and_a_red_may_cut_in(sim):
    await sim.post(letter("a" * 50 + " " + "b" * 50, RADIO))
    await sim.post(letter("red", RADIO, Urgency.RED))
    await sim.drain()
    assert sim.texts() == ["a" * 50 + " (1/2)", "red", "b" * 50 + " (2/2)"]


async def test_a_letter_is_not_sent_until_its_last_part_is(sim):
    await sim.post(letter("a" * 50 + " " + "b" * 50, RADIO))
    await sim.restart()
    await sim.drain()
    assert [text[-5:] for text in sim.texts()] == ["(1/2)", "(1/2)", "(2/2)"]


async def test_a_letter_to_the_board_is_recorded_as_sent_at_once(stored):
    await stored.post(letter("one", "board:Dispatch"), letter("two", "board:Dispatch"))
    sends = await stored.rows(tables.sends)
    assert [(send.text, send.state) for send in sends] == [("one", "sent"), ("two", "sent")]


async def test_a_sign_in_link_goes_alone_and_only_its_hash_is_stored(stored):
    await stored.post(letter("Open", sign_in=True), letter("other"))
    [token] = re.findall(r"^Open http://127.0.0.1:8080/board/sign-in/(\w+)$", stored.texts()[0])
    [link] = await stored.rows(tables.sign_in_links)
    assert tuple(link) == (links.digest(token), NURSE, stored.clock.now() + links.LIFETIME)
    for table in tables.metadata.sorted_tables:
        assert token not in str([tuple(row) for row in await stored.rows(table)])


async def test_a_sign_in_link_never_goes_over_radio_or_into_a_group(sim):
    await sim.post(letter("Open", RADIO, then=["telegram:-5", NURSE], sign_in=True))
    await sim.post(letter("Open", "mesh:!a1b2c3d4", sign_in=True))
    await sim.drain()
    assert [each.to for each in sim.sent] == [NURSE]
