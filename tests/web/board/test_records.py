import re

from lxml import html

from tests.web.board.rig import CHIEF, CONTROL, DISPATCH, RECEIVING


async def test_a_hospitals_records_hold_only_its_own_patients(county):
    await county.under_way("RED 7001 M45 impaled, M305")
    await county.sent_to("SAMC", "YELLOW 0854 F30 arm, M310")
    path = "record?incident=1&name=transport-log.csv"
    own, whole = [await (await county.signed_in(name)).get(path) for name in (RECEIVING, CONTROL)]
    assert ("0854" in own.html, "7001" in own.html, "7001" in whole.html) == (True, False, True)


async def test_a_record_outside_the_role_is_not_offered_and_is_refused_with_those_that_are(county):
    await county.under_way()
    outside = {RECEIVING: "after-action.html", CHIEF: "logs.xlsx", DISPATCH: "../gateway.toml"}
    for name, record in outside.items():
        visitor = await county.signed_in(name)
        page = await visitor.get("records")
        assert "name=transport-log.csv" in page.html
        assert f"name={record}" not in page.html
        refusal = await visitor.get("record", params={"incident": 1, "name": record})
        assert (refusal.status, "transport-log.csv" in refusal.words) == (404, True), name


async def test_a_paper_needs_no_incident_and_keeps_its_styles_but_runs_no_script(county):
    chief = await county.signed_in(CHIEF)
    paper = await chief.get("record?name=pocket-cards.html")
    policy = paper.headers["Content-Security-Policy"]
    assert "style-src 'unsafe-inline'" in policy
    assert "default-src 'none'" in policy
    assert "script-src" not in policy
    assert "There has been none yet" in (await chief.get("record?name=cap.xml")).words


async def test_the_records_can_be_had_as_they_stood_at_a_past_moment(county):
    await county.under_way()
    await county.passes(minutes=5)
    await county.medic.texts("YELLOW 0854 F30 arm")
    chief = await county.signed_in(CHIEF)

    async def triage_list(at):
        page = await chief.get("records", params={"incident": 1, "at": at})
        (link,) = html.fromstring(page.html).xpath("//a[contains(@href, 'triage-list.csv')]/@href")
        return re.findall(r"085\d", (await chief.get(link)).html)

    assert await triage_list("") == ["0853", "0854"]
    assert await triage_list("2026-03-14T14:02") == ["0853"]
    assert "0854" not in await triage_list("2020-01-01T00:00")
    refusal = await chief.get("records?incident=1&at=noon")
    assert (refusal.status, "Write it like" in refusal.words) == (400, True)
