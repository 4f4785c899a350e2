async def test_loading_calls_in_once_for_the_unit(scene):
    await scene.declared()
    await scene.chief.texts("YELLOW 0854 F30 femur; RED 0853 M45 chest")
    scene.all_read()
    await scene.chief.texts("LOAD M305 0854 0853")
    await scene.nurse.accepts("RED 0853 M45 chest; YELLOW 0854 F30 femur, M305", "RMC")
    for phone in (scene.medic, scene.chief):
        await phone.receives("M305 to RMC", "RED 0853, YELLOW 0854")


async def test_one_unknown_tag_does_not_sink_the_load(scene):
    await scene.medic.texts("RED 0853")
    await scene.medic.texts("LOAD M305 0853 0854")
    await scene.medic.receives("No patient 0854 yet")
    await scene.chief.texts("YELLOW 0854")
    assert [patient.unit for patient in scene.incident.patients] == ["M305", "M305"]


async def test_a_unit_whose_id_looks_like_a_tag_can_be_loaded(scene):
    await scene.medic.texts("RED 0853")
    await scene.dispatch.texts("FROM W21: LOAD W21 0853")
    assert (scene.patient("0853").unit, scene.world.people.holds()) == ("W21", [])


async def test_a_second_patient_goes_where_the_unit_goes(scene):
    await scene.under_way()
    await scene.medic.texts("GREEN 0854 F30 wrist, M305")
    await scene.nurse.receives("GREEN 0854", "RMC (rest of unit)")


