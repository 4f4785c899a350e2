async def test_one_red_finding_is_enough_and_the_reply_says_why(scene):
    await scene.medic.texts("TRIAGE 0853 M45 walks rr 34")
    await scene.medic.receives("RED 0853", "START", "RR 34")


async def test_the_aid_asks_until_it_knows_and_a_finding_alone_answers(scene):
    await scene.medic.texts("TRIAGE 0853 M45 nowalk")
    await scene.medic.receives("UNTRIAGED 0853")
    assert scene.incident.patients.counts["untriaged"] == 1
    for finding in ("rr 20", "pulse", "obeys"):
        assert scene.patient("0853").color is None
        await scene.medic.texts(finding)
    await scene.medic.receives("YELLOW 0853")
    await scene.medic.texts("rr 40")
    await scene.medic.receives("For which patient?")


async def test_a_child_gets_jumpstart(scene):
    await scene.medic.texts("TRIAGE 0853 F6 nowalk rr 40 pulse avpu a")
    await scene.medic.receives("YELLOW 0853", "JumpSTART")


async def test_a_second_triage_starts_afresh(scene):
    await scene.medic.texts("TRIAGE 0853 M45 rr 40")
    await scene.medic.texts("TRIAGE 0853 nowalk rr 20 pulse obeys")
    assert scene.patient("0853").color == "yellow"


async def test_an_unfinished_second_triage_leaves_the_color(scene):
    await scene.medic.texts("RED 0853 M45")
    await scene.medic.texts("TRIAGE 0853 nowalk")
    assert scene.patient("0853").color == "red"


async def test_a_stated_color_stands_with_a_warning(scene):
    await scene.medic.texts("GREEN 0853 M45 rr 40")
    await scene.medic.receives("START gives RED", "GREEN stands")
    assert scene.patient("0853").color == "green"


async def test_no_pulse_in_the_dead_is_not_questioned(scene):
    await scene.medic.texts("BLACK 0860 M70 no pulse")
    await scene.medic.never_receives("gives RED")


async def test_a_bare_finding_is_never_guessed_between_two_patients(scene):
    await scene.medic.texts("TRIAGE 0851 M45 apneic")
    await scene.medic.texts("TRIAGE 0852 F30 apneic")
    await scene.medic.texts("airway-")
    await scene.medic.receives("0851 or 0852?")
    await scene.medic.texts("TRIAGE 0852 airway-")
    await scene.medic.texts("airway+")
    assert [patient.color for patient in scene.incident.patients] == ["red", "black"]


async def test_a_child_taken_for_an_adult_gets_jumpstarts_questions(scene):
    await scene.medic.texts("TRIAGE 0853 apneic airway-")
    await scene.medic.texts("FIX 0853 M5")
    await scene.medic.texts("pulse breaths+")
    assert scene.patient("0853").color == "red"
