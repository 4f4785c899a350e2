from gateway.addresses import Medium
from gateway.channels.base import Fault
from gateway.store import feed, purge
from tests.feed.rig import api_client, publish
from tests.web.board.rig import CHIEF, CONTROL, DISPATCH, RECEIVING, open_county, words

VIEWS = ("command", "wall", "control", "hospital", "dispatch", "records")


def history_of(patient):
    return f"patient?incident=1&id={patient.id}"


async def seen_by(county, name, path=""):
    return (await (await county.signed_in(name)).get(path)).words


async def test_each_role_has_its_views_and_is_led_home_from_the_rest(county):
    await county.under_way()
    for name, views in {
        CHIEF: ["command", "wall", "records"],
        "Medical director": ["command", "wall", "records"],
        CONTROL: ["control", "hospital", "records"],
        RECEIVING: ["hospital", "records"],
        DISPATCH: ["dispatch", "command", "wall", "records"],
    }.items():
        visitor = await county.signed_in(name)
        for view in VIEWS:
            assert (await visitor.get(view)).url.name == (view if view in views else views[0]), name
            if view not in views:
                async with visitor.watching(view) as stream:
                    assert await stream.next() == "reload", (name, view)


async def test_a_receiving_hospital_sees_only_its_own_patients_anywhere(county):
    await county.declared()
    nurse = await county.signed_in(RECEIVING)
    async with nurse.watching("hospital") as stream:
        await stream.next()
        await county.sent_to("RMC", "RED 7001 M45 impaled, M305")
        await county.medic.texts("RED 7002 F20 crushed\nRED 7003 M9 scalded, M330\nRED M50 pinned")
        await county.stranger.texts("RED 7004 trapped")
        await county.sent_to("SAMC", "YELLOW 0854 F30 arm, M310")
        await county.medic.texts("LINK 0854 7001")
        await county.medic.texts("FIX 0854 F31")
        await stream.until("F31")
    paths = ["hospital", "records", *map(history_of, county.incident.patients)]
    pages = [await nurse.get(path) for path in paths]
    everything = stream.heard + "".join(page.html for page in pages)
    assert [page.status for page in pages].count(200) == 3
    assert "0854" in everything
    for secret in ("7001", "7002", "7003", "7004", "impaled", "crushed", "scalded", "pinned"):
        assert secret not in words(everything)
    assert county.incident.join_code not in words(everything)


async def test_a_redirected_patient_leaves_the_first_hospitals_screen(county):
    await county.declared()
    await county.sent_to("SAMC", "YELLOW 0854 F30 arm, M310")
    async with (await county.signed_in(RECEIVING)).watching("hospital") as stream:
        assert len((await stream.next())["rows"]) == 1
        await county.nurse.texts("DEST M310 VCH")
        change = await stream.until("Nobody is on the way")
    assert change["gone"] == [county.patient("0854").id]


async def test_a_call_in_shows_at_the_backup_only_once_it_has_climbed_there(county):
    await county.declared()
    await county.medic.texts("RED 0853 M45 chest, M305")
    assert "0853" not in await seen_by(county, RECEIVING)
    await county.passes(minutes=7)
    assert "0853 M45 chest" in (page := await seen_by(county, RECEIVING))
    assert "Accept: RMC" in page


async def test_control_goes_with_a_hand_off(county):
    await county.declared()
    await county.medic.texts("GREEN 0860 F22 knee")
    async with (await county.signed_in(CONTROL)).watching("control") as stream:
        await stream.until("0860")
        await county.nurse.texts("HANDOFF SAMC")
        await stream.until("reload")
    assert "0860" not in await seen_by(county, CONTROL)
    assert "0860" in await seen_by(county, RECEIVING)


async def test_call_ins_come_reds_first_with_the_reason_and_the_script(county):
    await county.declared()
    await county.medic.texts("GREEN 0860 F22 knee, M310")
    await county.medic.texts("RED 0853 M45 chest, M305")
    page = await seen_by(county, CONTROL)
    assert page.index("M305 notice") < page.index("M310 notice")
    assert "Why: trauma center" in page
    assert "Suggested hospital: R M C" in page


async def test_who_is_coming_is_in_order_of_eta_and_lateness_never_reads_as_one(county):
    await county.declared()
    for tag, unit in (("0851", "M305"), ("0852", "M310"), ("0853", "M330")):
        await county.sent_to("SAMC", f"YELLOW {tag} F30 arm, {unit}")
    await county.medic.texts("DEPART M310 eta 20\nDEPART M330 eta 5")
    page = await seen_by(county, RECEIVING)
    assert page.index("5 min") < page.index("20 min") < page.index("Not left yet")
    await county.passes(minutes=8)
    assert "Late by 3 min M330" in await seen_by(county, RECEIVING)


async def test_command_is_shown_whatever_needs_a_person(county):
    await county.under_way()
    await county.medic.texts("DEPART M305 eta 1")
    await county.medic.texts("YELLOW 0854 F30 arm")
    await county.other_medic.texts("YELLOW 0854 M70 hip")
    await county.other_medic.texts("RED M50 pinned")
    await county.chief.texts("wibble wobble")
    await county.passes(minutes=12)
    county.simulation.port(Medium.APRS).health("the TNC does not answer")
    page = await seen_by(county, CHIEF)
    for item in (
        "Nobody has it RMC has had 1 incoming report (M305)",
        "Overdue M305 was due at RMC",
        "Tag conflict One tag, 2 descriptions",
        "Held Medic 310 : RED M50 pinned",
        "wibble wobble",
        "Channel down APRS",
    ):
        assert item in page
    assert "the TNC does not answer" not in page
    assert "the TNC does not answer" in await seen_by(county, DISPATCH)


