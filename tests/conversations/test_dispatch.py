import pytest

BOUNDARIES = {
    "nps": {5: "mci", 21: "large"},
    "saginaw": {3: "level-1", 10: "level-2", 30: "level-3"},
    "atab6": {1: "alarm-1", 6: "alarm-2", 16: "alarm-3", 25: "alarm-4"},
    "ccemsa": {6: "mci", 10: "dcf"},
    "skagit": {1: "standard", 4: "minor", 10: "major", 21: "disaster"},
}
RUN_CARD = (
    'run_card = { alarm-1 = ["M305"], alarm-2 = ["M310", "M325"], alarm-3 = ["M330", "M335"] }'
)


@pytest.mark.parametrize("plan", BOUNDARIES)
async def test_each_level_begins_at_its_threshold_and_alerts_once(county, plan):
    scene = await county(plan=plan)
    await scene.chief.texts("MCI bus crash at Manning")
    below = None
    for threshold, level in BOUNDARIES[plan].items():
        if threshold > 1:
            await scene.chief.texts(f"UPDATE {threshold - 1} pts")
        assert scene.incident.level == below
        scene.all_read()
        for _ in range(2):
            await scene.chief.texts(f"UPDATE {threshold} pts")
        name = scene.simulation.gateway.site.plan.level_named(level).name.upper()
        await scene.dispatch.receives(f"{name}: Manning", "OK")
        await scene.dispatch.never_receives(f"{name}: Manning")
        assert scene.incident.level == level
        below = level


async def test_a_head_count_sets_the_level_too(scene):
    await scene.declared()
    await scene.chief.texts("COUNT R3 Y5 G10 B1")
    await scene.nurse.receives("head count 19", "3 red")
    assert scene.incident.level == "dcf"


async def test_the_level_falls_only_by_hand_and_then_holds_until_the_next_threshold(county):
    scene = await county(plan="atab6")
    await scene.declared("MCI crash at Manning, 17 pts")
    await scene.chief.texts("UPDATE 16 pts")
    await scene.chief.texts("ALARM 2")
    await scene.dispatch.receives("lowered")
    await scene.chief.texts("UPDATE 24 pts")
    assert scene.incident.level == "alarm-2"
    await scene.chief.texts("UPDATE 25 pts")
    await scene.chief.texts("UPDATE 3 pts")
    assert scene.incident.level == "alarm-4"


async def test_a_level_raised_by_hand_is_not_lowered_by_the_count(county):
    scene = await county(plan="atab6")
    await scene.declared("MCI crash at Manning, 3 pts")
    await scene.chief.texts("ALARM 3")
    await scene.dispatch.receives("set by Battalion 1", "OK")
    await scene.chief.texts("UPDATE 7 pts")
    await scene.chief.texts("ALARM 9")
    await scene.chief.receives("Which level?")
    assert scene.incident.level == "alarm-3"


async def test_three_reds_alert_once(county):
    scene = await county(plan="skagit")
    await scene.declared()
    await scene.medic.texts("RED 0851; RED 0852")
    assert scene.incident.triggers_met == []
    await scene.medic.texts("RED 0853")
    await scene.dispatch.receives("red", "Send 1", "OK")
    await scene.medic.texts("RED 0854")
    await scene.dispatch.never_receives("OK")


async def test_each_official_is_told_when_the_plan_says(county):
    scene = await county(plan="skagit")
    await scene.chief.texts("MCI crash at Manning, 19 pts")
    await scene.director.receives("Manning")
    await scene.emergency_manager.never_receives("")
    await scene.chief.texts("UPDATE 20 pts")
    await scene.emergency_manager.receives("Manning", "20")


async def test_the_stretcher_rule_makes_an_mci(county):
    scene = await county(plan="atab6")
    await scene.medic.texts("YELLOW 101; YELLOW 102; YELLOW 103; GREEN 104; GREEN 105; GREEN 106")
    await scene.other_nurse.never_receives("BEDS")
    await scene.medic.texts("YELLOW 104")
    await scene.other_nurse.receives("BEDS")


async def test_the_third_ambulance_brings_the_name_and_channels(scene):
    await scene.declared("MCI crash at Manning, 7 pts, channel Med 9, tac 4")
    await scene.dispatch.texts("SEND M305; SEND M310")
    await scene.dispatch.never_receives("3 or more")
    await scene.dispatch.texts("SEND M330")
    await scene.dispatch.receives("3 or more ambulances", "Channel Med 9", "Tac 4")
    await scene.medic.receives("respond to", "Manning", "Channel Med 9", "Tac 4")


async def test_the_alert_leaves_out_what_has_been_sent(scene):
    await scene.declared()
    await scene.dispatch.texts("SEND M305 eta 5; SEND M310 eta 8")
    await scene.chief.texts("UPDATE 12 pts")
    await scene.dispatch.receives("Send 4 more ambulances")
    await scene.chief.texts("UPDATE 22 pts")
    await scene.dispatch.receives("Now due", "Send 9 more ambulances")


async def test_three_ambulances_at_most_until_the_count_is_firm(county):
    scene = await county(plan="nps")
    await scene.chief.texts("MCI crash at Tioga, 18 pts")
    await scene.dispatch.receives("Send 3 ambulances", "18 rescuers")
    await scene.chief.texts("COUNT R2 Y10 G10")
    await scene.dispatch.receives("Send 11 ambulances")


async def test_the_run_card_names_units_and_substitutes_from_the_next_alarm(county):
    scene = await county(plan="atab6", settings=RUN_CARD)
    await scene.dispatch.texts("OOS M325")
    await scene.declared("MCI crash at Manning, 3 pts")
    await scene.dispatch.texts("SEND M305")
    await scene.chief.texts("UPDATE 7 pts")
    await scene.dispatch.receives("Send M310, M330 (for M325).", "Backfill")
    await scene.other_medic.texts("OOS")
    await scene.dispatch.receives("Now due", "M330 (for M310), M335 (for M325)")


async def test_a_request_is_tracked_from_asked_to_arrived(scene):
    await scene.declared("MCI crash at Manning, 7 pts, staging north lot, hazard fuel")
    await scene.chief.texts("NEED 2 ambulances")
    await scene.dispatch.receives("NEEDS 2 ambulances", "OK")
    await scene.dispatch.texts("SEND M310 eta 8")
    await scene.other_medic.receives(
        "respond to crash at Manning", "Staging north lot", "HAZARD fuel"
    )
    await scene.chief.receives("M310 sent, eta 8", "1 still to send")
    await scene.other_medic.texts("STAGED")
    request = scene.incident.resources.requests[1]
    assert (request.missing, request.arrived, scene.incident.notices.open) == (1, 1, {})


async def test_a_helicopter_does_not_answer_a_request_for_a_bus(scene):
    await scene.declared()
    await scene.chief.texts("NEED 1 bus")
    await scene.chief.texts("NEED helicopter")
    await scene.dispatch.texts("SEND H40")
    assert [request.missing for request in scene.incident.resources.requests.values()] == [1, 0]


async def test_a_strike_team_is_two_als_and_three_bls(county):
    scene = await county(plan="atab6")
    await scene.declared()
    await scene.chief.texts("NEED 1 strike team")
    await scene.dispatch.receives("NEEDS 2 ALS")
    await scene.dispatch.receives("NEEDS 3 BLS")
