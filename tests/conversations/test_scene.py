async def test_a_position_is_handed_over_with_its_checklist(scene):
    await scene.declared()
    await scene.medic.texts("ROLE triage")
    await scene.medic.receives("You are Triage unit leader")
    await scene.medic.texts("DONE 1")
    await scene.other_medic.texts("ROLE triag")
    await scene.medic.receives("Medic 310 is now Triage unit leader")
    await scene.other_medic.texts("CHECKLIST")
    assert " 1) " not in (await scene.other_medic.receives("2) ")).text
    await scene.medic.texts("CHECKLIST")
    await scene.medic.receives("no position")


async def test_an_unknown_position_or_item_is_asked_about(scene):
    await scene.declared()
    await scene.medic.texts("ROLE astronaut")
    await scene.medic.receives("Which position?", "transport")
    await scene.medic.texts("ROLE triage")
    await scene.medic.texts("DONE 99")
    await scene.medic.receives("goes from 1 to")


async def test_checking_out_leaves_a_position_vacant(scene):
    await scene.declared()
    await scene.medic.texts("CHECKIN")
    await scene.medic.texts("ROLE staging")
    await scene.medic.texts("CHECKOUT")
    await scene.chief.receives("Vacant")
    assert not scene.incident.staff.present


async def test_a_warning_reaches_everyone_there_or_on_the_way_and_each_must_answer(scene):
    await scene.under_way()
    await scene.dispatch.texts("SEND M310; SEND KM7")
    await scene.chief.texts("WARN fuel leak, clear the bus")
    await scene.medic.accepts("SAFETY WARNING: fuel leak, clear the bus")
    await scene.dispatch.accepts("SAFETY WARNING", "by radio to KM7")
    await scene.other_medic.receives("SAFETY WARNING")
    await scene.nurse.never_receives("fuel")
    await scene.passes(minutes=4)
    await scene.chief.receives("Medic 310 has NOT answered")
    await scene.chief.never_receives("Medic 305 has NOT")


async def test_all_clear_is_refused_while_the_living_are_on_scene(scene):
    await scene.declared()
    await scene.medic.texts("GREEN 0851; EXPECTANT 0852; BLACK 0853")
    await scene.chief.texts("ALL CLEAR")
    await scene.chief.receives("NOT cleared: 2", "GREEN 0851, EXPECTANT 0852.")
    assert scene.incident.open


async def test_all_clear_shows_the_totals_and_waits_for_an_ok(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART; GREEN 0854; GREEN 0855; BLACK 0856; RELEASE 0854; AMA 0855")
    await scene.chief.texts("ALL CLEAR")
    question = await scene.chief.receives(
        "4 tagged of 7 expected", "3 NOT ACCOUNTED FOR", "1 en route, 2 released, 1 in the morgue"
    )
    assert scene.incident.open
    await scene.chief.texts(f"OK {question.number}")
    await scene.nurse.receives("ALL CLEAR", "Still coming to you: RED 0853")
    for phone in (scene.other_nurse, scene.childrens_nurse, scene.dispatch, scene.medic):
        await phone.receives("ALL CLEAR")
    await scene.nurse.texts("ARRIVED M305")
    assert (scene.incident.status, scene.patient("0853").status) == ("clear", "arrived")
    await scene.director.texts("STATUS")
    await scene.director.receives("Manning is clear", "1 arrived")


async def test_a_patient_found_before_the_ok_stops_the_all_clear(scene):
    await scene.declared()
    await scene.chief.texts("ALL CLEAR")
    await scene.medic.texts("RED 0853")
    await scene.chief.accepts("Clear Manning?")
    await scene.chief.receives("NOT cleared", "0853")
    assert scene.incident.open


async def test_force_needs_a_reason_and_names_those_left(scene):
    await scene.declared()
    await scene.medic.texts("GREEN 0851")
    await scene.dispatch.texts("ALL CLEAR FORCE")
    await scene.dispatch.receives("reason")
    await scene.dispatch.texts("ALL CLEAR FORCE walked off")
    await scene.dispatch.accepts("LEFT ON SCENE: 0851")
    await scene.chief.receives("ALL CLEAR", "walked off")


async def test_all_clear_is_for_dispatch_command_or_whoever_declared(scene):
    await scene.declared()
    await scene.medic.texts("ALL CLEAR")
    await scene.medic.receives("for dispatch, command")
    await scene.medic.texts("ROLE command")
    for phone in (scene.medic, scene.chief):
        await phone.texts("ALL CLEAR")
        await phone.receives("Clear Manning?")
    await scene.medic.texts("OK")
    assert not scene.incident.open


async def test_after_the_all_clear_a_report_opens_a_new_incident_but_a_walk_in_does_not(scene):
    await scene.declared()
    await scene.chief.texts("ALL CLEAR")
    await scene.chief.texts("OK")
    await scene.nurse.texts("WALKIN GREEN 0990")
    assert (scene.incident.id, scene.tags) == (1, ["0990"])
    await scene.chief.texts("RED 0853")
    assert (scene.incident.id, scene.tags) == (2, ["0853"])


async def test_an_old_incident_leaves_memory_and_its_number_is_never_reused(scene):
    await scene.declared()
    await scene.chief.texts("ALL CLEAR")
    await scene.chief.texts("OK")
    await scene.passes(hours=12)
    await scene.simulation.restart()
    assert not scene.world.incidents
    await scene.chief.texts("RED 0853")
    assert scene.incident.id == 2


async def test_a_move_and_a_note_are_recorded(scene):
    await scene.medic.texts("YELLOW 0853")
    await scene.medic.texts("MOVE 0853 treatment")
    await scene.medic.texts("FIND 0853")
    await scene.medic.receives("on scene at treatment")
    await scene.nurse.texts("NOTE CT is down")
    assert scene.incident.records[-1].event.text == "CT is down"


async def test_after_the_all_clear_a_report_on_someone_on_the_road_is_still_theirs(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART")
    await scene.chief.texts("ALL CLEAR")
    await scene.chief.texts("OK")
    await scene.medic.texts("BLACK 0853")
    await scene.nurse.receives("BLACK 0853", "Was RED")
    assert len(scene.world.incidents) == 1


async def test_only_the_last_ten_ended_incidents_stay_in_memory(scene):
    for _ in range(11):
        await scene.telegram_medic.texts("MCI crash at Elm; ALL CLEAR")
        await scene.telegram_medic.texts("OK", ref="last")
    await scene.simulation.restart()
    assert list(scene.world.incidents) == list(range(2, 12))