async def test_dispatch_alone_is_shown_a_failing_webhook_until_it_recovers(tmp_path):
    webhook = 'webhook = [{ id = "cad", url = "https://cad.invalid" }]'  # nothing sends to it here
    async with open_county(tmp_path, settings=webhook) as county:
        db = county.gateway.db
        await db.run(feed.enroll, ["cad"])
        await county.declared()
        await publish(db)
        assert "Webhook" not in await seen_by(county, DISPATCH)
        await db.run(feed.note_problem, "cad", "It answered 500.", county.gateway.clock.now())
        page = await seen_by(county, DISPATCH)
        assert "Webhook cad has been failing since 14:00" in page
        assert "It answered 500." in page
        assert "Webhook" not in await seen_by(county, CHIEF)
        async with api_client(county.gateway) as client:
            assert (await client.get("/healthz")).status == 200
        await db.run(feed.note_delivered, "cad", await db.run(feed.last_id))
        assert "Webhook" not in await seen_by(county, DISPATCH)


async def test_dispatch_sees_each_text_and_how_far_it_came(tmp_path, database_url):
    async with open_county(tmp_path, database_url) as county:
        await county.declared()
        county.simulation.fail(county.medic.address, Fault.BAD_ADDRESS)
        await county.medic.texts("GREEN 0860 F22 knee")
        page = await seen_by(county, DISPATCH)
    assert "From Medic 305 SMS Received GREEN 0860 F22 knee" in page
    assert "To Medic 305 SMS Failed: bad address" in page


async def test_a_script_that_went_by_sms_is_on_the_board_too_and_stays_there(county):
    await county.declared()
    dispatcher = await county.signed_in(DISPATCH)
    await dispatcher.says("FROM M330: RED 0853 M45 chest, M330")
    await county.passes(seconds=2)
    await county.nurse.accepts("0853")
    await county.dispatch.receives("For M330", "to RMC")
    for _ in range(8):
        await dispatcher.says("STATUS")
    scripts = (await dispatcher.get("")).words.partition("Read on the radio")[2]
    assert "go to Regional Medical Center" in scripts.partition("Alarm and run card")[0]


async def test_a_drill_is_marked_on_every_page(county):
    await county.declared("DRILL bus crash at Manning, 7 pts")
    for view in VIEWS:
        name = CONTROL if view in ("control", "hospital") else DISPATCH
        assert "DRILL This is an exercise" in await seen_by(county, name, view)


async def test_an_ended_drill_soon_leaves_the_screen(county):
    await county.declared("DRILL bus crash at Manning, 7 pts")
    await county.chief.texts("ALL CLEAR")
    await county.chief.accepts("Clear Manning")
    assert "This is an exercise" in await seen_by(county, CHIEF)
    await county.passes(minutes=31)
    assert "No incident is open" in await seen_by(county, CHIEF)


async def test_a_screen_keeps_its_incident_and_points_to_a_new_one(county):
    await county.declared()
    await county.other_medic.texts("MCI fire at Elm Street, 9 pts")
    page = await (await county.signed_in(CONTROL)).get("")
    assert "<h1>Manning</h1>" in page.html
    assert "Also open Elm: 1 to answer" in page.words


async def test_an_archived_incident_can_be_opened_but_not_acted_on(county):
    await county.under_way()
    await county.medic.texts("DEPART M305\nARRIVED M305")
    await county.chief.texts("ALL CLEAR")
    await county.chief.accepts("Clear Manning")
    patient = county.patient("0853")
    await county.passes(hours=13)
    assert not county.world.incidents
    nurse = await county.signed_in(CONTROL)
    assert "No incident is open" in (await nurse.get("")).words
    assert 'href="records?incident=1' in (await nurse.get("records")).html
    page = await nurse.get("?incident=1")
    assert "All clear" in page.words
    assert "0853 M45 chest Arrived" in page.words
    history = await nurse.get(history_of(patient))
    assert "Arrived at RMC" in history.words
    assert "data-say" not in history.html


async def test_a_purged_incident_is_gone_from_the_board_too(county):
    await county.declared()
    await county.chief.texts("ALL CLEAR")
    await county.chief.accepts("Clear Manning")
    await county.passes(hours=13)
    paths = ("command?incident=1", "records")
    assert all(["Manning" in await seen_by(county, CHIEF, path) for path in paths])
    await county.gateway.db.run(purge.delete_incident, 1)
    await county.gateway.forget_purged()
    assert not any(["Manning" in await seen_by(county, CHIEF, path) for path in paths])


async def test_an_unknown_incident_is_refused_with_those_there_are(county):
    await county.declared()
    chief = await county.signed_in(CHIEF)
    for given in ("2", "0", "-1", "x", "9" * 30, "٣"):
        assert "numbered 1 to 1" in (await chief.get(f"command?incident={given}")).words, given


async def test_no_text_breaks_a_page_or_the_stream(county):
    await county.declared()
    await county.medic.texts("RED 0853 M45 a\0b \ud800 \u202e {{ 7 * 7 }} %s\n\ndata: x")
    await county.stranger.texts("\0\ud800<i>", sender_name="<i>\0")
    dispatcher = await county.signed_in(DISPATCH)
    for view in ("dispatch", "command", history_of(county.patient("0853"))):
        page = await dispatcher.get(view)
        assert "{{ 7 * 7 }}" in page.words
        assert not {"\0", "\u202e"} & set(page.html)
        assert "<i>" not in page.html
    async with dispatcher.watching("command") as stream:
        assert "0853" in (await stream.next())["rows"][0]
