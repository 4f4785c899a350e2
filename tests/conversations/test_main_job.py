from gateway.channels.sms import segments


async def test_a_declaration_alerts_dispatch_and_control(scene):
    await scene.medic.texts("MCI bus crash at Manning & Columbia, 7 pts")
    await scene.medic.receives("Manning declared", "7 pts", "Control: RMC")
    await scene.dispatch.receives("MCI", "Manning & Columbia", "Send 4 ambulances", "OK")
    await scene.nurse.receives("Manning & Columbia", "7 pts", "You have control", "OK")
    await scene.supervisor.never_receives("Manning")
    assert (scene.incident.name, scene.incident.level) == ("Manning", "mci")


async def test_control_gets_the_call_in(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.medic.receives("RED 0853 M45 chest, M305")
    call_in = await scene.nurse.receives("RED 0853 M45 chest", "M305", "RMC (trauma center)")
    assert segments(call_in.text) == 1
    await scene.medic.never_receives("RMC")
    await scene.nurse.texts(f"OK {call_in.number}")
    await scene.medic.receives("M305 to RMC")
    assert scene.patient("0853").destination == "RMC"


async def test_control_can_pick_another_hospital(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.nurse.texts("DEST M305 SAMC")
    await scene.medic.receives("M305 to SAMC")
    await scene.other_nurse.receives("Expect", "RED 0853")
    assert not scene.incident.notices.open


async def test_a_button_is_the_text_that_it_stands_for(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305")
    ((accept, other, *_),) = (await scene.nurse.receives("RED 0853")).buttons
    assert accept.label.endswith("RMC")
    await scene.nurse.texts(other.text)
    assert scene.patient("0853").destination == other.label


async def test_a_red_without_a_unit_reaches_control_at_once(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest")
    await scene.nurse.receives("RED 0853 M45 chest", "on scene")
    await scene.nurse.never_receives("OK")


async def test_other_reports_without_a_unit_go_into_the_count(scene):
    await scene.declared()
    await scene.medic.texts("GREEN 0855 F9 abrasions")
    await scene.nurse.receives("1 green")
    await scene.medic.texts("GREEN 0856")
    await scene.medic.texts("YELLOW 0857")
    await scene.nurse.never_receives("count")
    await scene.passes(seconds=30)
    await scene.nurse.receives("1 yellow, 2 green")
    await scene.dispatch.receives("1 yellow, 2 green")


async def test_those_who_are_called_in_show_in_a_later_count(scene):
    await scene.under_way()
    await scene.passes(minutes=3)
    await scene.dispatch.never_receives("count")
    await scene.passes(minutes=3)
    await scene.dispatch.receives("count: 1 red")


async def test_a_larger_estimate_raises_the_level(scene):
    await scene.declared()
    await scene.medic.texts("UPDATE 22 pts")
    await scene.dispatch.receives("DCF", "22 pts", "Send 11 ambulances", "OK")
    assert scene.incident.level == "dcf"


async def test_enough_tags_raise_the_level(scene):
    await scene.declared()
    await scene.medic.texts("\n".join(f"GREEN {100 + n}" for n in range(9)))
    await scene.dispatch.never_receives("DCF")
    await scene.medic.texts("BLACK 0200")
    await scene.dispatch.receives("DCF", "10 pts")


async def test_a_report_before_any_declaration_opens_a_provisional_incident(scene):
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.dispatch.receives("not declared", "Medic 305")
    await scene.nurse.receives("not declared")
    await scene.nurse.receives("RED 0853", "OK")
    await scene.other_nurse.never_receives("")


async def test_a_declaration_adopts_the_provisional_incident(scene):
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.chief.texts("MCI bus crash at Manning & Columbia, 7 pts")
    assert (len(scene.world.incidents), scene.incident.name, scene.tags) == (1, "Manning", ["0853"])
    await scene.other_nurse.receives("Manning", "BEDS")


async def test_a_bare_declaration_asks_for_the_rest(scene):
    await scene.medic.texts("MCI")
    await scene.medic.receives("Where, and how many?")
    await scene.medic.texts("MCI bus crash at Hwy 99 and Olive, 12 pts")
    await scene.dispatch.receives("Hwy 99 and Olive")
    assert [(i.name, i.level) for i in scene.world.incidents.values()] == [("Hwy 99", "dcf")]


async def test_status_find_and_help_answer(scene):
    await scene.under_way()
    await scene.chief.texts("STATUS")
    await scene.chief.receives("Manning", "1 of 7 tagged", "1 red")
    await scene.director.texts("FIND 853")
    await scene.director.receives("RED 0853 M45 chest", "on M305 for RMC")
    for phone, word in [(scene.medic, "LOAD"), (scene.nurse, "DEST"), (scene.dispatch, "FROM")]:
        await phone.texts("?")
        await phone.receives(word)


async def test_a_question_opens_no_incident(scene):
    await scene.medic.texts("STATUS")
    await scene.medic.receives("No incident is open")
    await scene.medic.texts("FIND 0853")
    await scene.medic.receives("No patient has tag 0853")
    assert not scene.world.incidents


async def test_a_command_outside_the_role_is_refused_with_the_reason(scene):
    await scene.under_way()
    await scene.nurse.texts("RED 0900 F20 head")
    await scene.nurse.receives("for field or dispatch")
    await scene.medic.texts("DEST M305 SAMC")
    await scene.medic.receives("hospital control, which is RMC")
    await scene.other_nurse.texts("DEST M305 SAMC")
    await scene.other_nurse.receives("hospital control, which is RMC")
    assert (scene.tags, scene.patient("0853").destination) == (["0853"], "RMC")


async def test_a_restart_loses_nothing(scene):
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.simulation.restart()
    await scene.nurse.accepts("RED 0853")
    await scene.medic.receives("M305 to RMC")


async def test_what_a_person_types_never_reads_as_a_notice(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0853 M45 sats OK 95 {{ 7*7 }}, M305")
    await scene.medic.receives("0853", "sats OK, 95", "7*7")
    assert (await scene.nurse.receives("0853")).number in scene.incident.notices.open


async def test_the_link_to_the_board_never_goes_into_a_group(scene):
    await scene.telegram_medic.texts("BOARD", group="telegram:-500")
    await scene.telegram_medic.receives("https://gateway.invalid/board/sign-in/")
    await scene.phone("telegram:-500").receives("privately")
    await scene.phone("telegram:-500").never_receives("https")


async def test_a_bare_declaration_is_completed_by_a_plain_answer(scene):
    await scene.medic.texts("MCI")
    await scene.medic.texts("bus crash at Manning, 9 pts")
    assert [(i.name, i.size) for i in scene.world.incidents.values()] == [("Manning", 9)]
