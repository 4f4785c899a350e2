import pytest


@pytest.fixture
async def two(scene):
    await scene.medic.texts("MCI bus crash at Manning, 7 pts")
    await scene.chief.texts("MCI fire at Elm Street, 6 pts")
    return scene


def tags_by_incident(scene):
    return {i.name: sorted(p.tag for p in i.patients) for i in scene.world.open_incidents}


async def test_a_text_goes_to_its_senders_incident(two):
    await two.medic.texts("RED 0853")
    await two.chief.texts("RED 0900")
    await two.medic.receives("RED 0853", "in Manning")
    assert tags_by_incident(two) == {"Manning": ["0853"], "Elm": ["0900"]}


async def test_else_it_goes_to_the_one_that_knows_the_tag(two):
    await two.medic.texts("YELLOW 0853")
    await two.other_medic.texts("RED 0853")
    await two.other_medic.receives("RED 0853", "in Manning")


async def test_else_it_is_held_until_the_sender_says(two):
    await two.other_medic.texts("RED 0870; GREEN 0871")
    await two.other_medic.receives("JOIN Manning or JOIN Elm")
    await two.dispatch.receives("Held", "RED 0870")
    await two.other_medic.texts("JOIN elm")
    assert tags_by_incident(two) == {"Manning": [], "Elm": ["0870", "0871"]}


async def test_a_hospital_reaches_either_by_unit(two):
    await two.medic.texts("RED 0853, M305")
    await two.chief.texts("RED 0900, M310")
    await two.nurse.texts("DEST M305 SAMC")
    await two.medic.receives("M305 to SAMC")


async def test_beds_are_shared_between_real_incidents(two):
    await two.nurse.texts("BEDS R1")
    await two.other_nurse.texts("BEDS R1")
    await two.medic.texts("RED 0853, M305")
    await two.chief.texts("RED 0900, M310")
    await two.nurse.receives("0853", "Suggest RMC")
    await two.nurse.receives("0900", "Suggest SAMC", "NO TRAUMA BED")


async def test_dispatch_is_shown_a_likely_twin_and_can_merge_it(two):
    await two.dispatch.receives("MERGE Manning Elm")
    await two.medic.texts("RED 0853")
    await two.chief.texts("RED 0900 F30, M310")
    await two.other_medic.texts("GREEN 0870")
    await two.medic.texts("MERGE Manning Elm")
    await two.medic.receives("only dispatch")
    await two.dispatch.texts("MERGE Manning Elm")
    await two.chief.receives("Elm is merged into Manning")
    await two.chief.texts("GREEN 0901")
    assert tags_by_incident(two) == {"Manning": ["0853", "0870", "0900", "0901"]}
    await two.simulation.restart()
    await two.nurse.accepts("RED 0900 F30")
    await two.chief.receives("M310 to RMC")


async def test_a_call_in_still_climbs_after_a_merge(two):
    await two.chief.texts("RED 0900 F30, M310")
    await two.dispatch.texts("MERGE Manning Elm")
    await two.passes(minutes=2)
    await two.chief.receives("M310 to RMC", "UNCONFIRMED")


async def test_a_declaration_sent_twice_is_one_incident(scene):
    for _ in range(2):
        await scene.medic.texts("MCI bus crash at Manning, 7 pts")
    assert len(scene.world.incidents) == 1


