"""The pages in Chromium, at the width that Letter and A4 leave them."""

import re

from playwright.async_api import async_playwright

from gateway import records
from tests.records.story import fetch
from tests.shared import program

SHEETS = {
    "pocket-cards.html": 2,
    "blank-logs.html": 9,
    "debriefing-form.html": 1,
    "critique-form.html": 1,
    "good-samaritan-card.html": 1,
}
# In pixels, between the margins: A4 is the narrower upright, and Letter on its side.
UPRIGHT, SIDEWAYS = 703, 965


async def test_no_page_is_wider_than_the_paper_and_no_form_spills_onto_another_sheet(crash):
    await crash.medic.texts(f"YELLOW 0901 F30 {'x' * 300}, M335; NOTE {'y' * 300}")
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=program("chromium"), args=["--disable-background-networking"]
        )
        tab = await browser.new_page(offline=True)
        await tab.emulate_media(media="print")
        for name in (each.name for each in records.catalog() if each.name.endswith(".html")):
            page = (await fetch(crash, name)).decode()
            width = SIDEWAYS if "size: landscape" in page else UPRIGHT
            await tab.set_viewport_size({"width": width, "height": 900})
            await tab.set_content(page)
            assert await tab.evaluate("document.documentElement.scrollWidth") <= width, name
            for paper in ("Letter", "A4") if name in SHEETS else ():
                sheets = len(re.findall(rb"/Type /Page\b", await tab.pdf(format=paper)))
                assert sheets == SHEETS[name], (name, paper)
