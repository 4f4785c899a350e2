import asyncio
import re

import pytest
import pytest_asyncio
from axe_playwright_python.async_playwright import Axe
from playwright.async_api import async_playwright, expect

from gateway.demo import server
from tests.shared import program

LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 375, "height": 720}
OFFLINE = [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*",
]
MARKUP = "<img src=x onerror=alert(1)><b>leg</b>"

pytestmark = pytest.mark.asyncio(loop_scope="module")
expect.set_options(timeout=20_000)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def browser():
    async with async_playwright() as playwright:
        chromium = program("chromium")
        async with await playwright.chromium.launch(executable_path=chromium, args=OFFLINE) as it:
            yield it


@pytest_asyncio.fixture(loop_scope="module")
async def page(browser):
    """It also checks that no script fails, and that nothing is fetched from elsewhere."""
    stop, address, errors, requests = asyncio.Event(), asyncio.Future(), [], []
    with server.listen(0) as listener:
        serving = asyncio.create_task(server.serve(listener, stop, address.set_result))
        await asyncio.wait([serving, address], return_when=asyncio.FIRST_COMPLETED)
        async with await browser.new_page(viewport=LAPTOP) as page:
            page.on("pageerror", lambda error: errors.append(error))
            page.on("request", lambda request: requests.append(request.url))
            await page.goto(address.result())
            yield page
        stop.set()
        await serving
    assert errors == []
    assert [url for url in requests if not url.startswith(address.result())] == []


def board(page):
    return page.frame_locator("iframe").locator("body")


def received(page, role):
    return page.locator(f"#{role} .received")


async def types(page, role, text):
    await page.locator(f"#{role} input").fill(text)
    await page.locator(f"#{role} input").press("Enter")


async def serious_faults(page):
    found = (await Axe().run(page)).response["violations"]
    return [(it["id"], it["nodes"][0]["html"]) for it in found if it["impact"] != "minor"]


async def test_a_newcomer_is_led_through_the_main_job(page):
    for role, words in [
        ("medic", "MCI"),
        ("medic", "RED 0853"),
        ("nurse", "OK 6"),
        ("medic", "DEPART"),
    ]:
        await page.locator(f"#{role} .next", has_text=words).click()
    await expect(received(page, "dispatcher").filter(has_text="Manning").first).to_be_visible()
    await expect(received(page, "medic").filter(has_text="M305 to RMC")).to_be_visible()
    await expect(board(page)).to_contain_text("0853")

    await types(page, "medic", f"RED 0854 F30 {MARKUP}")
    await expect(page.locator("#medic .sent").last).to_contain_text(MARKUP)
    await expect(received(page, "nurse").filter(has_text="<b>leg</b>")).to_be_visible()
    await expect(page.locator(".texts img")).to_have_count(0)
    assert await serious_faults(page) == []
    await page.emulate_media(color_scheme="dark")
    assert await serious_faults(page) == []

    for view, member in {
        "Control": "RMC nurse",
        "Receiving": "LMC nurse",
        "Dispatch": "Dispatch",
    }.items():
        await page.locator(".views").get_by_role("button", name=view).click()
        await expect(board(page)).to_have_attribute("data-member", member)


async def test_the_drill_can_be_played_taken_over_paused_and_started_over(page):
    await expect(board(page)).to_have_attribute("data-member", "Battalion 1")
    async with page.expect_response("**/demo/board"):  # a new run signs in afresh
        await page.get_by_label("Plan").select_option("skagit")
    await page.get_by_role("button", name="Take over the nurse").click()
    await expect(page.locator("#nurse")).to_have_class(re.compile("taken"))
    await page.get_by_label("Speed").select_option("30")
    await page.get_by_role("button", name="Play").click()
    await expect(received(page, "nurse").filter(has_text="0853").first).to_be_visible()
    await page.get_by_role("button", name="Pause").click()
    await expect(page.get_by_role("button", name="Resume")).to_be_visible()
    await expect(board(page)).to_contain_text("MCI Major")
    await expect(page.locator("#nurse .sent")).to_have_count(0)
    await page.locator("#nurse .next").click()
    await expect(page.locator("#nurse .sent")).to_contain_text("OK ")

    await page.get_by_role("button", name="Start over").click()
    await expect(page.locator(".text")).to_have_count(0)
    await expect(board(page)).to_have_attribute("data-member", "Battalion 1")
    await expect(board(page)).not_to_contain_text("Manning")
    await expect(page.get_by_label("Plan")).to_have_value("skagit")


async def test_on_a_phone_one_thing_shows_at_a_time_and_the_others_count_their_texts(page):
    await page.set_viewport_size(PHONE)
    await page.locator("#medic .next").click()
    await expect(page.locator("#nurse")).to_be_hidden()
    await page.locator(".tabs").get_by_role("button", name="Nurse 1").click()
    await expect(received(page, "nurse")).to_be_visible()
    assert await page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert await serious_faults(page) == []
