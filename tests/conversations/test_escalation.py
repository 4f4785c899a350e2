from gateway.addresses import Medium
from gateway.channels.base import Fault
from gateway.inbound import ChannelChanged, ConsentChanged, KeyPressed

NURSES_PHONE = "voice:+15595550111"


async def called_in(scene, report="RED 0853 M45 chest, M305"):
    await scene.declared()
    await scene.medic.texts(report)


async def test_an_unanswered_call_in_climbs_until_nobody_is_left(scene):
    await called_in(scene)
    number = (await scene.nurse.receives("RED 0853")).number
    await scene.passes(seconds=115)
    await scene.phone(NURSES_PHONE).never_receives("")
    await scene.passes(seconds=10)
    await scene.phone(NURSES_PHONE).receives("Press 1")
    await scene.supervisor.never_receives("")
    await scene.passes(minutes=2)
    await scene.supervisor.receives("RED 0853", f"OK {number}")
    await scene.other_nurse.never_receives("0853")
    await scene.passes(minutes=2)
    await scene.other_nurse.receives("RED 0853", f"OK {number}")
    await scene.dispatch.never_receives("NOBODY")
    await scene.passes(minutes=2)
    for phone in (scene.medic, scene.dispatch):
        await phone.receives("NOBODY", "M305")


async def test_no_patient_waits_on_the_ladder(scene):
    await called_in(scene, "YELLOW 0854 F30 femur, M305")
    await scene.passes(minutes=2)
    await scene.medic.receives("M305 to SAMC", "UNCONFIRMED")
    await scene.other_nurse.receives("Expect", "0854", "UNCONFIRMED")
    await scene.nurse.accepts("0854", "OK")
    assert "UNCONFIRMED" not in (await scene.medic.receives("M305 to SAMC")).text


async def test_an_answer_stops_the_ladder(scene):
    await called_in(scene)
    await scene.passes(minutes=4, seconds=5)
    await scene.supervisor.accepts("RED 0853")
    await scene.passes(minutes=10)
    await scene.other_nurse.never_receives("0853")
    await scene.dispatch.never_receives("NOBODY")


async def test_the_backup_may_decide_once_it_has_been_asked(scene):
    await called_in(scene)
    await scene.passes(minutes=6, seconds=5)
    await scene.other_nurse.texts("DEST M305 SAMC")
    await scene.medic.receives("CHANGE: M305 to SAMC")
    await scene.nurse.receives("0853 is not coming to RMC")


async def test_one_answer_stops_it_for_that_party_and_no_other(scene):
    await scene.chief.texts("MCI bus crash at Manning, 7 pts")
    alert = await scene.dispatch.receives("Manning")
    await scene.nurse.texts(f"OK {alert.number}")
    await scene.nurse.receives("no notice")
    await scene.nurse.accepts("Manning")
    await scene.passes(minutes=2)
    await scene.phone("telegram:7021").receives("Manning", f"OK {alert.number}")
    await scene.phone(NURSES_PHONE).never_receives("")


async def test_several_call_ins_are_accepted_in_one_reply(scene):
    await scene.declared()
    for number in range(4):
        await scene.chief.texts(f"YELLOW 085{number}, KM{number + 1}")
    first = (await scene.nurse.receives("0850")).number
    await scene.nurse.texts("OK")
    await scene.nurse.receives("Which notice?")
    await scene.nurse.texts(f"OK {first}-{first + 20}")
    await scene.nurse.receives(f"Got your answer to {first}, {first + 1}")
    assert all(patient.confirmed for patient in scene.incident.patients)


async def test_forty_open_call_ins_make_one_phone_call(scene):
    await scene.declared()
    await scene.chief.texts("\n".join(f"YELLOW {100 + n}, KM{n + 1}" for n in range(40)))
    await scene.passes(minutes=3)
    assert len(scene.phone(NURSES_PHONE).unread) == 1


async def test_a_call_gives_details_only_after_a_key_press_which_stops_the_ladder(scene):
    await called_in(scene)
    await scene.passes(minutes=2)
    assert "0853" not in (await scene.phone(NURSES_PHONE).receives("Press 1")).text
    script = await scene.simulation.port(Medium.VOICE).call_script(NURSES_PHONE)
    assert "zero eight five three" in script.details
    await scene.simulation.send(KeyPressed(sender=NURSES_PHONE))
    await scene.passes(minutes=10)
    await scene.supervisor.never_receives("")
    assert not scene.patient("0853").confirmed
    await scene.phone(NURSES_PHONE).texts(script.accept)
    await scene.nurse.receives("M305 to RMC")
    assert scene.patient("0853").confirmed


async def test_a_permanent_failure_climbs_at_once_and_dispatch_is_told_the_mend(scene):
    await scene.declared()
    scene.simulation.fail(scene.nurse.address, Fault.OPTED_OUT)
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.phone(NURSES_PHONE).receives("Press 1")
    await scene.dispatch.receives("RMC charge nurse is UNREACHABLE", "START")


async def test_a_missed_call_climbs_at_once(scene):
    await called_in(scene)
    scene.simulation.fail(NURSES_PHONE, Fault.UNREACHABLE)
    await scene.passes(seconds=125)
    await scene.supervisor.receives("RED 0853")


async def test_yes_is_the_carriers_word_so_the_sender_is_told_what_to_send(scene):
    await called_in(scene)
    number = (await scene.nurse.receives("RED 0853")).number
    await scene.simulation.send(ConsentChanged(address=scene.nurse.address, reachable=True))
    await scene.passes(seconds=5)
    await scene.nurse.receives(f"Waiting: {number}")


async def test_someone_who_opted_out_is_reached_another_way_until_they_opt_in(scene):
    await scene.simulation.send(ConsentChanged(address=scene.other_nurse.address, reachable=False))
    await scene.chief.texts("MCI bus crash at Manning, 7 pts")
    await scene.phone("telegram:7013").receives("Manning")
    await scene.simulation.send(ConsentChanged(address=scene.other_nurse.address, reachable=True))
    await scene.dispatch.texts("TELL hospitals test")
    await scene.dispatch.receives("can be reached by SMS again")
    await scene.other_nurse.receives("test")


async def test_an_unanswered_incoming_report_comes_back_to_the_crew(scene):
    await scene.under_way("YELLOW 0854 F6 femur, M305")
    await scene.medic.texts("DEPART")
    await scene.passes(minutes=5)
    await scene.medic.receives("NOBODY at VCH")
    await scene.supervisor.never_receives("")


async def test_the_ladder_survives_a_restart(scene):
    await called_in(scene)
    await scene.simulation.restart()
    await scene.passes(minutes=4, seconds=5)
    await scene.supervisor.receives("RED 0853")


async def test_dispatch_hears_on_another_channel_when_one_is_down(scene):
    await scene.simulation.send(ChannelChanged(channel="twilio", medium="sms", problem="refused"))
    await scene.phone("telegram:7021").receives("twilio is DOWN")


async def test_answering_a_call_in_answers_the_first_notice_too(scene):
    await scene.medic.texts("MCI bus crash at Manning, 7 pts")
    await scene.medic.texts("RED 0853 M45 chest, M305")
    await scene.nurse.accepts("RED 0853")
    await scene.passes(minutes=10)
    await scene.supervisor.never_receives("")


async def test_the_backup_is_told_that_it_is_the_backup(scene):
    await scene.medic.texts("MCI bus crash at Manning, 7 pts")
    await scene.passes(minutes=6, seconds=10)
    await scene.other_nurse.receives("RMC has control, and has NOT answered")
