"""What each log says of one incident."""

from gateway import records
from gateway.channels.base import Fault
from gateway.inbound import Text
from tests.records.story import lines, page, pick, rows, sheets, words
from tests.scene import open_scene


async def test_the_transport_log_has_the_plans_columns_in_order_of_leaving(crash):
    log = await rows(crash, "transport-log")
    columns = crash.simulation.gateway.site.plan.papers.transport_log
    assert list(log[0])[: len(columns)] == [column.heading for column in columns]
    assert pick(log, "METTAG #", "Age", "Ambulance", "Air", "Destination", "Status") == [
        ("0853", "45", "M305", "", "RMC", "Arrived"),
        ("0854", "30", "H40", "AIR", "RMC", "Arrived"),
        ("0858", "51", "M330", "", "SAMC", "En route"),
        ("0990", "33", "", "", "SAMC", "Arrived"),
    ]
    assert log[3]["Remarks"] == "Came on their own"


async def test_the_triage_list_has_those_who_count_with_their_nemsis_codes(crash):
    log = await rows(crash, "triage-list")
    assert pick(log, "Tag", "Color", "NEMSIS eScene.08") == [
        ("0854", "RED", "2708001"),
        ("0855", "GREEN", "2708005"),
        ("0856", "GREEN", "2708005"),
        ("0857", "BLACK", "2708009"),
        ("0853", "RED", "2708001"),
        ("0858", "YELLOW", "2708003"),
        ("0859", "EXPECTANT", "2708007"),
        ("0860", "UNTRIAGED", ""),
        ("0990", "GREEN", "2708005"),
        ("0861", "GREEN", "2708005"),
    ]
    assert log[5]["Tagged by"] == "M330 (entered by Dispatch)"


