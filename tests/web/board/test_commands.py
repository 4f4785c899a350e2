import asyncio

from gateway.web.board import commands
from tests.web.board.rig import CHIEF, CONTROL, DISPATCH, RECEIVING, open_county


async def two_incidents(county):
    await county.declared()
    await county.other_medic.texts("MCI fire at Elm Street, 9 pts")
    return county.world.incidents[1], county.world.incidents[2]


async def test_one_click_applies_once_however_often_it_arrives(tmp_path, database_url):
    async with open_county(tmp_path, database_url) as county:
        await county.declared()
        chief = await county.signed_in(CHIEF)
        replies = await asyncio.gather(*(chief.says("NEED 2 buses", id="a") for _ in range(3)))
        assert all("Request 1 is with dispatch" in reply.words for reply in replies)
        assert "Request 2" in (await chief.says("NEED 2 buses", id="b")).words
        assert len(county.incident.resources.requests) == 2


async def test_the_rules_check_the_role_as_for_a_text(county):
    await county.under_way()
    await county.other_nurse.texts("DEST M305 SAMC")
    refusal = (await county.other_nurse.receives("control")).text
    assert refusal in (await (await county.signed_in(RECEIVING)).says("DEST M305 SAMC")).words
    assert county.patient("0853").destination == "RMC"


async def test_a_preview_shows_the_reading_and_changes_nothing(county):
    dispatcher = await county.signed_in(DISPATCH)
    preview = await dispatcher.post("preview", text="FROM M305: yelow 0853 45M chest eta 14:32")
    assert preview.words == (
        "From M305 Reads as Patient Triage YELLOW Tag 0853 Sex and age M45 "
        "ETA 14:32 Complaint chest"
    )
    assert "Unclear" in (await dispatcher.post("preview", text="5 red")).words
    assert not county.world.incidents


async def test_every_sort_of_command_has_a_preview(county):
    dispatcher = await county.signed_in(DISPATCH)
    for text, reading in {
        "TRIAGE 0853 nowalk rr 34": "Findings walks no, respirations 34",
        "DEST M305 0854 RMC": "Who M305, 0854 Hospital RMC",
        "BEDS R0 Y5": "Red 0 Yellow 5",
        "OK 12 13": "Notice 12, 13",
        "RETAG 0853 0901 YELLOW": "Triage YELLOW Tag 0853 New tag 0901",
        "DRILL bus crash, 9 pts": "Patients 9 Drill yes",
    }.items():
        assert reading in (await dispatcher.post("preview", text=text)).words


async def test_an_action_lands_in_the_incident_on_the_screen(county):
    first, second = await two_incidents(county)
    dispatcher = await county.signed_in(DISPATCH)
    await dispatcher.says("SEND M330", incident="2")
    await dispatcher.says("SEND M335", incident="1")
    await dispatcher.says("FROM H40: RED 0853 M45 chest", incident="2")
    assert (list(first.resources.units), list(second.resources.units)) == (["M335"], ["M330"])
    assert (len(first.patients), len(second.patients)) == (0, 1)


async def test_a_unit_stays_in_its_own_incident_and_the_reply_says_so(county):
    _, second = await two_incidents(county)
    reply = await (await county.signed_in(DISPATCH)).says("FROM M310: RED 0853", incident="1")
    assert "This went to Elm , not to the incident on this screen" in reply.words
    assert len(second.patients) == 1


async def test_a_report_typed_over_a_drill_is_neither_real_nor_drill_until_that_is_said(county):
    await county.declared("DRILL bus crash at Manning, 7 pts")
    dispatcher = await county.signed_in(DISPATCH)
    assert (await dispatcher.says("FROM M330: RED 0853", incident="1")).status == 409
    assert (list(county.world.incidents), county.tags) == ([1], [])
    await dispatcher.says("JOIN 1", incident="1")
    assert "DRILL" in (await dispatcher.says("FROM M330: RED 0853", incident="1")).words
    assert (list(county.world.incidents), county.tags) == ([1], ["0853"])


async def test_a_drills_buttons_work_unjoined_but_never_reach_a_real_incident(county):
    await county.declared("DRILL bus crash at Manning, 7 pts")
    await county.chief.texts("RED 0853 M45 chest, M305")
    nurse = await county.signed_in(CONTROL)
    assert "DRILL" in (await nurse.says("DEST M305 SAMC", incident="1")).words
    await county.medic.texts("MCI fire at Elm Street\nRED 0853 F20 burns, M305")
    for text in ("ARRIVED 0853", "DIVERT"):
        assert (await nurse.says(text, incident="1")).status == 409
    assert county.patient("0853").status == "loaded"


async def test_an_action_over_an_ended_incident_says_if_it_reached_an_open_one(county):
    await county.under_way()
    await county.medic.texts("DEPART M305")
    await county.chief.texts("ALL CLEAR")
    await county.chief.accepts("Clear Manning")
    await county.other_medic.texts("MCI fire at Elm Street\nRED 0853 F20 burns, M310")
    nurse = await county.signed_in(CONTROL)
    assert "This went to Elm" in (await nurse.says("ARRIVED 0853", incident="1")).words
    await nurse.says("ARRIVED M305", incident="1")
    assert [patient.status for patient in county.world.incidents[1].patients] == ["arrived"]


async def test_a_text_that_must_wait_is_stored_and_says_so(county, monkeypatch):
    monkeypatch.setattr(commands, "REPLY_SECONDS", 0.01)
    chief = await county.signed_in(CHIEF)
    async with county.simulation.settling:
        reply = await chief.says("MCI bus crash at Manning")
    assert (reply.status, "waiting its turn" in reply.words) == (202, True)
    await county.simulation.settle()
    assert "MCI Manning declared" in (await chief.get("command")).words


async def test_a_request_without_a_text_or_an_id_is_refused(county):
    chief = await county.signed_in(CHIEF)
    assert (await chief.post("commands", text=" ", id="a")).status == 400
    assert (await chief.post("commands", text="STATUS")).status == 400


async def test_a_text_past_the_limit_is_refused_by_the_rules(county):
    assert "4096" in (await (await county.signed_in(CHIEF)).says("NOTE " + "x" * 5000)).words
