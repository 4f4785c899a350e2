"""Texts that overtake each other, on the way in and on the way out."""

from datetime import timedelta

import pytest

from gateway.inbound import Text


async def in_a_backlog(scene, *texts):
    """They come faster than the gateway may text the same people."""
    for number in range(12):
        await scene.simulation.send(Text(sender=scene.dispatch.address, body=f"TELL all {number}"))
    for phone, body in texts:
        await scene.simulation.send(Text(sender=phone.address, body=body))
    await scene.passes(seconds=30)


def last_about(phone, word):
    return [line.text for line in phone.unread if word in line.text][-1]


async def test_an_upgrade_does_not_overtake_the_correction_before_it(scene):
    await scene.under_way("YELLOW 0853 M45 chest, M305")
    await in_a_backlog(scene, (scene.medic, "FIX 0853 F45"), (scene.medic, "RED 0853"))
    assert "RED 0853 F45" in last_about(scene.nurse, "0853")
    assert sum("CORRECTION" in line.text for line in scene.nurse.unread) == 1


async def test_a_change_of_hospital_does_not_overtake_the_read_back_of_the_old_one(scene):
    await scene.under_way()
    await in_a_backlog(scene, (scene.medic, "DEPART eta 5"), (scene.nurse, "DEST M305 SAMC"))
    assert "to SAMC" in last_about(scene.medic, "0853")


async def test_a_new_red_does_not_wait_for_the_others_of_its_first_text(scene):
    await scene.declared()
    reports = "\n".join(f"YELLOW 08{n} M45 leg, KM{n}" for n in range(10, 50))
    await in_a_backlog(scene, (scene.medic, reports), (scene.medic, "RED 0849"))
    heard = [line.text for line in scene.nurse.unread if " 08" in line.text]
    assert "0849" in heard[0]


@pytest.mark.parametrize("slip", ["RELEASE 0856", "AMA 0856", "LOAD M305 0856", "VOID 0856"])
async def test_a_mistyped_tag_does_not_cost_the_next_patient_with_it_their_care(scene, slip):
    await scene.declared()
    await scene.medic.texts(slip)
    await scene.other_medic.texts("RED 0856 M60 chest, M310")
    await scene.nurse.receives("RED 0856 M60 chest, M310", "OK")
    await scene.medic.receives("NOT done", slip)


async def test_whoever_reports_a_patient_hears_of_anothers_correction_that_waited(scene):
    await scene.declared()
    await scene.medic.texts("FIX 0859 F8")
    await scene.other_medic.texts("RED 0859 M60 chest")
    await scene.other_medic.receives("Now RED 0859 F8", "Medic 305")


async def test_a_load_that_waited_leaves_with_the_unit(scene):
    await scene.declared()
    for text in ("RED 0853 M45", "LOAD M305 0853 0854", "DEPART M305 eta 10", "RED 0854 F30 leg"):
        await scene.medic.texts(text)
    await scene.nurse.receives("INCOMING", "0854")
    await scene.medic.texts("ARRIVED M305")
    assert scene.patient("0854").status == "arrived"


async def test_a_report_sent_before_the_unit_left_goes_with_it_and_a_later_one_does_not(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART M305 eta 10")
    before = scene.simulation.clock.now() - timedelta(seconds=30)
    await scene.medic.texts("RED 0854 F30 leg, M305", sent_at=before)
    await scene.nurse.texts("DEST M305 SAMC")
    assert [scene.patient(tag).destination for tag in scene.tags] == ["SAMC", "SAMC"]
    await scene.medic.texts("RED 0855 F20 head, M305")
    assert scene.patient("0855").status == "loaded"


async def test_a_resent_depart_does_not_undo_a_redirect(scene):
    await scene.under_way()
    await scene.medic.texts("DEPART M305 to RMC eta 10")
    await scene.nurse.texts("DEST M305 SAMC")
    await scene.medic.texts("DEPART M305 to RMC eta 10")
    await scene.medic.receives("M305 has been sent to SAMC, not RMC")
    assert scene.patient("0853").destination == "SAMC"


async def test_a_crews_change_of_hospital_replaces_the_call_in_that_named_the_old_one(county):
    scene = await county(plan="nps")
    await scene.declared()
    await scene.medic.texts("RED 0853 M45 chest, M305 to SAMC")
    old = await scene.nurse.receives("0853", "Going to SAMC")
    await scene.medic.texts("DEPART M305 to RMC eta 10")
    await scene.nurse.receives("0853", "To RMC? OK")
    await scene.nurse.texts(f"OK {old.number}")
    assert scene.patient("0853").destination == "RMC"


async def test_undoing_a_void_reopens_nothing_that_was_settled(scene):
    await scene.under_way()
    await scene.nurse.texts("DEST M305 SAMC")
    for text in ("DEPART", "VOID 0853", "UNDO"):
        await scene.medic.texts(text)
    await scene.nurse.never_receives("OK")
    assert scene.patient("0853").destination == "SAMC"


async def test_a_clock_that_is_set_back_makes_no_new_color_an_old_one(scene):
    await scene.medic.texts("YELLOW 0854 F3 arm")
    scene.simulation.clock._now -= timedelta(minutes=5)
    await scene.medic.texts("RED 0854")
    assert scene.patient("0854").color == "red"


async def test_the_question_that_holds_up_a_red_goes_as_a_red_does(scene):
    await scene.declared()
    questions = [(scene.medic, f"LOAD M305 09{n}") for n in range(10, 60)]
    await in_a_backlog(scene, *questions, (scene.medic, "RED M45 chest"))
    heard = [line.text for line in scene.medic.unread]
    asked = next(place for place, text in enumerate(heard) if "what tag" in text)
    assert any("0930" in text for text in heard[asked:])
