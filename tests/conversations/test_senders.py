import re

import pytest

from gateway.incident.rules.senders import strangers


async def test_a_strangers_text_is_kept_but_not_applied(scene):
    await scene.declared()
    await scene.stranger.texts("RED 0853 M45 chest, KM7")
    await scene.stranger.texts("STATUS")
    await scene.stranger.receives("not on the roster", "JOIN")
    await scene.stranger.never_receives("")
    await scene.dispatch.receives("+15595550199", "RED 0853", "ADMIT 1")
    assert scene.tags == []


async def test_once_admitted_their_held_reports_apply(scene):
    await scene.declared()
    await scene.stranger.texts("RED 0853 M45 chest, KM7")
    await scene.stranger.texts("FIX 0853 F45")
    await scene.medic.texts("ADMIT 1")
    await scene.medic.receives("for dispatch")
    await scene.dispatch.texts("ADMIT 1")
    await scene.nurse.accepts("RED 0853 F45", "KM7")
    await scene.stranger.receives("KM7 to RMC")


async def test_the_join_code_lets_a_crew_in(scene):
    await scene.chief.texts("MCI bus crash at Manning, 7 pts")
    code = re.search(r"JOIN (\d+)", (await scene.chief.receives("Mutual aid")).text)[1]
    await scene.stranger.texts("RED 0853 M45")
    await scene.stranger.texts(f"join {code}")
    await scene.stranger.receives("You are in Manning")
    await scene.dispatch.receives("joined with the code")
    assert scene.tags == ["0853"]


async def test_the_incidents_name_or_number_lets_nobody_in(scene):
    await scene.declared()
    for guess in ("Manning", "1"):
        await scene.stranger.texts(f"JOIN {guess}")
    await scene.stranger.never_receives("Manning")
    assert not scene.world.people.guests


async def test_guesses_at_the_code_are_limited(scene):
    await scene.declared()
    for guess in range(strangers.GUESSES):
        await scene.stranger.texts(f"JOIN {guess:06}")
    await scene.stranger.texts(f"JOIN {scene.incident.join_code}")
    assert not scene.world.people.guests


async def test_dispatch_hears_again_when_a_stranger_sends_a_red(scene):
    await scene.stranger.texts("hello?")
    await scene.dispatch.receives("hello?")
    await scene.stranger.texts("RED 0853")
    await scene.dispatch.receives("RED 0853", "ADMIT 1")


async def test_a_flood_of_strangers_gets_few_replies(scene):
    for n in range(40, 80):
        await scene.phone(f"sms:+155955501{n}").texts("hello")
    replies = [sent for sent in scene.simulation.sent if "not on the roster" in sent.text]
    assert len(replies) == strangers.MOST_ANSWERED


async def test_a_guest_is_forgotten_once_it_is_long_over(scene):
    await scene.stranger.texts("hello")
    await scene.dispatch.texts("ADMIT 1")
    await scene.passes(hours=13)
    await scene.stranger.texts("RED 0853")
    assert not scene.world.incidents


async def test_sharing_ones_own_contact_links_telegram_to_the_roster(scene):
    telegram = scene.phone("telegram:9001")
    await telegram.texts("RED 0853 M45 chest, M305")
    await telegram.texts("", own_phone="+15595550101")
    await telegram.receives("You are Medic 305")
    await scene.nurse.accepts("RED 0853")
    await telegram.receives("M305 to RMC")


async def test_a_contact_that_is_not_on_the_roster_links_nobody(scene):
    telegram = scene.phone("telegram:9001")
    await telegram.texts("", own_phone="+15595550198")
    await telegram.texts("RED 0853")
    assert not scene.world.incidents


async def test_a_person_is_answered_where_they_last_spoke(scene):
    await scene.declared()
    await scene.other_medic.texts("RED 0853 M45 chest, M310")
    await scene.telegram_medic.texts("STATUS")
    await scene.nurse.accepts("RED 0853")
    await scene.telegram_medic.receives("M310 to RMC")
    await scene.other_medic.never_receives("M310 to RMC")


