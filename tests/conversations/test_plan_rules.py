SIXTH_PLAN = """
name = "Lakeshore"
source = "Made up for a test"
caution = "Not for use."
colors = { red = ["now"], yellow = ["soon"], green = ["later"] }

[[level]]
id = "bronze"
name = "Bronze"
from_patients = 2
to_patients = 2
resources = [{ name = "boats", count = 2 }]

[[level]]
id = "gold"
name = "Gold"
from_patients = 3
resources = [{ name = "boats", count = 9 }]

[reports]
first_notice = "Lake call: {{ scene.name }}"
first_notice_spoken = "Lake call: {{ scene.name }}"
call_in = "{{ load.unit }} has {% for p in load.patients %}{{ p.tag }}/{{ p.color }}{% endfor %}"
call_in_spoken = "{{ load.unit | spell }}"
"""


async def test_a_sixth_plan_runs_with_its_own_levels_and_color_words(county, tmp_path):
    (tmp_path / "lakeshore.toml").write_text(SIXTH_PLAN)
    scene = await county(plan="lakeshore.toml")
    await scene.medic.texts("MCI capsize at Pier, 2 pts")
    await scene.dispatch.receives("Lake call: Pier", "Bronze", "Send 2 boats")
    await scene.medic.texts("NOW 0853 M45 chest, M305\nsoon 0854\nlater 0855")
    await scene.medic.receives("NOW 0853")
    await scene.nurse.receives("M305 has 0853/NOW", "RMC")
    await scene.dispatch.receives("GOLD", "Send 9 boats")
    assert [patient.color for patient in scene.incident.patients] == ["red", "yellow", "green"]


async def test_under_nps_the_fields_destination_stands_unless_redirected(county):
    scene = await county(plan="nps")
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305 to SAMC")
    await scene.nurse.receives("0853", "SAMC", "OK")
    await scene.other_nurse.receives("Expect", "0853")
    assert scene.patient("0853").destination == "SAMC"
    await scene.nurse.texts("DEST M305 RMC")
    await scene.medic.receives("CHANGE: M305 to RMC")


async def test_under_nps_any_retriage_wants_a_new_tag(county):
    scene = await county(plan="nps")
    await scene.medic.texts("GREEN 0853")
    await scene.medic.texts("RED 0853")
    await scene.medic.receives("Was GREEN", "RETAG 0853")


async def test_under_ccemsa_the_fields_destination_is_a_request(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0853 M45 leg, M305 to VCH")
    await scene.nurse.receives("asks for VCH", "VCH (field request)")
    assert scene.patient("0853").destination is None


async def test_under_ccemsa_the_first_three_units_with_reds_may_leave(scene):
    await scene.declared()
    for number, unit in enumerate(["M305", "M310", "M330", "M335"]):
        await scene.chief.texts(f"RED 085{number} M45, {unit}")
    await scene.chief.receives("M330 may leave")
    await scene.chief.never_receives("M335 may leave")


async def test_under_saginaw_activation_goes_to_responding_units_hospitals_and_officials(county):
    scene = await county(plan="saginaw")
    await scene.medic.texts("RED 0853")
    await scene.chief.texts("MCI leak at Elm, 7 pts, agent chlorine")
    await scene.medic.receives("Now declared", "Elm", "chlorine")
    await scene.director.receives("Elm", "chlorine")
    await scene.other_nurse.receives("Elm", "chlorine", "decon")


async def test_under_saginaw_the_transport_leader_assigns_about_evenly(county):
    scene = await county(plan="saginaw")
    await scene.declared()
    await scene.chief.texts("ROLE transport")
    for number, unit in enumerate(["M305", "M310", "M330"]):
        await scene.medic.texts(f"GREEN 085{number} M45, {unit}")
        await scene.chief.accepts(f"085{number}", "OK")
    await scene.medic.texts("RED 0860 M45, M335")
    await scene.nurse.receives("0860", "field is assigning")
    assert {scene.patient(f"085{n}").destination for n in range(3)} == {"RMC", "SAMC", "VCH"}


async def test_under_atab6_only_the_transportation_manager_talks_to_hospitals(county):
    scene = await county(plan="atab6")
    await scene.declared()
    await scene.chief.texts("ROLE transport")
    await scene.medic.texts("YELLOW 0853 M45 leg, M305")
    await scene.nurse.never_receives("0853")
    await scene.chief.texts("DEST M305 SAMC")
    await scene.medic.receives("M305 to SAMC")
    await scene.nurse.receives("Going to SAMC", "0853")
    await scene.other_nurse.receives("Expect", "0853")


async def test_a_call_in_follows_the_position_when_it_changes_hands(county):
    scene = await county(plan="atab6")
    await scene.declared()
    await scene.chief.texts("ROLE transport")
    await scene.medic.texts("YELLOW 0853 M45 leg, M305")
    await scene.other_medic.texts("ROLE transport")
    await scene.other_medic.receives("0853", "OK")
    await scene.other_medic.texts("CHECKOUT")
    await scene.nurse.accepts("0853", "OK")
    assert scene.patient("0853").confirmed


async def test_under_skagit_no_contact_sends_the_first_ten_to_the_primary(county):
    scene = await county(plan="skagit")
    await scene.declared()
    for number in range(11):
        await scene.chief.texts(f"GREEN {100 + number} M45, KM{number + 1}")
    await scene.passes(minutes=2)
    assert [p.destination == "RMC" for p in scene.incident.patients] == [True] * 10 + [False]
