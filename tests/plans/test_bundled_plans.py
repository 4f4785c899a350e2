import re
from pathlib import Path

import pytest

from gateway.plans.load import BUNDLED, load_plan, plan_path

PLANS = {name: load_plan(name, Path()) for name in BUNDLED}
FIRST_PATIENT_OF = {
    "nps": {"mci": 5, "large": 21},
    "saginaw": {"level-1": 3, "level-2": 10, "level-3": 30},
    "atab6": {"alarm-1": 1, "alarm-2": 6, "alarm-3": 16, "alarm-4": 25},
    "ccemsa": {"mci": 6, "dcf": 10},
    "skagit": {"standard": 1, "minor": 4, "major": 10, "disaster": 21},
}
each_plan = pytest.mark.parametrize("name", BUNDLED)


def test_every_plan_file_is_offered_by_name():
    folder = plan_path("nps", Path()).parent
    assert {path.stem for path in folder.glob("*.toml")} == set(BUNDLED)
    assert load_plan("CCEMSA", Path()) == PLANS["ccemsa"]


@each_plan
def test_each_level_begins_where_the_published_plan_says(name):
    plan, below = PLANS[name], None
    for level_id, first in FIRST_PATIENT_OF[name].items():
        assert plan.level_for(first - 1) == below
        below = plan.level_for(first)
        assert below.id == level_id
    assert plan.level_for(50_000) == below


@each_plan
def test_every_level_says_what_to_send(name):
    assert all(level.resources for level in PLANS[name].level)


def test_the_plan_does_not_yet_apply_at_the_routine_levels():
    routine = {level.id for plan in PLANS.values() for level in plan.level if not level.mci}
    assert routine == {"alarm-1", "alarm-2", "standard"}


def test_atab6_applies_by_stretchers_or_by_reds():
    conditions = [
        (each.patients, each.stretchers, each.reds) for each in PLANS["atab6"].trigger if each.mci
    ]
    assert conditions == [(6, 4, None), (None, None, 3)]


@each_plan
def test_every_plan_has_the_five_usual_positions(name):
    positions = {position.id: position for position in PLANS[name].position}
    assert positions.keys() >= {"command", "triage", "treatment", "transport", "staging"}
    assert positions["command"].command


@each_plan
def test_a_checklist_is_short_enough_to_text(name):
    for position in PLANS[name].position:
        assert 3 <= len(position.checklist) <= 11
        assert max(map(len, position.checklist)) <= 55


@each_plan
def test_what_is_texted_is_plain_gsm_and_holds_no_phone_number(name):
    plan = PLANS[name]
    responses = (*plan.level, *plan.trigger)
    texts = [
        *(each.name for each in (*responses, *plan.position)),
        *(resource.name for response in responses for resource in response.resources),
        *(action for response in responses for action in response.actions),
        *(item for position in plan.position for item in position.checklist),
    ]
    assert [text for text in texts if not re.fullmatch(r"[A-Za-z0-9 ,.;:'?/-]+", text)] == []
    assert not re.search(r"\d{3}[-. ]\d{4}", plan_path(name, Path()).read_text())


@each_plan
def test_a_plan_asks_for_the_medical_directors_review(name):
    assert "medical director must review" in PLANS[name].caution


@each_plan
def test_the_transport_log_says_who_went_where_on_what(name):
    fields = {column.field for column in PLANS[name].papers.transport_log}
    assert fields >= {"tag", "color", "unit", "destination", "departed"}
