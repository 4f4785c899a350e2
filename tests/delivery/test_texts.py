import re
from dataclasses import replace
from unittest.mock import Mock

from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.channels import sms
from gateway.channels.aprs.channel import AprsChannel
from gateway.channels.meshtastic.channel import MeshtasticChannel
from gateway.delivery.bundling import in_parts
from gateway.delivery.drafting import draft
from gateway.delivery.schedule import Choice
from gateway.outbound import Letter, Urgency
from gateway.site.load import load_site
from gateway.site.radio import MeshtasticSettings
from gateway.store import letters, links, tables
from gateway.wording import Wording
from tests.channels.port import RecordingPort
from tests.scene import write_site
from tests.service.toy import NURSE, letter

RADIO = "aprs:N0CALL-7"
WORDS = ["OK 12", "a", "M305", "x" * 90, "left-sided", "niño", "≥", "щ" * 70, "38°", "𠀀" * 30]
LIMITS = [
    AprsChannel.limits,
    MeshtasticChannel(MeshtasticSettings(host="127.0.0.1"), RecordingPort()).limits,
    replace(sms.limits(1), max_length=134),
]


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.sampled_from(WORDS), min_size=1), st.sampled_from(LIMITS), st.booleans())
def test_parts_fit_by_the_channels_own_measure_and_lose_nothing(words, limits, drill):
    prefix, body = "DRILL " if drill else "", " ".join(words)
    parts = in_parts(prefix + body, limits, drill)
    assert all(
        limits.length(part) <= limits.max_length and part.startswith(prefix) for part in parts
    )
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


async def test_a_site_words_the_button_that_shares_a_phone_number(tmp_path):
    overrides = tmp_path / "templates" / "messages"
    overrides.mkdir(parents=True)
    (overrides / "parts.txt").write_text("{% macro share_contact() %}Mi número{% endmacro %}")
    words = Wording(load_site(write_site(tmp_path, settings='templates = "templates"')))
    asking = Letter(person="?", routes=(NURSE,), template="parts.drill", ask_contact=True)
    queued = Mock(id=1, address=NURSE, parts=[], drill=False, urgency=Urgency.REPLY)
    contents = {1: letters.row(asking, 1, at=None)["content"]}
    choice = Choice(queued, Mock(limits=sms.limits(1)), rival=None)
    assert draft(choice, [], contents, words).outbound(1, "").contact_button == "Mi número"
