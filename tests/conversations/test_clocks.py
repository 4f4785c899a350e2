async def test_retriage_is_one_list_and_survives_a_restart(scene):
    await scene.declared()
    await scene.medic.texts("YELLOW 0851; GREEN 0852; EXPECTANT 0853; BLACK 0854; GREEN 0855")
    await scene.passes(minutes=10)
    await scene.medic.texts("GREEN 0855")
    await scene.simulation.restart()
    await scene.passes(minutes=4)
    await scene.chief.never_receives("Re-triage")
    await scene.passes(minutes=2)
    await scene.chief.receives("Re-triage due: YELLOW 0851, GREEN 0852, EXPECTANT 0853.")
    await scene.passes(minutes=8)
    await scene.chief.never_receives("Re-triage")


async def test_the_triage_leader_gets_the_retriage_list(scene):
    await scene.declared()
    await scene.medic.texts("ROLE triage")
    await scene.other_medic.texts("YELLOW 0851")
    await scene.passes(minutes=16)
    await scene.medic.receives("Re-triage due")
    await scene.chief.never_receives("Re-triage")


async def test_command_is_told_the_elapsed_time_where_the_plan_says(county):
    scene = await county(plan="skagit")
    await scene.declared()
    every = scene.simulation.gateway.site.timers.elapsed_minutes
    await scene.passes(minutes=2 * every)
    told = [line.text for line in scene.chief.unread if "min elapsed" in line.text]
    assert len(told) == 2


async def test_an_overdue_unit_is_asked_after_once(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART M305 eta 12")
    await scene.all_answered()
    await scene.passes(minutes=21)
    await scene.dispatch.never_receives("overdue")
    await scene.passes(minutes=30)
    for phone in (scene.dispatch, scene.medic, scene.nurse):
        await phone.receives("M305 is overdue at RMC", "due 14:12")
        await phone.never_receives("overdue")


async def test_command_hears_of_a_red_left_behind(scene):
    await scene.under_way("GREEN 0854, M305")
    await scene.other_medic.texts("RED 0853")
    await scene.passes(minutes=7)
    await scene.chief.never_receives("STILL ON SCENE")
    await scene.medic.texts("DEPART")
    await scene.passes(minutes=3)
    await scene.chief.receives("RED 0853 STILL ON SCENE")
    await scene.chief.never_receives("STILL ON SCENE")


async def test_dispatch_hears_of_an_incident_that_nobody_ended(scene):
    await scene.declared()
    await scene.passes(hours=4, minutes=2)
    await scene.dispatch.receives("Manning is still open")
