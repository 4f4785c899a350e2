import re
from itertools import product

from aiohttp import web

from gateway.web import board
from tests.web.board.rig import CHIEF, DISPATCH, MEDIC, open_county

OPEN_TO_ALL = {"/board", "/board/sign-in/{token}", "/board/static/{name}"}


async def test_a_texted_link_survives_previews_and_then_works_once(tmp_path, database_url):
    async with open_county(tmp_path, database_url) as county:
        await county.medic.texts("BOARD")
        path = re.search(r"sign-in/\w+", (await county.medic.receives("sign-in")).text)[0]
        messenger, medic, thief = [await county.visitor() for _ in range(3)]
        for _ in range(2):
            assert f"Sign in as {MEDIC}" in (await messenger.get(path)).words
        assert (await messenger.get("")).status == 401

        assert (await medic.post(path)).url.path == "/board/command"
        assert (await thief.post(path)).status == 410
        assert "no longer works" in (await thief.get(path)).words

        county.edit_roster(MEDIC)
        assert (await medic.get("")).status == 401


async def test_a_link_lasts_ten_minutes(county):
    link, visitor = await county.link(CHIEF), await county.visitor()
    await county.passes(minutes=10)
    assert (await visitor.session.post(link)).status == 410


async def test_the_message_log_never_shows_a_link(county):
    await county.medic.texts("BOARD")
    token = re.search(r"sign-in/(\w+)", (await county.medic.receives("sign-in")).text)[1]
    page = await (await county.signed_in(DISPATCH)).get("dispatch")
    assert "sign-in/" in page.html
    assert token not in page.html


async def test_no_route_shows_anything_without_signing_in(county):
    await county.under_way()
    app, visitor = web.Application(), await county.visitor()
    board.attach(app, county.gateway)
    guarded = [it for it in app.router.routes() if it.resource.canonical not in OPEN_TO_ALL]
    assert len(guarded) > 10
    for route, cookie in product(guarded, ["", "mci_board=guess", "mci_board=é\"'"]):
        path = route.resource.canonical.format(view="command")
        url = f"{county.url}{path}?view=command&incident=1&id=1"
        response = await visitor.session.request(route.method, url, headers={"Cookie": cookie})
        assert response.status == 401, path
        assert not re.search("0853|Manning", await response.text())


async def test_removing_a_member_ends_their_stream_and_their_links_for_good(county):
    chief, spare = await county.signed_in(CHIEF), await county.link(CHIEF)
    site = county.gateway.site
    async with chief.watching("command") as stream:
        await stream.next()
        county.edit_roster(CHIEF)
        await stream.until("reload")
        assert await stream.next() is None
    county.gateway.site = site
    assert (await chief.get("")).status == 401
    assert (await chief.session.post(spare)).status == 410


async def test_a_new_number_ends_the_sessions_of_a_lost_phone(county):
    chief = await county.signed_in(CHIEF)
    county.edit_roster(CHIEF, addresses=("sms:+15595550177",))
    assert (await chief.get("")).status == 401


async def test_a_new_role_takes_effect_on_an_open_screen(county):
    dispatcher = await county.signed_in(DISPATCH)
    async with dispatcher.watching("dispatch") as stream:
        await stream.next()
        county.edit_roster(DISPATCH, role="field")
        await stream.until("reload")
    assert (await dispatcher.get("dispatch")).url.path == "/board/command"


async def test_a_session_ends_after_twelve_idle_hours_but_not_while_it_is_used(county):
    chief = await county.signed_in(CHIEF)
    for _ in range(2):
        await county.passes(hours=11)
        assert (await chief.get("")).status == 200
    await county.passes(hours=12)
    assert (await chief.get("")).status == 401


async def test_signing_out_ends_the_session_and_its_other_tabs(county):
    chief = await county.signed_in(CHIEF)
    (cookie,) = chief.session.cookie_jar
    async with chief.watching("wall") as stream:
        await stream.next()
        await chief.post("sign-out")
        await stream.until("reload")
    assert (await chief.get("", headers={"Cookie": f"mci_board={cookie.value}"})).status == 401


async def test_a_tab_of_whoever_was_signed_in_before_is_told_to_reload(county):
    visitor = await county.signed_in(CHIEF)
    await visitor.sign_in(await county.link(MEDIC))
    async with visitor.watching("command", member=CHIEF) as stream:
        assert await stream.next() == "reload"


async def test_another_site_cannot_act_for_a_member(county):
    chief = await county.signed_in(CHIEF)
    for forgery in [
        {"csrf": ""},
        {"csrf": "é"},
        {"headers": {"Origin": "https://elsewhere.invalid"}},
        {"headers": {"Sec-Fetch-Site": "same-site"}},
    ]:
        assert (await chief.says("MCI bus crash", **forgery)).status == 403, forgery
    assert not county.world.incidents


async def test_another_site_cannot_sign_a_browser_in(county):
    link, visitor = await county.link(CHIEF), await county.visitor()
    refused = await visitor.session.post(link, headers={"Origin": "https://elsewhere.invalid"})
    assert refused.status == 403
    await visitor.sign_in(link)


async def test_the_cookie_is_secure_except_over_plain_http_on_a_local_network(county):
    visitor = await county.visitor()
    for origin, secure in {
        "https://gateway.invalid": True,
        "http://gateway.invalid": True,
        "null": True,
        "http://192.168.1.5:8080": False,
        "http://127.0.0.1:8080": False,
        "http://laptop.local:8080": False,
    }.items():
        headers = {"Origin": origin, "Sec-Fetch-Site": "same-origin"}
        link = await county.link(CHIEF)
        response = await visitor.session.post(link, headers=headers, allow_redirects=False)
        cookie = response.cookies["mci_board"]
        assert bool(cookie["secure"]) == secure, origin
        assert (cookie["httponly"], cookie["samesite"]) == (True, "Lax")


async def test_pages_and_refusals_alike_are_locked_down(county):
    for visitor in (await county.signed_in(CHIEF), await county.visitor()):
        headers = (await visitor.get("command")).headers
        policy = headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'self'" in policy
        assert "unsafe" not in policy
        assert headers["Cache-Control"] == "no-store"
