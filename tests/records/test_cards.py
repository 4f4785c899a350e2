"""Every text on a pocket card works at the site that printed it."""

from datetime import UTC, datetime

import pytest
import segno
from lxml import html

from gateway import records
from gateway.incident.rules.orders import DISPATCH, ORDERS
from gateway.site.load import load_site
from parsers import parse
from tests.records.story import page, words
from tests.scene import open_scene, write_site

PLANS = ["nps", "saginaw", "atab6", "ccemsa", "skagit"]
ROLES = {"control": "hospital"}
ODD_SITE = """
plan = "plan.toml"
roster = "roster.csv"
facility = [{ id = "St Luke", capabilities = ["burn", "neuro"] }]
unit = [{ id = "72" }, { id = "M45" }, { id = "Rescue 9" }]
zone = [{ id = "North" }]
"""
ODD_PLAN = """
name = "Odd County"
source = "Made up"
caution = "For a test"
colors = { red = ["alpha"], yellow = ["bravo"], green = ["charlie"] }
level = [{ id = "big-one", name = "The big one", from_patients = 5 }]
reports = { first_notice = "a", first_notice_spoken = "a", call_in = "a", call_in_spoken = "a" }
"""


async def cards_of(site):
    now = datetime.now(UTC)
    document = await records.export_from(None, site, None, "pocket-cards.html", now=now)
    return html.fromstring(document.body.decode())


def assert_all_are_understood(cards, site):
    examples = [
        (ROLES.get(card.get("data-role"), card.get("data-role")), words(text))
        for card in cards.find_class("card")
        for text in card.iter("kbd")
    ]
    assert len(examples) > 60
    for role, text in examples:
        reading = parse(text, site.vocabulary)
        assert (len(reading.commands), reading.problems) == (1, ()), text
        kind = reading.commands[0].kind
        assert role in (DISPATCH if kind == "admit" else ORDERS[kind].roles), text


@pytest.mark.parametrize("plan", PLANS)
async def test_every_example_is_understood_and_the_level_and_position_exist(tmp_path, plan):
    async with open_scene(tmp_path, plan=plan) as scene:
        site = scene.simulation.gateway.site
        cards = await cards_of(site)
        assert_all_are_understood(cards, site)
        await scene.declared()
        for example in cards.find_class("example"):
            text, meaning = map(words, example)
            if text.startswith(("LEVEL", "ROLE", "TRIAGE")):
                await scene.chief.texts(text)
            if text.startswith("TRIAGE"):
                await scene.chief.receives(text.split()[1], meaning.split(",")[0])
        assert scene.incident.level == site.plan.level[-1].id
        assert scene.incident.staff.held_by("Battalion 1")


async def test_a_site_with_its_own_words_and_no_number_gets_cards_in_those_words(tmp_path):
    (tmp_path / "roster.csv").write_text("name,role,telegram\nDispatch,dispatch,7021\n")
    (tmp_path / "plan.toml").write_text(ODD_PLAN)
    (tmp_path / "gateway.toml").write_text(ODD_SITE)
    site = load_site(tmp_path / "gateway.toml")
    cards = await cards_of(site)
    assert_all_are_understood(cards, site)
    [report] = parse(words(cards.find(".//kbd")), site.vocabulary).commands
    assert (report.color, report.age_years, report.unit) == ("red", 45, "Rescue 9")
    assert words(cards.find(".//kbd")).startswith("ALPHA")
    assert not cards.find_class("qr")


async def test_each_card_has_the_number_and_its_qr_code(tmp_path):
    expected = html.fromstring(segno.make_qr("sms:+15595550100", error="m").svg_inline())
    for card in (await cards_of(load_site(write_site(tmp_path)))).find_class("card"):
        assert "(559) 555-0100" in words(card)
        assert card.xpath(".//svg/path/@d")[-1] == expected.xpath("//path/@d")[-1]


async def test_a_blank_log_has_the_plans_columns_and_no_patient(scene):
    await scene.under_way()
    blank = words(await page(scene, "blank-logs"))
    assert all(each in blank for each in ("METTAG #", "Manning", "Regional Medical Center"))
    assert "0853" not in blank