async def test_a_report_in_a_group_is_answered_there(scene):
    group = scene.phone("telegram:-500")
    await scene.telegram_medic.texts("RED 0853 M45 chest, M310", group=group.address)
    await scene.nurse.accepts("RED 0853")
    await group.receives("RED 0853 M45")
    await group.receives("M310 to RMC")


async def test_an_auto_reply_starts_no_loop(scene):
    for _ in range(6):
        await scene.medic.texts("I'm driving and will get back to you")
    assert len(scene.medic.unread) == 3
    await scene.dispatch.receives("Medic 305", "I'm driving")
    scene.all_read()
    await scene.medic.texts("STATUS")
    await scene.medic.texts("asdf")
    assert len(scene.medic.unread) == 2


@pytest.mark.parametrize("body", ["", " ", "\x00", "\ud83d", "{% raw %}{{ x", "x" * 4097])
async def test_odd_input_is_answered_and_blocks_nothing(scene, body):
    await scene.medic.texts(body)
    assert len(scene.medic.unread) == 1
    await scene.stranger.texts(body)
    await scene.medic.texts(f"RED 0853 M45 {body[:20]}")
    await scene.simulation.restart()
    assert scene.tags == ["0853"]


async def test_a_picture_without_text_is_answered(scene):
    await scene.medic.texts("", attachment=True)
    await scene.medic.receives("Pictures", "Nothing was recorded")


async def test_dispatch_enters_voice_radio_in_the_units_name(scene):
    await scene.declared()
    await scene.dispatch.texts("FROM KM7: RED 0853 M45 chest, KM7")
    await scene.dispatch.receives("For KM7", "RED 0853", "tag zero eight five three")
    first = scene.patient("0853").history[0]
    assert (first.by, first.entered_by) == ("KM7", "Dispatch")
    await scene.nurse.accepts("RED 0853")
    await scene.dispatch.receives("For KM7", "K M seven, go to Regional Medical Center")


async def test_only_dispatch_speaks_for_another(scene):
    await scene.medic.texts("FROM M310: RED 0853")
    await scene.medic.receives("FROM is for dispatch")
    assert not scene.world.incidents


async def test_the_air_hears_only_tag_color_unit_and_destination(scene):
    await scene.declared()
    await scene.radio_medic.texts("RED 0853 M45 chest, M325")
    await scene.nurse.accepts("RED 0853 M45 chest")
    await scene.medic.texts("FIX 0853 F47 burns")
    await scene.radio_medic.receives("M325 to RMC")
    on_air = " ".join(sent.text for sent in scene.simulation.sent if sent.to.startswith("aprs"))
    assert "RED 0853 M325" in on_air
    assert not re.search("45|47|chest|burns|Manning", on_air)


async def test_the_air_is_trusted_with_reports_only(scene):
    await scene.under_way()
    for command in ("VOID 0853", "ALL CLEAR", "MCI fire at Elm", "BOARD"):
        await scene.radio_medic.texts(command)
        await scene.radio_medic.receives("only reports")
    assert (scene.tags, len(scene.world.incidents)) == (["0853"], 1)


async def test_a_site_may_trust_the_air_with_more(county):
    scene = await county(aprs='accept = "all"')
    await scene.radio_medic.texts("MCI fire at Elm, 7 pts")
    assert scene.incident.name == "Elm"


async def test_dispatch_answers_for_a_unit_on_voice_radio(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.dispatch.texts("FROM KM7: GREEN 0853")
    await scene.dispatch.accepts("For KM7", "NOT changed")
    assert (scene.patient("0853").color, scene.patient("0853").triaged_by) == ("green", "KM7")


async def test_dispatch_is_reminded_of_a_strangers_red(scene):
    await scene.stranger.texts("RED 0853 M45")
    scene.all_read()
    await scene.passes(minutes=2)
    await scene.dispatch.receives("RED 0853", "ADMIT 1")
