"""The board in Chromium, as each role uses it."""

import pytest
import pytest_asyncio
from axe_playwright_python.async_playwright import Axe
from playwright.async_api import async_playwright, expect

from gateway.web.board.live import Watcher
from tests.web.board.crash import train_crash
from tests.web.board.rig import CHIEF, CONTROL, DISPATCH, RECEIVING, launch, open_county

pytestmark = pytest.mark.asyncio(loop_scope="module")

CONTRAST_ONLY = {"runOnly": ["color-contrast"]}
RUN_AXE = """async (rules) => (await axe.run({ resultTypes: ["violations"], ...rules })).violations
  .filter(({ impact }) => ["serious", "critical"].includes(impact))
  .map(({ id, nodes }) => [id, nodes[0].target])"""
COUNT_TONES = """() => {
  window.tones = 0;
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (at) { window.tones += 1; start.call(this, at); };
}"""

expect.set_options(timeout=15_000)


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def tab():
    """One for all the tests, since a new one costs more than most of them. Its clock can jump."""
    async with async_playwright() as playwright:
        tab = await (await launch(playwright)).new_page()
        await tab.clock.install()
        yield tab


@pytest_asyncio.fixture(loop_scope="module")
async def county(tmp_path):
    async with open_county(tmp_path) as county:
        yield county


