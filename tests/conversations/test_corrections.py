import pytest


async def test_a_hospital_that_was_told_gets_a_correction(scene):
    await scene.under_way()
    await scene.medic.texts("FIX 0853 F45")
    await scene.medic.receives("RED 0853 F45", "Corrected")
    await scene.nurse.receives("CORRECTION", "0853 F45", "Was M45")
    await scene.other_nurse.never_receives("0853")


async def test_both_control_and_the_receiving_hospital_are_corrected(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0853 M45 femur, M305")
    await scene.nurse.texts("DEST M305 SAMC")
    await scene.medic.texts("RETAG 0853 0901")
    for phone in (scene.nurse, scene.other_nurse):
        await phone.receives("CORRECTION", "0901", "Was 0853")


async def test_an_old_tag_still_finds_its_patient_but_is_free_for_another(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.medic.texts("RETAG 0853 0901 YELLOW")
    await scene.medic.texts("FIND 0853")
    await scene.medic.receives("YELLOW 0901", "on scene")
    await scene.other_medic.texts("GREEN 0853")
    assert (scene.patient("0901").color, scene.patient("0853").color) == ("yellow", "green")


async def test_retag_onto_a_tag_in_use_is_refused(scene):
    await scene.medic.texts("RED 0853 M45; GREEN 0854 F20")
    await scene.medic.texts("RETAG 0853 0854")
    await scene.medic.receives("0854 is already GREEN")
    assert scene.tags == ["0853", "0854"]


async def test_void_withdraws_the_call_in(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.medic.texts("VOID 0853")
    await scene.nurse.receives("CORRECTION", "disregard RED 0853")
    await scene.nurse.accepts("RED 0853 M45 chest")
    await scene.nurse.receives("no longer needs an answer")
    assert (scene.tags, scene.incident.notices.open) == ([], {})


async def test_merge_keeps_the_first_tag_and_the_journey(scene):
    await scene.under_way()
    await scene.other_medic.texts("YELLOW 0900 M45")
    await scene.other_medic.texts("MERGE 0900 0853")
    patient = scene.patient("0900")
    assert (scene.tags, patient.color, patient.destination) == (["0900"], "red", "RMC")
    await scene.nurse.receives("CORRECTION", "0900", "Was 0853")


async def test_undo_takes_back_the_senders_own_last_text(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.medic.texts("YELLOW 0853")
    await scene.other_medic.texts("GREEN 0854")
    await scene.medic.texts("UNDO")
    assert (scene.patient("0853").color, scene.tags) == ("red", ["0853", "0854"])
    await scene.medic.texts("UNDO")
    await scene.medic.receives("No longer counted: RED 0853")
    await scene.medic.texts("UNDO")
    await scene.medic.receives("nothing to undo")
    assert scene.tags == ["0854"]


async def test_undo_keeps_a_patient_whom_another_has_seen_since(scene):
    await scene.medic.texts("YELLOW 0853 M45")
    await scene.other_medic.texts("RED 0853")
    await scene.medic.texts("UNDO")
    assert scene.patient("0853").color == "red"


async def test_undo_brings_back_a_voided_patient(scene):
    await scene.under_way()
    await scene.medic.texts("VOID 0853")
    await scene.medic.texts("UNDO")
    await scene.nurse.receives("CORRECTION", "0853", "after all")
    assert scene.patient("0853").destination == "RMC"


async def test_undoing_a_load_puts_the_patient_back_on_scene(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45")
    await scene.medic.texts("LOAD M305 0853")
    await scene.all_answered()
    await scene.medic.texts("UNDO")
    await scene.nurse.receives("CORRECTION", "on scene", "Was on M305")
    assert (scene.patient("0853").status, scene.patient("0853").destination) == ("on_scene", None)


async def test_undo_takes_back_an_estimate_but_not_the_level(scene):
    await scene.declared()
    await scene.chief.texts("UPDATE 220 pts")
    await scene.chief.texts("UNDO")
    await scene.dispatch.receives("CORRECTION: Manning has 7 pts")
    assert (scene.incident.size, scene.incident.level) == (7, "dcf")


async def test_undo_never_reaches_past_a_text_that_it_cannot_take_back(scene):
    await scene.medic.texts("RED 0853")
    await scene.medic.texts("ROLE triage")
    await scene.medic.texts("UNDO")
    await scene.medic.receives("cannot be undone")
    assert scene.tags == ["0853"]


async def test_control_can_undo_a_destination(scene):
    await scene.under_way()
    await scene.nurse.texts("UNDO")
    await scene.medic.receives("RMC is withdrawn")
    await scene.nurse.receives("RED 0853", "OK")


async def test_a_correction_waits_for_the_report_that_it_overtook(scene):
    await scene.medic.texts("FIX 0853 F45")
    await scene.medic.receives("No patient 0853 yet")
    await scene.passes(seconds=110)
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.nurse.receives("RED 0853 F45 chest")
    await scene.nurse.never_receives("M45")


async def test_a_waiting_correction_is_still_itself_after_a_restart(scene):
    await scene.medic.texts("FIX 0853 YELLOW F45")
    await scene.simulation.restart()
    await scene.medic.texts("RED 0853 M45")
    assert [(p.color, p.sex) for p in scene.incident.patients] == [("yellow", "F")]


async def test_a_correction_waits_two_minutes_and_no_longer(scene):
    await scene.declared()
    await scene.medic.texts("VOID 0853")
    await scene.passes(minutes=2)
    await scene.medic.receives("NOT done", "VOID 0853")
    await scene.medic.texts("RED 0853 M45")
    assert scene.tags == ["0853"]


async def test_a_departure_waits_for_the_load_that_it_overtook(scene):
    await scene.declared()
    await scene.medic.texts("DEPART M305 eta 12")
    await scene.medic.texts("RED 0853 M45 chest, M305")
    assert scene.patient("0853").status == "en_route"


async def test_an_edit_corrects_what_the_original_recorded(scene):
    await scene.declared()
    await scene.telegram_medic.texts("RED 0853 M45 chest, M310", ref="1")
    await scene.all_answered()
    await scene.telegram_medic.texts("YELLOW 0858 F45 chest, M310", ref="1", edited=True)
    await scene.nurse.receives("CORRECTION", "YELLOW 0858 F45", "Was RED 0853 M45")
    await scene.nurse.never_receives("OK")
    assert (scene.tags, scene.patient("0858").destination) == (["0858"], "RMC")
    await scene.telegram_medic.texts("YELLOW 0859 F45 chest, M310", ref="1", edited=True)
    assert scene.tags == ["0859"]


async def test_an_edit_of_one_line_leaves_the_others_alone(scene):
    await scene.declared()
    original = "RED 0853 M45, M310\nYELLOW 0854 F20, M305\nGREEN 0855"
    await scene.telegram_medic.texts(original, ref="1")
    ids = {tag: scene.patient(tag).id for tag in scene.tags}
    await scene.all_answered()
    await scene.telegram_medic.texts(
        "RED 0858 M45, M310\nYELLOW 0854 F20, M305", ref="1", edited=True
    )
    assert (scene.patient("0858").id, scene.patient("0854").id) == (ids["0853"], ids["0854"])
    await scene.telegram_medic.receives("left out GREEN 0855")
    await scene.nurse.never_receives("0854")


async def test_an_edit_does_not_override_a_later_retriage(scene):
    await scene.telegram_medic.texts("YELLOW 0853 M45 chset", ref="1")
    await scene.passes(minutes=1)
    await scene.medic.texts("RED 0853")
    await scene.telegram_medic.texts("YELLOW 0853 M45 chest", ref="1", edited=True)
    assert (scene.patient("0853").color, scene.patient("0853").complaint) == ("red", "chest")


async def test_an_edit_that_changes_nothing_or_cannot_be_read_loses_nobody(scene):
    await scene.telegram_medic.texts("RED 0853 M45", ref="1")
    scene.all_read()
    await scene.telegram_medic.texts("RED 0853 M45", ref="1", edited=True)
    await scene.telegram_medic.never_receives("")
    await scene.telegram_medic.texts("oops", ref="1", edited=True)
    await scene.telegram_medic.receives("original stands")
    assert scene.tags == ["0853"]


async def test_an_edited_declaration_is_the_same_incident(scene):
    await scene.telegram_medic.texts("MCI crash at Maning, 7 pts", ref="1")
    await scene.telegram_medic.texts("MCI crash at Manning, 17 pts", ref="1", edited=True)
    assert [(i.size_up.location, i.size) for i in scene.world.incidents.values()] == [
        ("Manning", 17)
    ]


@pytest.mark.parametrize("last", ["GREEN 0900", "RED M45", "VOID 0999", "asdf", "BEDS R1"])
async def test_undo_after_a_text_that_changed_nothing_loses_nobody(scene, last):
    await scene.other_medic.texts("RED 0900 M45")
    await scene.medic.texts("RED 0850 F2")
    await scene.medic.texts(last)
    for _ in range(2):
        await scene.medic.texts("UNDO")
    await scene.medic.texts("OK")
    assert (scene.incident.patients.counts["red"], scene.world.people.holds()) == (2, [])


async def test_a_waiting_void_never_takes_anothers_patient_or_the_next_on_the_tag(scene):
    await scene.declared()
    await scene.medic.texts("VOID 0853")
    await scene.other_medic.texts("RED 0853 M45")
    for text in ("YELLOW 0870 F1", "VOID 0870", "VOID 0870", "YELLOW 0870 M20"):
        await scene.chief.texts(text)
    assert scene.tags == ["0853", "0870"]


async def test_undo_after_a_resend_takes_back_that_report(scene):
    for text in ("RED 0850 F2", "RED 0853 M45", "RED 0853 M45", "UNDO"):
        await scene.medic.texts(text)
    assert scene.tags == ["0850"]


async def test_what_another_confirmed_outlasts_an_undo(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.other_medic.texts("RED 0853 M45")
    await scene.medic.texts("UNDO")
    assert (scene.patient("0853").color, scene.patient("0853").age_years) == ("red", 45)


async def test_an_edit_stays_in_the_incident_of_its_original(scene):
    await scene.telegram_medic.texts("DRILL fire at Oak, 12 pts")
    await scene.telegram_medic.texts("RED 0835 M45", ref="1")
    await scene.chief.texts("MCI crash at Elm, 9 pts")
    await scene.telegram_medic.texts("RED 0853 M45", ref="1", edited=True)
    assert [[p.tag for p in i.patients] for i in scene.world.open_incidents] == [["0853"], []]


async def test_a_tag_that_was_a_slip_is_free_for_its_real_wearer(scene):
    await scene.medic.texts("RED 0853 M45 chest; RETAG 0853 0835")
    await scene.other_medic.texts("RED 0853 M45 leg")
    await scene.other_medic.receives("MERGE 0853 0835")
    assert scene.tags == ["0835", "0853"]
