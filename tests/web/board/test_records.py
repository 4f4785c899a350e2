import pytest

from tests.web.board.rig import CHIEF, CONTROL, DISPATCH, RECEIVING


async def test_a_hospitals_records_hold_only_its_own_patients(county):
    await county.under_way("RED 7001 M45 impaled, M305")
    await county.sent_to("SAMC", "YELLOW 0854 F30 arm, M310")
    path = "record?incident=1&name=transport-log.csv"
    own, whole = [await (await county.signed_in(name)).get(path) for name in (RECEIVING, CONTROL)]
    assert ("0854" in own.html, "7001" in own.html, "7001" in whole.html) == (True, False, True)


@pytest.mark.parametrize(
    ("name", "record"),
    [(RECEIVING, "after-action.html"), (CHIEF, "logs.xlsx"), (DISPATCH, "../gateway.toml")],
)
async def test_a_record_outside_the_role_is_not_offered_and_is_refused_with_those_that_are(
    county, name, record
):
    await county.under_way()
    visitor = await county.signed_in(name)
    page = await visitor.get("records")
    assert "name=transport-log.csv" in page.html
    assert f"name={record}" not in page.html
    refusal = await visitor.get("record", params={"incident": 1, "name": record})
    assert (refusal.status, "transport-log.csv" in refusal.words) == (404, True)


async def test_a_paper_needs_no_incident_and_keeps_its_styles_but_runs_no_script(county):
    chief = await county.signed_in(CHIEF)
    paper = await chief.get("record?name=pocket-cards.html")
    policy = paper.headers["Content-Security-Policy"]
    assert "style-src 'unsafe-inline'" in policy
    assert "default-src 'none'" in policy
    assert "script-src" not in policy
    assert "There has been none yet" in (await chief.get("record?name=cap.xml")).words
