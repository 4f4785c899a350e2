async def test_every_hospital_gets_the_all_call_and_control_sees_who_answered(scene):
    await scene.chief.texts("MCI bus crash at Manning, 7 pts")
    for phone in (scene.nurse, scene.other_nurse, scene.childrens_nurse):
        await phone.receives("Manning", "BEDS")
    await scene.other_nurse.texts("BEDS R2 Y5 G10")
    await scene.nurse.receives("SAMC can take R2 Y5 G10", "Not heard from: RMC, VCH")
    await scene.nurse.texts("STATUS")
    await scene.nurse.receives("Beds left: SAMC R2 Y5 G10", "No beds reported: RMC, VCH")
    assert "facility:SAMC" not in [notice.party for notice in scene.incident.notices.open.values()]


async def test_a_provisional_incident_gets_the_all_call_when_it_becomes_an_mci(scene):
    await scene.medic.texts("; ".join(f"GREEN {100 + n}" for n in range(5)))
    await scene.other_nurse.never_receives("BEDS")
    await scene.medic.texts("GREEN 200")
    await scene.other_nurse.receives("6 pts", "BEDS")


async def test_beds_count_from_when_they_are_reported(scene):
    await scene.under_way()
    await scene.nurse.texts("BEDS R1")
    await scene.other_medic.texts("RED 0860, M310")
    await scene.nurse.receives("0860", "Suggest RMC")
    assert scene.incident.hospitals.beds_left("RMC") == {"red": 0}


async def test_the_suggestion_says_when_all_are_full_and_control_is_not_overruled(scene):
    await scene.declared()
    for phone in (scene.nurse, scene.other_nurse, scene.childrens_nurse):
        await phone.texts("BEDS R0 Y0 G0")
    await scene.medic.texts("RED 0853, M305")
    await scene.nurse.accepts("0853", "RMC (ALL hospitals FULL)")
    await scene.nurse.receives("over RMC's reported beds")
    await scene.medic.receives("M305 to RMC")


async def test_diversion_replaces_the_call_ins_that_proposed_that_hospital(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0854 F30, M305")
    first = await scene.nurse.receives("0854", "SAMC")
    await scene.other_nurse.texts("DIVERT")
    await scene.nurse.receives("SAMC is on DIVERSION")
    second = await scene.nurse.receives("0854", "VCH")
    assert list(scene.incident.notices.open) == [second.number] != [first.number]


async def test_diversion_shows_control_who_is_already_bound_there(scene):
    await scene.under_way("YELLOW 0854 F30, M305")
    await scene.other_nurse.texts("DIVERT")
    await scene.nurse.receives("Still bound there: M305")
    await scene.other_nurse.texts("OPEN")
    await scene.nurse.receives("SAMC is open again")


async def test_diversion_said_before_an_incident_counts_for_half_a_day(scene):
    await scene.other_nurse.texts("DIVERT")
    await scene.passes(hours=11)
    await scene.childrens_nurse.texts("DIVERT")
    await scene.passes(hours=2)
    await scene.declared()
    assert [scene.incident.hospitals[name].diverting for name in ("SAMC", "VCH")] == [False, True]


async def test_control_is_handed_over_with_the_full_picture(scene):
    await scene.under_way()
    await scene.other_medic.texts("YELLOW 0854 F30, M310")
    await scene.nurse.texts("HANDOFF SAMC")
    await scene.other_nurse.receives("You now have control", "RED 0853 on M305 for RMC", "OK")
    await scene.dispatch.receives("SAMC now has hospital control")
    await scene.other_nurse.accepts("YELLOW 0854 F30", "OK")
    await scene.other_medic.receives("M310 to SAMC")
    await scene.nurse.texts("DEST M310 VCH")
    await scene.nurse.receives("which is SAMC")


async def test_control_follows_the_patient_count(county):
    scene = await county(settings='base = "VCH"')
    await scene.chief.texts("MCI bus crash at Manning, 9 pts")
    await scene.childrens_nurse.receives("You have control")
    await scene.chief.texts("UPDATE 10 pts")
    await scene.nurse.receives("You now have control", "from VCH")


async def test_control_follows_the_zone(county):
    scene = await county(settings='zone = [{ id = "South", control = ["SAMC", "RMC"] }]')
    await scene.chief.texts("MCI bus crash at Manning, 7 pts, zone sowth")
    await scene.chief.receives("no zone sowth", "South")
    await scene.chief.texts("UPDATE zone south")
    await scene.other_nurse.receives("You now have control")


async def test_a_hazard_reaches_every_hospital_and_the_units(scene):
    await scene.under_way()
    await scene.chief.texts("UPDATE agent chlorine")
    for phone in (scene.other_nurse, scene.dispatch, scene.medic):
        await phone.receives("AGENT chlorine")


async def test_dispatch_can_tell_the_hospitals(scene):
    await scene.dispatch.texts("TELL hospitals Manning is closed")
    await scene.childrens_nurse.receives("From dispatch: Manning is closed")
    await scene.medic.never_receives("")


async def test_three_numbers_by_color_from_a_hospital_are_its_beds(scene):
    await scene.declared()
    await scene.other_nurse.texts("R2 Y5 G10")
    await scene.other_nurse.receives("SAMC can take R2 Y5 G10")


async def test_a_control_that_diverts_is_shown_who_is_bound_for_it(scene):
    await scene.under_way()
    await scene.nurse.texts("DIVERT")
    await scene.nurse.receives("Still bound there: M305")