async def test_a_red_who_joins_a_unit_changes_its_proposal_under_a_new_number(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0854 F30 femur, M305")
    first = await scene.nurse.receives("0854", "SAMC")
    await scene.medic.texts("RED 0853 M45 chest, M305")
    second = await scene.nurse.receives("0853", "0854", "RMC")
    await scene.nurse.texts(f"OK {first.number}")
    assert [p.destination for p in scene.incident.patients] == ["SAMC", "SAMC"]
    await scene.nurse.receives("BUT M305 now has RED 0853", f"OK {second.number}")
    await scene.nurse.texts(f"OK {second.number}")
    await scene.medic.receives("CHANGE: M305 to RMC", "not SAMC")
    await scene.nurse.texts(f"OK {first.number}")
    await scene.nurse.receives("already settled")
    assert [p.destination for p in scene.incident.patients] == ["RMC", "RMC"]


async def test_a_late_ok_never_undoes_a_dest(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.nurse.texts("DEST M305 SAMC")
    await scene.nurse.accepts("RED 0853 M45 chest")
    assert scene.patient("0853").destination == "SAMC"


async def test_a_patient_who_turns_red_aboard_is_called_in_again(scene):
    await scene.under_way("YELLOW 0854 F30 femur, M305")
    await scene.medic.texts("RED 0854")
    await scene.nurse.receives("RED 0854", "RMC", "OK")
    await scene.other_nurse.receives("UPDATE", "RED 0854", "Was YELLOW")


async def test_dest_by_tag_moves_the_whole_unit(scene):
    await scene.under_way("M305: RED 0853; GREEN 0854")
    await scene.nurse.texts("DEST 0854 VCH")
    assert {patient.destination for patient in scene.incident.patients} == {"VCH"}


async def test_a_hospital_given_before_loading_holds(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853")
    await scene.nurse.texts("DEST 0853 SAMC")
    await scene.medic.texts("LOAD M305 0853")
    await scene.medic.receives("M305 to SAMC")
    await scene.other_nurse.receives("Expect", "0853")


async def test_a_bare_number_is_the_unit_or_the_tag_that_the_incident_knows(scene):
    await scene.under_way("RED 0853 M45 chest, 72")
    await scene.nurse.texts("DEST 72 SAMC")
    assert scene.patient("0853").destination == "SAMC"


async def test_departing_sends_the_receiving_hospital_its_report(scene):
    await scene.under_way("YELLOW 0854 F30 femur, M305")
    await scene.medic.texts("DEPART M305 eta 12")
    await scene.other_nurse.receives("INCOMING", "YELLOW 0854 F30 femur", "M305", "ETA 12", "OK")
    assert scene.patient("0854").status == "en_route"


async def test_an_eta_may_be_a_clock_time_or_left_to_the_usual_drive(scene):
    await scene.under_way("YELLOW 0854 F30 femur, M305")
    await scene.medic.texts("DEPART")
    await scene.other_nurse.receives("INCOMING", "ETA 8")
    await scene.medic.texts("DEPART M305 eta 14:30")
    await scene.other_nurse.receives("ETA now 30")


async def test_a_unit_that_leaves_unanswered_gets_the_suggestion(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.medic.texts("DEPART M305 eta 12")
    await scene.medic.receives("M305 to RMC", "UNCONFIRMED")
    await scene.nurse.receives("INCOMING", "0853")


async def test_a_redirect_on_the_road_tells_both_hospitals(scene):
    await scene.under_way("YELLOW 0854 F30 femur, M305")
    await scene.medic.texts("DEPART M305 eta 12")
    await scene.nurse.texts("DEST M305 VCH")
    await scene.medic.receives("CHANGE: M305 to VCH")
    await scene.other_nurse.receives("0854 is not coming to SAMC")
    await scene.childrens_nurse.receives("INCOMING", "0854", "ETA 20")
    assert [notice.party for notice in scene.incident.notices.open.values()] == ["facility:VCH"]


async def test_unloading_corrects_the_hospital(scene):
    await scene.under_way("YELLOW 0854 F30 femur, M305")
    await scene.medic.texts("UNLOAD 0854")
    await scene.other_nurse.receives("CORRECTION", "0854", "on scene")
    assert scene.patient("0854").destination is None


async def test_the_hospital_or_the_crew_confirms_arrival(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART")
    await scene.medic.texts("ARRIVED")
    await scene.nurse.texts("ARRIVED M305")
    await scene.nurse.receives("Arrived at RMC: RED 0853")
    assert (scene.patient("0853").status, scene.incident.notices.open) == ("arrived", {})


async def test_a_second_trip_is_a_new_load(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART")
    await scene.passes(minutes=15)
    await scene.medic.texts("GREEN 0860 F20, M305")
    await scene.medic.receives("0853 is still shown on M305")
    await scene.nurse.accepts("GREEN 0860", "SAMC")
    await scene.nurse.texts("ARRIVED M305")
    assert [(p.status, p.destination) for p in scene.incident.patients] == [
        ("arrived", "RMC"),
        ("loaded", "SAMC"),
    ]


async def test_arrival_at_the_wrong_hospital_moves_the_count(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART")
    await scene.other_nurse.texts("ARRIVED 0853")
    await scene.nurse.receives("0853 is not coming to RMC", "at SAMC")
    assert len(scene.incident.patients.by_destination["RMC"]) == 0


async def test_a_walk_in_is_counted_and_takes_a_bed(scene):
    await scene.declared()
    await scene.other_nurse.texts("BEDS Y2")
    await scene.other_nurse.texts("WALKIN YELLOW 0990 F30 arm")
    await scene.nurse.receives("1 yellow")
    assert scene.patient("0990").status == "arrived"
    assert scene.incident.hospitals.beds_left("SAMC") == {"yellow": 1}


async def test_command_hears_when_someone_on_scene_turns_up_at_a_hospital(scene):
    await scene.declared()
    await scene.medic.texts("GREEN 0990 F30 arm")
    await scene.other_nurse.texts("WALKIN GREEN 0990 F30 arm")
    await scene.chief.receives("0990 is no longer on scene")
    assert scene.tags == ["0990"]


async def test_nobody_contaminated_leaves_without_a_warning(scene):
    await scene.under_way("YELLOW 0854 F30 cough, M305")
    await scene.medic.texts("CONTAM 0854")
    await scene.other_nurse.receives("0854", "CONTAMINATED")
    await scene.medic.texts("DEPART")
    await scene.other_nurse.receives("INCOMING", "CONTAMINATED: 0854")
    await scene.medic.texts("DECON 0854")
    await scene.other_nurse.receives("0854", "decontaminated")


async def test_a_family_is_kept_together(scene):
    await scene.under_way("YELLOW 0854 F6 femur, M305")
    await scene.other_medic.texts("GREEN 0855 F30")
    await scene.other_medic.texts("LINK 0854 0855")
    await scene.other_medic.texts("LOAD M310 0855")
    await scene.nurse.receives("GREEN 0855", "VCH (family there)")


async def test_a_field_site_is_a_stop_on_the_way(scene):
    await scene.under_way("GREEN 0855 F30, BUS1")
    await scene.nurse.texts("DEST BUS1 GYM")
    await scene.medic.texts("DEPART BUS1")
    await scene.medic.texts("ARRIVED BUS1")
    await scene.medic.texts("LOAD M305 0855")
    await scene.nurse.receives("GREEN 0855", "M305", "SAMC", "OK")


async def test_the_crew_is_told_of_two_reds_or_too_many_aboard(scene):
    await scene.medic.texts("RED 0851; RED 0852; GREEN 0853")
    await scene.medic.texts("LOAD M305 0851 0852")
    await scene.medic.receives("2 reds on one unit")
    await scene.medic.texts("LOAD M305 0853")
    await scene.medic.receives("3 aboard; it carries 2")


async def test_next_lists_reds_first_and_never_the_dead(scene):
    await scene.medic.texts("GREEN 0851; BLACK 0852; YELLOW 0853; RED 0854; EXPECTANT 0855")
    await scene.medic.texts("NEXT")
    await scene.medic.receives("RED 0854; YELLOW 0853; GREEN 0851; EXPECTANT 0855.")


async def test_one_walkin_stands_for_all_the_lines_after_it(scene):
    await scene.declared()
    await scene.other_nurse.texts("WALKIN YELLOW 0990 F30 arm\nGREEN 0991 M20")
    assert [patient.destination for patient in scene.incident.patients] == ["SAMC", "SAMC"]


async def test_the_first_notice_and_a_call_in_have_words_to_read_aloud(scene):
    await scene.under_way()
    await scene.medic.texts("SCRIPT")
    await scene.medic.receives("READ", "Manning & Columbia", "seven")
    await scene.dispatch.texts("SCRIPT M305")
    await scene.dispatch.receives("zero eight five three", "forty-five", "M three zero five")


async def test_a_patient_reported_just_after_depart_goes_where_the_unit_is_going(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART M305 eta 10")
    await scene.medic.texts("YELLOW 0854 F30 arm, M305")
    await scene.nurse.receives("0854", "RMC (rest of unit)")


async def test_a_late_report_takes_nobody_out_of_hospital(scene):
    await scene.under_way()
    await scene.nurse.texts("ARRIVED M305")
    await scene.other_medic.texts("RED 0853 M45 chest, M310")
    await scene.other_medic.receives("has arrived at RMC", "NOT loaded")
    assert scene.patient("0853").status == "arrived"


async def test_a_patient_who_dies_before_the_unit_leaves_stays(scene):
    await scene.under_way()
    await scene.medic.texts("BLACK 0853")
    await scene.nurse.receives("BLACK 0853", "on scene")
    assert scene.patient("0853").unit is None


async def test_a_released_patient_who_gets_worse_is_on_scene_again(scene):
    await scene.medic.texts("GREEN 0853 M45; RELEASE 0853")
    await scene.medic.texts("RED 0853 collapsed")
    assert scene.patient("0853").status == "on_scene"


async def test_a_walk_in_on_a_tag_that_is_in_an_ambulance_is_pointed_out(scene):
    await scene.under_way()
    await scene.other_nurse.texts("WALKIN YELLOW 0853 M45 arm")
    await scene.other_nurse.receives("That tag was RED 0853 M45 chest, on M305")
    await scene.other_nurse.texts("UNDO")
    assert (scene.patient("0853").color, scene.patient("0853").status) == ("red", "loaded")


async def test_a_replaced_call_in_accepts_what_it_proposed_unless_its_successor_is_named(scene):
    await scene.declared()
    await scene.chief.texts("YELLOW 0854 F30, M305")
    await scene.nurse.texts("DIVERT")
    await scene.childrens_nurse.texts("DIVERT")
    await scene.chief.texts("YELLOW 0855 F30, M310")
    first, second = [(await scene.nurse.receives(tag, "SAMC")).number for tag in ("0854", "0855")]
    await scene.nurse.texts("OPEN")
    await scene.other_nurse.texts("DIVERT")
    await scene.nurse.texts(f"OK {first}")
    await scene.nurse.receives("SAMC is on DIVERSION")
    await scene.nurse.texts(f"OK {second}-{second + 5}")
    assert [patient.destination for patient in scene.incident.patients] == ["SAMC", "RMC"]


async def test_someone_moved_to_a_field_site_can_be_loaded_from_there(scene):
    await scene.medic.texts("YELLOW 0855 F30; MOVE 0855 GYM")
    await scene.medic.texts("LOAD M305 0855")
    await scene.nurse.receives("YELLOW 0855", "M305", "OK")


async def test_the_same_report_with_a_new_eta_is_a_new_eta(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART M305 eta 10")
    await scene.medic.texts("RED 0853 M45 chest, M305 eta 25")
    await scene.nurse.receives("ETA now 25")


async def test_a_crew_that_has_its_hospital_from_control_never_reads_unconfirmed(scene):
    await scene.under_way()
    await scene.medic.texts("YELLOW 0854 F30, M305")
    await scene.medic.texts("DEPART")
    await scene.medic.receives("departed for RMC, eta")
    await scene.medic.never_receives("UNCONFIRMED")


async def test_a_walk_in_with_a_mistyped_tag_takes_no_red_off_the_scene(scene):
    await scene.medic.texts("RED 0991 M40")
    await scene.other_nurse.texts("WALKIN YELLOW 0991")
    await scene.other_nurse.receives("NOT recorded", "Check the tag")
    assert (scene.patient("0991").color, scene.patient("0991").status) == ("red", "on_scene")