async def test_a_second_journey_keeps_the_first_stop_and_one_row(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0853 M45 leg, M305")
    await scene.nurse.texts("DEST M305 GYM")
    await scene.medic.texts("DEPART M305; ARRIVED M305")
    await scene.other_medic.texts("LOAD M310 0853")
    await scene.nurse.texts("DEST M310 RMC")
    log = await rows(scene, "transport-log")
    assert pick(log, "Ambulance", "Destination", "Remarks") == [
        ("M310", "RMC", "First taken to GYM")
    ]


async def test_the_staging_log_follows_a_unit_until_it_has_delivered_all_its_patients(scene):
    async def after(phone, text):
        await scene.passes(minutes=1)
        await phone.texts(text)
        row = (await rows(scene, "staging-log"))[0]
        return row["Patients"], row["Status"], row["Since"][11:16]

    await scene.declared()
    medic, nurse = scene.medic, scene.nurse
    assert await after(medic, "GREEN 0853, M305; GREEN 0854, M305") == ("2", "Loading", "14:01")
    assert await after(nurse, "DEST M305 GYM") == ("2", "Loading", "14:01")
    assert await after(medic, "DEPART M305") == ("2", "Transporting", "14:03")
    assert await after(medic, "ARRIVED 0853") == ("2", "Transporting", "14:03")
    assert await after(medic, "ARRIVED 0854") == ("2", "Delivered its patients", "14:05")
    assert await after(medic, "UNDO") == ("2", "Transporting", "14:03")
    delivered = ("2", "Delivered its patients", "14:07")
    assert await after(medic, "ARRIVED M305") == delivered
    assert await after(scene.other_medic, "LOAD M310 0853") == delivered
    assert await after(medic, "STAGED M305") == ("2", "Staged", "14:09")
    assert await after(medic, "GREEN 0855, M305") == ("3", "Loading", "14:10")
    assert await after(medic, "UNLOAD 0855") == ("2", "Empty", "14:10")


async def test_the_logs_of_hospitals_resources_people_and_channels(crash):
    hospitals = await rows(crash, "hospital-capability")
    assert pick(
        hospitals, "Red beds", "Red sent", "Red left", "All sent", "Arrived", "Remarks"
    ) == [
        ("1", "2", "-1", "2", "2", "Control; Over its beds"),
        ("0", "0", "0", "2", "1", ""),
        ("", "0", "", "0", "0", "No bed report"),
    ]
    [request] = await rows(crash, "resource-requests")
    assert pick([request], "How many", "Request", "Units sent", "Arrived", "Still needed") == [
        ("2", "ambulances", "M330", "1", "1")
    ]
    assert request["Asked"] < request["Answered"] < request["ETA"]
    staging = await rows(crash, "staging-log")
    assert pick(staging, "Unit", "Type", "Patients")[::2] == [
        ("M330", "ALS", "1"),
        ("H40", "Air", "1"),
    ]
    assert staging[0]["ETA"] == request["ETA"]
    people = await rows(crash, "personnel-log")
    assert [row["Position"] for row in people if row["Name"] == "Medic 310"] == [
        "Checked in",
        "Triage unit leader",
    ]
    assert people[-1]["Checklist"].startswith("2 of ")
    channels = await rows(crash, "radio-channels")
    assert [row["Channel"] for row in channels] == ["Med 9", "Fire 3", "Fire 4"]
    assert channels[1]["Until"] == channels[2]["From"] != channels[2]["Until"]


async def test_what_was_taken_back_is_in_no_log_of_requests_or_channels(scene):
    await scene.declared()
    for text in ("NEED 2 buses", "UNDO", "UPDATE tac Fire 3", "UNDO"):
        await scene.chief.texts(text)
    assert await rows(scene, "resource-requests") == await rows(scene, "radio-channels") == []


async def test_a_positions_activity_log_follows_it_through_a_hand_over(scene):
    await scene.declared()
    for phone, text in [
        (scene.medic, "NOTE before"),
        (scene.medic, "ROLE triage"),
        (scene.medic, "NOTE first holder"),
        (scene.other_medic, "ROLE triage"),
        (scene.medic, "NOTE after"),
        (scene.other_medic, "NOTE second holder"),
        (scene.chief, "ROLE command"),
    ]:
        await phone.texts(text)
        await scene.passes(seconds=5)
    notes = [row for row in await rows(scene, "ics-214") if "Note" in row["What happened"]]
    assert pick(notes, "Position", "By", "What happened") == [
        ("Triage unit leader", "Medic 305", "Note: first holder"),
        ("Triage unit leader", "Medic 310", "Note: second holder"),
    ]
    triage, command = (await page(scene, "ics-214")).find_class("sheet")
    assert "Medic 305, Medic 310" in words(triage)
    assert "Battalion 1" in words(command)


async def test_the_message_log_has_every_text_and_when_each_notice_was_answered(
    tmp_path, database_url
):
    async with open_scene(tmp_path, database_url) as scene:
        await scene.declared()
        await scene.medic.texts("RED 0853 M45 chest, M305")
        await scene.passes(seconds=30)
        await scene.all_answered()
        await scene.nurse.texts("BEDS R1 Y5 G10")
        await scene.stranger.texts("hello?")
        await scene.medic.texts("qwzx")
        log = await rows(scene, "message-log")
        sent = [(each.to, each.text) for each in scene.simulation.sent]
        printed = lines(await page(scene, "message-log"))
    told = [row for row in log if row["From/to"] == "To"]
    assert sorted(pick(told, "Address", "Text")) == sorted(sent)
    assert [row["Time"] for row in log] == sorted(row["Time"] for row in log)
    assert len(printed) == len(log)
    heard = {row["Text"]: row for row in log if row["From/to"] == "From"}
    assert {"OK 1", "qwzx", "BEDS R1 Y5 G10"} < heard.keys()
    assert heard["hello?"]["Outcome"] == "Unknown sender"
    call_in = next(row for row in told if row["Notice"] and "0853" in row["Text"])
    assert call_in["Name"] == call_in["Answered by"] == "RMC charge nurse"
    assert call_in["Answered"] > call_in["Time"]


async def test_the_message_log_shows_who_was_not_reached(scene):
    await scene.declared()
    scene.simulation.fail(scene.nurse.address, Fault.OPTED_OUT)
    await scene.medic.texts("RED 0853 M45 chest, M305")
    log = await rows(scene, "message-log")
    failed = [row for row in log if row["Outcome"] == "Failed (opted out)"]
    assert "0853" in failed[0]["Text"]
    assert {row["Name"] for row in failed} == {"RMC charge nurse"}


async def test_the_message_log_shows_what_still_waits_and_never_a_sign_in_link(scene):
    await scene.declared()
    await scene.nurse.texts("BOARD")
    token = (await scene.nurse.receives("sign-in/")).text.split("sign-in/")[1][:20]
    for text in ("STATUS", "STATUS", "BOARD"):  # with no time for the replies to leave
        await scene.simulation.send(Text(sender=scene.chief.address, body=text))
    log = await rows(scene, "message-log")
    assert (log[-1]["Name"], log[-1]["Outcome"]) == ("Battalion 1", "Not sent yet")
    assert " ..." in log[-1]["Text"]
    assert not any(token in row["Text"] for row in log)


async def test_the_message_log_leaves_out_another_incidents_texts(scene):
    await scene.declared()
    await scene.other_medic.texts("MCI fire at Elm St, 6 pts")
    await scene.other_medic.texts("RED 0700 F20 burns")
    await scene.chief.texts("RED 0853 M45 chest")
    texts = " ".join(row["Text"] for row in await rows(scene, "message-log"))
    assert "0853" in texts
    assert "RED 0700" not in texts


async def test_every_log_has_the_same_rows_in_each_format(crash):
    book = await sheets(crash)
    for log in records.catalog():
        name, _, suffix = log.name.partition(".")
        if suffix == "csv":
            expected = [[c.removeprefix("'") for c in r.values()] for r in await rows(crash, name)]
            cells = [[str(c).removesuffix(".0") for c in row] for row in book[log.title][1:]]
            assert cells == expected
            assert name == "ics-214" or len(lines(await page(crash, name))) == len(expected)
