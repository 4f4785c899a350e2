import pytest

from gateway.incident import events
from gateway.plans.load import BUNDLED
from tests.demo.replays import EXPECTED, replay_of

# Red, yellow, green and black, and the level at the end.
OUTCOMES = {
    "nps": ((2, 2, 16, 1), "large"),
    "saginaw": ((2, 4, 4, 0), "level-2"),
    "atab6": ((3, 3, 3, 0), "alarm-3"),
    "ccemsa": ((3, 3, 5, 1), "dcf"),
    "skagit": ((3, 2, 4, 0), "minor"),
}


@pytest.mark.parametrize("plan", BUNDLED)
def test_a_replay_reads_as_expected(plan):
    expected = (EXPECTED / f"{plan}.txt").read_text("utf-8")
    mend = "If the change is meant, run: python -m tests.demo.replays"
    assert replay_of(plan).output.split("\n") == expected.split("\n"), mend


@pytest.mark.parametrize("plan", BUNDLED)
def test_a_replay_ends_with_everyone_accounted_for_and_every_notice_answered(plan):
    incident = replay_of(plan).incident
    colors = [patient.color for patient in incident.patients]
    counts = tuple(map(colors.count, ("red", "yellow", "green", "black")))
    assert (counts, incident.level) == OUTCOMES[plan]
    assert {p.status for p in incident.patients if p.alive} == {"arrived", "released"}
    assert (incident.status, incident.notices.open) == ("clear", {})
    assert not any(notice.exhausted for notice in incident.notices.all.values())


@pytest.mark.parametrize("plan", BUNDLED)
def test_in_a_replay_reds_reach_trauma_centers_and_every_hospital_hears_the_end(plan):
    replay = replay_of(plan)
    assert {p.destination for p in replay.incident.patients if p.color == "red"} <= {"RMC", "LMC"}
    for hospital in ("RMC", "LMC", "SAMC", "VCH"):
        assert replay.received_by(f"{hospital} nurse")[-1].at >= replay.incident.cleared_at


def test_under_ccemsa_control_follows_the_count_and_corrections_hold():
    replay = replay_of("ccemsa")
    assert [each.facility for each in replay.events(events.ControlPassed)] == ["SAMC", "RMC"]
    assert replay.incident.triggers_met == ["three-ambulances"]
    assert replay.patient("0853").age_years == 54
    assert replay.patient("0856").destination == replay.patient("0857").destination == "VCH"
    assert (replay.patient("0870").color, replay.patient("0870").destination) == ("green", "GYM")


def test_under_nps_control_can_redirect_and_no_injury_goes_on_the_air():
    replay = replay_of("nps")
    assert (replay.patient("2102").color, replay.patient("2102").destination) == ("yellow", "VCH")
    assert (replay.patient("2130").color, replay.patient("2130").unit) == ("red", "H40")
    assert replay.received_by("Park office")[0].at < replay.received_by("County EMS")[0].at
    on_the_air = " ".join(each.text for each in replay.received_by("Medic 330"))
    assert "2103" in on_the_air
    assert "femur" not in on_the_air


def test_under_saginaw_the_transport_leader_assigns_and_a_guest_is_admitted():
    replay = replay_of("saginaw")
    call_ins = [n for n in replay.incident.notices.all.values() if n.raised.purpose == "call_in"]
    assert [notice.answered_by for notice in call_ins] == ["Engine 12"] * 5
    assert replay.incident.triggers_met == ["hazmat"]
    assert (replay.patient("305").unit, replay.patient("305").destination) == ("T41", "VCH")
    assert [p.tag for p in replay.incident.patients if p.walked_in] == ["390", "391"]
    assert replay.patient("306").destination != "SAMC"  # which is on diversion by then


def test_under_atab6_alarms_climb_and_control_is_handed_over():
    replay = replay_of("atab6")
    levels = [each.level for each in replay.events(events.LevelChanged)]
    assert levels == ["alarm-1", "alarm-2", "alarm-3"]
    assert replay.incident.triggers_met == ["three-reds", "stretchers"]
    assert replay.incident.hospitals.control == "LMC"
    assert any("M315" in e.text and "M325" in e.text for e in replay.received_by("Dispatch"))
    assert replay.patient("404").unit == "M741"


def test_under_skagit_a_crew_does_not_wait_on_a_silent_hospital():
    replay = replay_of("skagit")
    first, second = replay.events(events.DestinationAssigned)[:2]
    assert (first.facility, first.confirmed, second.confirmed) == ("RMC", False, True)
    assert replay.incident.opened_at < replay.incident.declared_at
    assert replay.incident.triggers_met == ["three-reds", "twenty-patients"]
    assert replay.patient("G-3").age_years == 52
    assert replay.received_by("Emergency manager")[0].at > replay.received_by("Duty officer")[0].at