@pytest_asyncio.fixture(loop_scope="module")
async def screen_of(tab, county):
    """Signs a member in. No script may fail, and none may be stopped by the page's policy."""

    async def open_screen(name, view=""):
        await tab.context.clear_cookies()
        await tab.request.post(await county.link(name), max_redirects=0)
        await tab.goto(f"{county.url}/board/{view}")
        await tab.locator("#live").wait_for()
        return tab

    faults = []

    def note_refusal(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def note_error(error):
        faults.append(error)

    tab.on("console", note_refusal)
    tab.on("pageerror", note_error)
    yield open_screen
    await tab.goto("about:blank")
    tab.remove_listener("console", note_refusal)
    tab.remove_listener("pageerror", note_error)
    assert not faults


def button(page, name):
    return page.get_by_role("button", name=name)


async def test_control_accepts_one_call_in_and_redirects_another(county, screen_of):
    await county.declared()
    page = await screen_of(CONTROL)
    await county.medic.texts("RED 0853 M45 chest, M305")
    await county.other_medic.texts("YELLOW 0854 F30 arm, M310")
    await expect(page.locator("#call_ins .decide")).to_have_count(2)

    await button(page, "Accept: RMC, for M305").click()
    await expect(page.locator("#reply")).to_contain_text("M305 to RMC")
    await expect(page.locator("#call_ins .decide")).to_have_count(1)
    await page.locator("#call_ins").get_by_role("button", name="VCH").click()
    await expect(page.locator("#call_ins")).to_contain_text("No call-in is waiting")

    await county.passes(seconds=5)
    await county.medic.receives("M305 to RMC")
    await county.other_medic.receives("M310 to VCH")


async def test_a_second_click_never_lands_on_the_call_in_that_moves_up(county, screen_of):
    await county.declared()
    await county.medic.texts("RED 0853 M45 chest, M305\nRED 0854 F30 chest, M310")
    page = await screen_of(CONTROL)
    is_hit_as_it_moves_up = page.evaluate(
        """() => new Promise((resolve) => {
          const [first, second] = document.querySelectorAll("#call_ins .big");
          const { x, y } = first.getBoundingClientRect();
          new MutationObserver(() => first.isConnected || resolve([
            second.getBoundingClientRect().y === y,
            document.elementFromPoint(x + 9, y + 9) === second,
          ])).observe(document.body, { childList: true, subtree: true });
          first.click();
        })"""
    )
    assert await is_hit_as_it_moves_up == [True, False]


async def test_a_hospital_reports_beds_takes_a_patient_in_and_diverts(county, screen_of):
    await county.declared()
    page = await screen_of(RECEIVING)
    await page.get_by_label("Red", exact=True).fill("0")
    await page.get_by_label("Yellow").fill("5")
    await button(page, "Report beds").click()
    await expect(page.locator("#reply")).to_contain_text("R0 Y5")

    await county.sent_to("SAMC", "YELLOW 0854 F30 arm, M310")
    await county.medic.texts("DEPART M310 eta 9")
    await expect(page.locator("#incoming")).to_contain_text("9 min")
    await expect(page.locator("#capacity")).to_contain_text("4/5")
    await button(page, "Arrived: M310").click()
    await expect(page.locator("#rows")).to_contain_text("Arrived")

    await page.get_by_label("Walk-in").fill("GREEN 0990 F30 arm")
    await page.keyboard.press("Enter")
    await expect(page.locator("#rows")).to_contain_text("0990")
    await button(page, "Go on diversion").click()
    await expect(page.locator("#capacity")).to_contain_text("SAMC is on diversion")


async def test_dispatch_enters_a_radio_report_by_keyboard_and_gets_the_script(county, screen_of):
    await county.declared()
    page = await screen_of(DISPATCH)
    await page.keyboard.type("FROM M330: red 0853 45M chest")
    await expect(page.locator("#preview")).to_contain_text("M45")
    assert county.tags == []
    await page.keyboard.press("Enter")
    await expect(page.locator("#reply .aloud")).to_contain_text("red, tag zero eight five three")
    await expect(page.locator("#typed")).to_have_value("")
    assert county.patient("0853").tagged_by == "M330"
    await page.keyboard.press("Escape")

    await county.chief.texts("NEED 1 ambulance")
    await county.stranger.texts("GREEN 0990 M20 knee")
    await page.get_by_label("Unit").fill("M335")
    await page.get_by_label("ETA, min").fill("8")
    await page.get_by_label("For request").fill("1")
    await page.keyboard.press("Enter")
    await expect(page.locator("#requests")).to_contain_text("Sent M335")
    await button(page, "Close").click()
    await button(page, "Admit").click()
    await expect(page.locator("#counts")).to_contain_text("2 tagged")


async def test_dispatch_is_asked_whether_a_report_over_a_drill_is_real(county, screen_of):
    await county.declared("DRILL bus crash at Manning, 7 pts")
    page = await screen_of(DISPATCH)
    await page.locator("#typed").fill("FROM M330: RED 0853")
    await page.keyboard.press("Enter")
    await button(page, "It is for the drill").click()
    await expect(page.locator("#typed")).to_have_value("")
    assert (county.incident.drill, county.tags) == (True, ["0853"])


async def test_command_searches_and_reads_a_history_while_the_page_changes(county, screen_of):
    await county.declared()
    await county.medic.texts("GREEN 0860 F22 knee\nYELLOW 0854 F30 arm")
    page = await screen_of(CHIEF)
    await page.locator("#typed").fill("NEED 2 amb")
    await page.locator("#typed").blur()
    await page.keyboard.type("/kne")
    await county.medic.texts("YELLOW 0861 M50 knee\nGREEN 0862 M9 hand")
    await expect(page.locator("#rows tr:visible .tag")).to_have_text(["0861", "0860"])
    await page.keyboard.type("e")
    await expect(page.locator("#search")).to_have_value("knee")
    await expect(page.locator("#typed")).to_have_value("NEED 2 amb")

    await button(page, "0860").press("Enter")
    await expect(page.get_by_role("dialog")).to_contain_text("Triaged GREEN")
    await county.medic.texts("RED 0860")
    await expect(page.get_by_role("dialog")).to_contain_text("Triaged RED")
    await page.keyboard.press("Escape")
    await expect(button(page, "0860")).to_be_focused()
    await expect(page.locator("#rows tr:visible .tag")).to_have_text(["0860", "0861"])


async def test_the_end_of_a_long_list_is_reached_by_search_or_by_scrolling(county, screen_of):
    await county.declared()
    for first in (1000, 1070, 1140):
        await county.medic.texts("\n".join(f"GREEN {tag}" for tag in range(first, first + 70)))
    page = await screen_of(CHIEF)
    last = page.locator("#rows tr").last
    await page.locator("#search").fill("1209")
    await expect(last).to_be_visible()
    await page.locator("#search").clear()
    await expect(last).to_be_hidden()
    await page.get_by_role("region", name="Patient list").press("End")
    await expect(last).to_be_visible()


async def test_a_new_red_sounds_until_it_is_seen(county, screen_of):
    await county.under_way()
    page = await screen_of(CHIEF)
    await page.evaluate(COUNT_TONES)
    await page.locator("h1").click()
    await expect(page.locator("#ringing")).to_be_hidden()
    await county.medic.texts("RED 0870 F8 head")
    await expect(page.locator("#ringing")).to_contain_text("New RED 0870")
    await page.clock.run_for(4000)
    assert await page.evaluate("window.tones") > 3
    await page.reload()
    await button(page, "Seen").click()
    await county.medic.texts("RED 0870 F8 skull")
    await expect(page.locator("#rows")).to_contain_text("skull")
    await expect(page.locator("#ringing")).to_be_hidden()


async def test_a_lost_connection_is_plain_and_the_page_catches_up(county, screen_of):
    await county.declared()
    await county.medic.texts("GREEN 0860 F22 knee")
    page = await screen_of(CHIEF)
    await county.stop_serving()
    await expect(page.get_by_text("NOT LIVE")).to_be_visible()
    await page.locator("#typed").fill("NEED 2 buses")
    await page.keyboard.press("Enter")
    await expect(page.locator("#reply")).to_contain_text("Not confirmed")
    await county.medic.texts("VOID 0860\nYELLOW 0854 F30 arm")

    await county.start_serving()
    await page.clock.run_for(1500)
    await expect(page.get_by_text("NOT LIVE")).to_be_hidden()
    await expect(page.locator("#rows .tag")).to_have_text(["0854"])
    await page.keyboard.press("Enter")
    await expect(page.locator("#reply")).to_contain_text("Request 1")

    county.edit_roster(CHIEF)
    await expect(page.locator("h1")).to_have_text("You are not signed in")


async def test_a_connection_that_only_goes_silent_is_lost_too(screen_of, monkeypatch):
    page = await screen_of(CHIEF)
    monkeypatch.setattr(Watcher, "show", lambda watcher, frame: None)
    await page.clock.run_for(9000)
    await expect(page.get_by_text("NOT LIVE")).to_be_visible()


async def test_markup_in_a_complaint_stays_text(county, screen_of):
    markup = '<img src=x onerror="alert(1)"></td><b>'
    await county.declared()
    page = await screen_of(CONTROL)
    await county.medic.texts(f"RED 0853 M45 {markup} chest, M305")
    await button(page, "0853").click()
    for part in ("#rows", "#call_ins", "#patient"):
        await expect(page.locator(part)).to_contain_text(markup)
    await expect(page.locator("img")).to_have_count(0)


async def test_a_link_signs_in_with_a_click_or_framed_by_our_own_page(county, screen_of):
    page = await screen_of(CHIEF)
    await page.goto(await county.link(DISPATCH))
    await button(page, "Open the board").click()
    await expect(page.locator(".member")).to_have_text(DISPATCH)

    framing = f'<iframe src="{await county.link(CONTROL)}"></iframe>'
    await page.route("**/host", lambda it: it.fulfill(body=framing, content_type="text/html"))
    await page.goto(f"{county.url}/host")
    await expect(page.frame_locator("iframe").locator(".member")).to_have_text(CONTROL)
    await page.unroute_all()


async def test_axe_finds_nothing_serious_and_nothing_is_wider_than_a_phone(county, screen_of):
    await train_crash(county, patients=10, word="DRILL")
    axe = Axe().axe_script
    for view in ("dispatch", "wall", "records", "command", "control", "hospital"):
        page = await screen_of(CONTROL if view in ("control", "hospital") else DISPATCH, view)
        await page.evaluate(axe)
        await show_as(page, "dark", width=360)
        if view in ("dispatch", "control"):  # which have every color between them
            assert await page.evaluate(RUN_AXE, CONTRAST_ONLY) == [], view
        await show_as(page, "light", width=1280)
        assert await page.evaluate(RUN_AXE, {}) == [], view


async def show_as(page, scheme, width):
    await page.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    await page.set_viewport_size({"width": width, "height": 720})
    assert await page.evaluate("document.documentElement.scrollWidth") <= width, page.url
