import re
from functools import cache
from pathlib import Path

import pytest

from gateway.plans.load import BUNDLED, load_plan
from gateway.site.members import Roster
from gateway.site.settings import Settings
from gateway.site.site import Site
from gateway.views import LoadView, PatientView, SceneView
from gateway.wording.wording import Wording

each_plan = pytest.mark.parametrize("plan", BUNDLED)


def view(shape, **known):
    return dict.fromkeys(shape.__annotations__) | known


def counts(red=0, yellow=0):
    return {"red": red, "yellow": yellow, "green": 0, "black": 0, "untriaged": 0} | {
        "total": red + yellow
    }


MAN = view(
    PatientView, tag="0853", last_four="0853", number="1", color="RED", who="M45",
    who_spoken="45 year old male", pediatric=False, complaint="chest",
)  # fmt: skip
NOTHING_KNOWN = view(
    PatientView, tag="17", last_four="17", number="2", color="YELLOW", who="", who_spoken="",
    complaint="",
)  # fmt: skip
USUAL_LOAD = view(LoadView, unit="M305", unit_type="als", patients=[MAN], aboard=counts(red=1))
BARE_LOAD = view(LoadView, unit="M7", patients=[NOTHING_KNOWN], aboard=counts(yellow=1))
FULL_LOAD = USUAL_LOAD | {
    "patients": [MAN, NOTHING_KNOWN],
    "aboard": counts(red=1, yellow=1),
    "requested": "RMC",
    "departed": "14:32",
    "eta_minutes": 12,
}
BARE_SCENE = view(
    SceneView, name="Manning", drill=False, reporter="Dispatch", patients=0, control="RMC", needs=[]
)
FULL_SCENE = view(
    SceneView, name="Manning", drill=False, reporter="M305", reporter_type="als", level="2nd alarm",
    nature="bus crash", location="Manning & Columbia", estimate=12, patients=12,
    counts=counts(red=2, yellow=1), zone="north", hazard="fuel", agent="chlorine",
    staging="school lot", access="from the east", channel="Med 10", tac="Med 13",
    elevation="900 ft", control="RMC", needs=["2 buses"], red_eta_minutes=8,
)  # fmt: skip


@cache
def wording(plan):
    settings = Settings(plan=plan, roster="roster.csv", facility=[{"id": "RMC"}])
    return Wording(Site(settings, load_plan(plan, Path()), Roster([]), frozenset()))


def report(plan, name, shown):
    return wording(plan).report(name, shown)


@pytest.mark.parametrize(
    ("plan", "text"),
    {
        "nps": "M305 ALS: 0853 M45 RED chest, ground",
        "saginaw": "1 pt on M305: adult RED 0853 chest",
        "atab6": "M305 with 1 red: RED 0853",
        "ccemsa": "RED 0853 M45 chest, M305",
        "skagit": "Pt 1 RED 0853 chest, M305",
    }.items(),
)
def test_a_usual_call_in_is_short_and_in_the_plans_order(plan, text):
    assert report(plan, "call_in", USUAL_LOAD) == text


@pytest.mark.parametrize(
    ("plan", "text"),
    {
        "nps": "M305 ALS: 0853 M45 RED chest; 17 YELLOW, to RMC, ground, left 14:32, ETA 12 min",
        "saginaw": "2 pts on M305: adult RED 0853 chest; YELLOW 17, ETA 12 min, asks for RMC",
        "atab6": "M305 with 1 red, 1 yellow: RED 0853, YELLOW 17, ETA 12 min, asks for RMC",
        "ccemsa": "RED 0853 M45 chest; YELLOW 17, asks for RMC, M305",
        "skagit": "Pt 1 RED 0853 chest; Pt 17 YELLOW, M305, asks for RMC",
    }.items(),
)
def test_a_call_in_carries_the_unit_and_every_tag_and_color(plan, text):
    assert report(plan, "call_in", FULL_LOAD) == text


@pytest.mark.parametrize(
    ("plan", "text"),
    {
        "nps": "MCI from M305 ALS: Manning & Columbia, elevation 900 ft, bus crash, hazard fuel, "
        "agent chlorine, 12 pts (2 red, 1 yellow). Needs 2 buses.",
        "saginaw": "MCI at Manning & Columbia, access from the east, bus crash, 2nd alarm, 12 pts. "
        "HAZMAT chlorine: prepare for decon.",
        "atab6": "MCI 2nd alarm, zone north. This is not a drill, not a drill. Manning & Columbia, "
        "12 pts, staging school lot, channel Med 10. Resource hospital RMC.",
        "ccemsa": "MCI from M305: Manning & Columbia, bus crash, 12 pts, first RED ETA 8 min.",
        "skagit": "MCI at Manning & Columbia, bus crash, 12 pts. "
        "RMC to establish hospital control.",
    }.items(),
)
def test_a_first_notice_is_in_the_plans_order(plan, text):
    assert report(plan, "first_notice", FULL_SCENE) == text


def test_the_radio_script_keeps_the_policys_order_with_digits_spelled_out():
    assert report("ccemsa", "call_in_spoken", USUAL_LOAD) == (
        "Tag zero eight five three, 45 year old male, red, chest. Requesting a destination. "
        "Ambulance M three zero five."
    )


@each_plan
def test_every_radio_script_spells_out_the_tag_and_the_unit(plan):
    script = report(plan, "call_in_spoken", FULL_LOAD).lower()
    for words in ("zero eight five three", "one seven", "m three zero five", "red", "yellow"):
        assert words in script
    assert "twelve" in report(plan, "first_notice_spoken", FULL_SCENE)


@each_plan
def test_a_bare_declaration_gives_the_name_and_promises_a_count(plan):
    notice = report(plan, "first_notice", BARE_SCENE)
    assert "Manning, count to follow" in notice


@each_plan
@pytest.mark.parametrize("form", ["", "_spoken"])
def test_whatever_is_unknown_leaves_no_trace(plan, form):
    for name, bare, full in (
        ("first_notice", BARE_SCENE, FULL_SCENE),
        ("call_in", BARE_LOAD, FULL_LOAD),
    ):
        for shown in (bare, *(full | {field: bare[field]} for field in bare)):
            text = report(plan, name + form, shown)
            assert text.isascii()
            assert not re.search(r"None|[,;:] ?[,;.]|\(\)|[,;:]$|[][{}|~^\\]", text), text


@pytest.mark.parametrize("name", ["first_notice", "first_notice_spoken"])
def test_not_a_drill_is_said_twice_and_never_in_a_drill(name):
    assert report("atab6", name, FULL_SCENE).count("not a drill") == 2
    assert "not a drill" not in report("atab6", name, FULL_SCENE | {"drill": True})


@each_plan
def test_the_bundled_reports_pass_the_check_at_start_up(plan):
    assert wording(plan).check() is None
