"""People answer the gateway's questions in their own way."""

import pytest


@pytest.mark.parametrize("answer", ["JOIN Oak", "Oak"])
async def test_dispatch_chooses_the_incident_for_what_it_entered(scene, answer):
    await scene.declared()
    await scene.other_medic.texts("MCI fire at Oak, 5 pts")
    await scene.dispatch.texts("FROM M330: RED 0902 M20 burns, M330")
    await scene.dispatch.texts(answer)
    assert (scene.incident.name, scene.tags) == ("Oak", ["0902"])


async def test_a_join_code_and_a_report_may_share_a_text(scene):
    await scene.declared()
    await scene.stranger.texts(f"JOIN {scene.incident.join_code}\nRED 0854 F30 head, KM8")
    await scene.nurse.receives("RED 0854 F30 head, KM8")


async def test_a_report_beside_a_wrong_code_is_kept(scene):
    await scene.declared()
    await scene.stranger.texts("JOIN 000000\nRED 0854 F30 head")
    await scene.dispatch.texts("ADMIT 1")
    assert scene.tags == ["0854"]


async def test_the_triage_aid_takes_a_bare_no_a_bare_number_and_a_tag_with_a_finding(scene):
    for text in ("TRIAGE 0862 M45", "no", "20", "0862 pulse", "No."):
        await scene.medic.texts(text)
    await scene.medic.receives("RED 0862 M45", "commands")


async def test_a_color_and_tag_after_an_untagged_report_is_asked_about(scene):
    await scene.declared()
    await scene.medic.texts("RED F61 head, M310")
    await scene.medic.texts("RED 0871")
    await scene.medic.receives("If 0871 is your RED F61 head, reply with just 0871")
    await scene.medic.texts("0871")
    await scene.nurse.receives("RED 0871 F61 head, M310")
    assert scene.tags == ["0871"]


async def test_a_number_that_turns_out_to_be_the_tag_is_not_the_age_too(scene):
    await scene.medic.texts("RED 17 M chest")
    await scene.medic.texts("17")
    assert scene.patient("17").age_years is None
