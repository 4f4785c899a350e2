from datetime import timedelta


async def test_the_same_report_again_adds_no_patient_and_no_call_in(scene):
    await scene.declared()
    for _ in range(2):
        await scene.medic.texts("RED 0853 M45 chest, M305")
        await scene.medic.receives("RED 0853")
    await scene.nurse.receives("RED 0853")
    await scene.nurse.never_receives("0853")
    assert scene.tags == ["0853"]


async def test_one_report_heard_on_two_paths_is_one_patient(scene):
    await scene.declared()
    await scene.radio_medic.texts("RED 0853 M45 chest, M325")
    await scene.dispatch.texts("FROM M325: RED 0853 M45 chest, M325")
    assert scene.tags == ["0853"]
    assert len(scene.incident.notices.open) == 1


async def test_a_retriage_keeps_what_it_leaves_out(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0853 M45 chest")
    await scene.other_medic.texts("RED 853")
    await scene.other_medic.receives("RED 0853 M45 chest", "Was YELLOW")
    await scene.nurse.receives("RED 0853")


async def test_four_digits_find_the_one_longer_tag(scene):
    await scene.medic.texts("YELLOW N2710853 M45")
    await scene.medic.texts("RED 0853")
    assert (scene.tags, scene.patient("N2710853").color) == (["N2710853"], "red")


async def test_four_digits_that_fit_two_tags_are_asked_about(scene):
    await scene.medic.texts("YELLOW N2710853; YELLOW N2720853")
    await scene.medic.texts("RED 0853")
    await scene.medic.receives("Which 0853?", "N2710853", "N2720853")
    assert scene.incident.patients.counts["red"] == 0
    await scene.medic.texts("N2720853")
    assert scene.patient("N2720853").color == "red"


async def test_a_full_tag_replaces_its_last_four_only_when_the_person_matches(scene):
    await scene.medic.texts("RED 0853 M45; RED 0860")
    await scene.other_medic.texts("RED N2710853 M45; RED N2710860")
    await scene.other_medic.receives("MERGE N2710860 0860")
    assert scene.tags == ["0860", "N2710853", "N2710860"]


async def test_a_near_match_is_another_patient(scene):
    await scene.medic.texts("RED 0853 M45; RED 0858 M45")
    assert scene.tags == ["0853", "0858"]


async def test_a_downgrade_by_whoever_set_the_color_applies_at_once(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.medic.texts("YELLOW 0853")
    await scene.medic.receives("YELLOW 0853", "Was RED", "new tag")


async def test_a_downgrade_by_another_waits_for_their_ok(scene):
    await scene.medic.texts("RED 0853 M45 chest")
    await scene.other_medic.texts("GREEN 0853 ankle, M310")
    question = await scene.other_medic.receives("0853 is RED", "NOT changed")
    patient = scene.patient("0853")
    assert (patient.color, patient.complaint, patient.unit) == ("red", "chest", None)
    await scene.medic.texts(f"OK {question.number}")
    assert scene.patient("0853").color == "red"
    await scene.other_medic.texts(f"OK {question.number}")
    await scene.medic.receives("0853", "now GREEN", "Medic 310")
    assert (scene.patient("0853").color, scene.patient("0853").unit) == ("green", "M310")


async def test_a_downgrade_by_another_who_describes_the_patient_applies(scene):
    await scene.medic.texts("RED 0853 M45 chest")
    await scene.other_medic.texts("YELLOW 0853 M47")
    await scene.medic.receives("now YELLOW")


async def test_a_newer_triage_withdraws_a_waiting_downgrade(scene):
    await scene.medic.texts("YELLOW 0853 M45")
    await scene.other_medic.texts("GREEN 0853")
    await scene.medic.texts("RED 0853")
    await scene.other_medic.accepts("NOT changed")
    await scene.other_medic.receives("NOT changed", "lapsed")
    assert scene.patient("0853").color == "red"


async def test_an_older_report_never_overrides_a_newer_one(scene):
    await scene.medic.texts("RED 0853")  # at 14:00
    await scene.medic.texts("GREEN 0853 M45 @1350")
    await scene.medic.receives("0853 stays RED")
    late = scene.simulation.clock.now() - timedelta(minutes=5)
    await scene.medic.texts("YELLOW 0853 F20", sent_at=late)
    await scene.medic.texts("YELLOW 0853 M45", sent_at=late)
    assert [(p.color, p.sex) for p in scene.incident.patients] == [("red", "M"), ("yellow", "F")]


async def test_a_time_before_midnight_is_older_than_one_after(scene):
    await scene.passes(hours=10, minutes=5)  # to 00:05
    await scene.medic.texts("RED 0853 @0001")
    await scene.medic.texts("GREEN 0853 @2358")
    assert scene.patient("0853").color == "red"


async def test_two_people_on_one_tag_are_both_counted(scene):
    await scene.medic.texts("RED 0853 M45 chest")
    await scene.other_medic.texts("GREEN 0853 F20 wrist")
    await scene.other_medic.receives("0853 is also RED M45", "RETAG")
    await scene.medic.receives("Two on tag 0853")
    census = scene.incident.patients
    assert [census.in_conflict(patient) for patient in census] == [True, True]
    await scene.other_medic.texts("GREEN 0853 F20 wrist")
    assert len(census) == 2


async def test_ages_fifteen_years_apart_are_one_person_and_sixteen_two(scene):
    await scene.medic.texts("RED 0853 M45; RED 0853 M60; RED 0860 M45; RED 0860 M61")
    assert scene.tags == ["0853", "0860", "0860"]


async def test_retag_parts_two_people_on_one_tag(scene):
    await scene.medic.texts("RED 0853 M45 chest")
    await scene.other_medic.texts("GREEN 0853 F20 wrist")
    await scene.other_medic.texts("RETAG 0853 0858")
    assert (scene.patient("0853").sex, scene.patient("0858").sex) == ("M", "F")


async def test_fix_makes_them_one_with_the_higher_color(scene):
    await scene.medic.texts("GREEN 0853 M45 chest")
    await scene.other_medic.texts("RED 0853 F45")
    await scene.medic.texts("FIX 0853 F45")
    patient = scene.patient("0853")
    assert (patient.color, patient.sex, patient.complaint) == ("red", "F", "chest")


async def test_merge_makes_them_one(scene):
    await scene.medic.texts("RED 0853 M45; RED 0853 F45")
    await scene.medic.texts("MERGE 0853 0853")
    assert scene.tags == ["0853"]


async def test_a_report_without_a_tag_is_completed_by_the_tag(scene):
    await scene.declared()
    await scene.medic.texts("RED M45 chest, M305")
    await scene.medic.receives("what tag?")
    await scene.dispatch.receives("RED M45 chest", "no tag")
    assert scene.tags == []
    await scene.medic.texts("0853")
    await scene.nurse.receives("RED 0853 M45 chest, M305")
    assert not scene.world.people.holds()


async def test_a_bare_tag_is_never_guessed_between_two_reports(scene):
    await scene.medic.texts("RED M45 chest")
    await scene.medic.texts("GREEN F20 wrist")
    await scene.medic.texts("0853")
    await scene.medic.receives("Whose tag is 0853?")
    await scene.medic.texts("GREEN 0854 F20 wrist")
    await scene.medic.texts("0853")
    assert scene.patient("0853").color == "red"


async def test_a_bare_tag_from_anyone_else_completes_nothing(scene):
    await scene.medic.texts("RED M45 chest")
    await scene.other_medic.texts("0853")
    await scene.other_medic.receives("what color?")
    assert not scene.world.incidents


async def test_the_expectant_are_alive_and_the_dead_stay(scene):
    await scene.declared()
    await scene.medic.texts("EXPECTANT 0860 M80, M305")
    await scene.nurse.receives("EXPECTANT 0860", "OK")
    await scene.other_medic.texts("BLACK 0861 M70, M310")
    await scene.other_medic.receives("stays on scene")
    await scene.nurse.never_receives("0861")
    assert scene.incident.patients.counts["black"] == 2


async def test_a_report_cut_short_does_not_vanish_into_the_one_before(scene):
    for tag, stump in [("0853", "; RED"), ("0854", "\nRED (garbled)")]:
        await scene.medic.texts(f"YELLOW {tag} M45 chest{stump}")
        await scene.medic.receives(f"YELLOW {tag} M45 chest.")
        await scene.medic.receives("RED")
    await scene.medic.texts("YELLOW 0855 M45 chest; black eye")
    assert scene.patient("0855").complaint == "chest; black eye"


async def test_a_resend_undoes_nothing_that_was_learnt_since(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0853 M45 chest, M305")
    for correction in ("FIX 0853 F45", "LOAD M310 0853", "RETAG 0853 0901"):
        await scene.medic.texts(correction)
    await scene.medic.texts("YELLOW 0853 M45 chest, M305")
    await scene.other_medic.texts("RED 0901")
    await scene.medic.texts("YELLOW 0853 M45 chest, M305")
    await scene.medic.receives("0901 is RED", "NOT changed")
    assert [(p.tag, p.color, p.sex, p.unit) for p in scene.incident.patients] == [
        ("0901", "red", "F", "M310")
    ]


async def test_a_waiting_downgrade_lapses(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.other_medic.texts("GREEN 0853")
    await scene.passes(minutes=11)
    await scene.other_medic.texts("ok thanks")
    assert scene.patient("0853").color == "red"


async def test_seeing_the_same_color_again_withdraws_a_waiting_downgrade(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.other_medic.texts("BLACK 0853")
    await scene.medic.texts("RED 0853 worse")
    await scene.other_medic.accepts("NOT changed")
    assert scene.patient("0853").color == "red"


async def test_a_downgrade_with_a_new_tag_waits_too(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.other_medic.texts("RETAG 0853 0901 GREEN")
    assert scene.patient("0901").color == "red"
    await scene.other_medic.accepts("NOT changed")
    assert scene.patient("0901").color == "green"


async def test_someone_who_reported_neither_cannot_void_one_of_two_on_a_tag(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.other_medic.texts("GREEN 0853 F20")
    await scene.chief.texts("VOID 0853")
    await scene.chief.receives("Which 0853?")
    await scene.chief.texts("FIX 0853 M45")
    await scene.chief.receives("now counted as one")
    await scene.other_medic.receives("GREEN 0853 F20 is the same patient")


async def test_a_merged_tag_still_means_its_patient(scene):
    await scene.medic.texts("GREEN 0853 M45; YELLOW 0854; MERGE 0853 0854")
    await scene.medic.texts("RED 0854")
    assert [(p.tag, p.color) for p in scene.incident.patients] == [("0853", "red")]


async def test_a_tag_and_a_unit_complete_a_report_too(scene):
    await scene.medic.texts("RED M45 chest")
    await scene.medic.texts("0862 M305")
    await scene.nurse.receives("RED 0862 M45 chest, M305")
    assert not scene.world.people.holds()


async def test_a_red_that_never_gets_its_tag_reaches_control(scene):
    await scene.declared()
    await scene.medic.texts("RED M45 chest")
    await scene.passes(minutes=2)
    for phone in (scene.nurse, scene.dispatch, scene.medic):
        await phone.receives("RED STILL HELD", "M45 chest")


async def test_ones_own_patient_can_go_back_to_the_first_color_in_the_first_words(scene):
    for text in ("YELLOW 0853 M45 chest", "RED 0853", "YELLOW 0853 M45 chest"):
        await scene.medic.texts(text)
    await scene.medic.receives("0853 is RED", "NOT changed yet")  # it may be only a resend
    await scene.passes(minutes=11)
    await scene.medic.texts("YELLOW 0853 M45 chest")
    assert scene.patient("0853").color == "yellow"


async def test_a_new_color_for_one_of_two_on_a_tag_leaves_them_two(scene):
    await scene.medic.texts("RED 0853 M45 chest")
    await scene.other_medic.texts("YELLOW 0853 F20 arm")
    await scene.other_medic.texts("FIX 0853 GREEN F20")
    assert [patient.color for patient in scene.incident.patients] == ["red", "green"]


async def test_two_on_one_tag_in_two_ambulances_are_not_made_one_by_a_fix(scene):
    await scene.medic.texts("RED 0853 M45, M305; RED 0853 F20, M310; FIX 0853 F20")
    await scene.medic.receives("on M305 and M310")
    assert scene.tags == ["0853", "0853"]