async def test_every_message_of_a_drill_starts_with_drill(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.nurse.accepts("RED 0853")
    for text in ("BEDS R2", "STATUS", "ARRIVED M305"):
        await scene.nurse.texts(text)
    for text in ("FIX 0999 F3", "asdf", "RED M45", "FIND 0853", "FIND 1", "?", "BEDS R1"):
        await scene.medic.texts(text)
    await scene.passes(minutes=15)
    assert [sent.text for sent in scene.simulation.sent if not sent.text.startswith("DRILL")] == []


async def test_only_those_who_joined_report_into_a_drill(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.other_medic.texts("JOIN Manning")
    await scene.other_medic.texts("RED 0853")
    await scene.other_medic.receives("DRILL RED 0853")
    await scene.chief.texts("RED 0853")
    assert [(i.drill, len(i.patients)) for i in scene.world.open_incidents] == [
        (True, 1),
        (False, 1),
    ]


async def test_a_real_incident_puts_everyone_out_of_the_drill(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.chief.texts("MCI fire at Elm, 6 pts")
    await scene.medic.receives("A REAL incident", "out of the drill")
    await scene.medic.texts("RED 0853")
    assert tags_by_incident(scene) == {"Manning": [], "Elm": ["0853"]}


async def test_leave_ends_a_drill_for_the_sender(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.medic.texts("LEAVE")
    await scene.medic.texts("RED 0853")
    assert not scene.incident.drill


async def test_four_quiet_hours_end_a_drill_for_the_sender(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.passes(hours=3, minutes=58)
    await scene.medic.never_receives("quiet hours")
    await scene.passes(minutes=3)
    await scene.medic.receives("four quiet hours")


async def test_a_report_that_says_drill_never_lands_in_a_real_incident(scene):
    await scene.declared()
    await scene.medic.texts("DRILL RED 0853 M45")
    await scene.medic.receives("NOT recorded")
    assert scene.tags == []


async def test_a_drills_beds_are_not_the_next_incidents(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.nurse.texts("DIVERT")
    await scene.chief.texts("MCI fire at Elm, 6 pts")
    assert not scene.incident.hospitals["RMC"].diverting


async def test_a_drills_code_lets_nobody_into_a_real_incident(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.stranger.texts(f"JOIN {scene.incident.join_code}")
    await scene.chief.texts("MCI fire at Elm, 6 pts")
    await scene.stranger.texts("RED 0853")
    assert scene.tags == []


async def test_a_held_text_waits_for_its_senders_own_answer(two):
    await two.medic.texts("YELLOW 0853")
    await two.other_medic.texts("RED 0870")
    await two.other_medic.texts("RED 0853")
    await two.other_medic.texts("Elm")
    assert tags_by_incident(two) == {"Manning": ["0853"], "Elm": ["0870"]}


async def test_a_guest_sees_only_the_incident_that_let_them_in(two):
    await two.chief.texts("RED 0900")
    await two.stranger.texts(f"JOIN {two.world.incidents[1].join_code}")
    for text in ("JOIN Elm", "FIND 0900", "VOID 0900", "STATUS"):
        await two.stranger.texts(text)
    await two.stranger.never_receives("Elm")
    await two.stranger.never_receives("RED")
    assert tags_by_incident(two)["Elm"] == ["0900"]


async def test_a_guest_of_one_incident_is_a_stranger_at_the_next(scene):
    await scene.declared()
    await scene.stranger.texts(f"JOIN {scene.incident.join_code}")
    await scene.chief.texts("ALL CLEAR")
    await scene.chief.texts("OK")
    await scene.chief.texts("MCI fire at Elm, 6 pts")
    await scene.stranger.texts("STATUS")
    await scene.stranger.receives("not on the roster")


async def test_a_hospital_marks_what_is_for_the_drill(scene):
    await scene.medic.texts("DRILL bus crash at Manning, 7 pts")
    await scene.chief.texts("MCI fire at Elm, 6 pts")
    await scene.nurse.texts("DRILL DIVERT")
    assert [i.hospitals["RMC"].diverting for i in scene.world.open_incidents] == [True, False]


async def test_a_cleared_incident_takes_no_patient_from_the_next(scene):
    await scene.under_way("RED 101 M45 chest, M305")
    for phone, text in [(scene.medic, "DEPART"), (scene.chief, "ALL CLEAR"), (scene.chief, "OK")]:
        await phone.texts(text)
    await scene.chief.texts("MCI fire at Oak, 8 pts")
    await scene.chief.texts("FIX 101 F30")
    await scene.other_medic.texts("RED 101 leg")
    assert [[p.sex for p in i.patients] for i in scene.world.incidents.values()] == [["M"], ["F"]]


async def test_what_was_held_in_a_drill_ends_with_it(scene):
    await scene.medic.texts("DRILL fire at Oak, 12 pts")
    await scene.medic.texts("RED M45 chest")
    await scene.chief.texts("MCI crash at Elm, 9 pts")
    await scene.medic.texts("0853")
    assert scene.tags == []


async def test_admitting_a_stranger_never_makes_their_red_a_drills(scene):
    await scene.dispatch.texts("DRILL fire at Oak, 12 pts")
    await scene.stranger.texts("RED 0853 M45")
    await scene.dispatch.texts("ADMIT 1")
    assert (scene.incident.drill, scene.tags) == (False, ["0853"])


async def test_a_guest_on_the_road_can_still_be_redirected_once_another_incident_opens(scene):
    await scene.declared()
    await scene.stranger.texts(f"JOIN {scene.incident.join_code}")
    await scene.stranger.texts("RED 0853 M45, KM7; DEPART KM7")
    for text in ("ALL CLEAR", "OK", "MCI fire at Oak, 8 pts"):
        await scene.chief.texts(text)
    await scene.nurse.texts("DEST KM7 SAMC")
    await scene.stranger.receives("KM7 to SAMC")


async def test_a_merged_incidents_code_still_lets_a_crew_in(two):
    code = two.incident.join_code
    await two.dispatch.texts("MERGE Manning Elm")
    await two.stranger.texts(f"JOIN {code}")
    await two.stranger.receives("You are in Manning")
