"""Words in a report that look like a unit, an age, a time, a tag or a color."""

from datetime import time

import pytest

from parsers.commands import Findings, Patient, Triage, Untagged
from tests.parsers.county import asked, commands, patients, read


def red(**details):
    return Patient(color="red", tag="0853", **details)


@pytest.mark.parametrize(
    "complaint",
    [
        "tourniquet @1350",
        "TQ left leg @14:02",
        "morphine 10mg @905",
        "TQ 0855",
        "found 0915",
        "driver of F-150",
        "head GCS E2 V2 M4",
        "head GCS E1 V1 M1",
        "head GCS 8 (M4)",
        "chest, SBP80",
        "chest, P130",
        "GSW, AK-47",
        "GSW, AR15",
        "GSW, .45",
        "shot with M16",
        "chest covid-19",
        "trapped, rescue 20 min",
        "leg, not on M305",
        "leg, refused M305",
        "mother of 0854",
        "wife tag 0854",
        "expectant mother",
    ],
)
def test_what_only_looks_like_a_field_stays_in_the_complaint(complaint):
    assert commands(f"RED 0853 {complaint}") == [red(complaint=complaint)]
    assert commands(f"RED 0853 F30 {complaint}, M310") == [
        red(sex="F", age_years=30, complaint=complaint, unit="M310")
    ]


@pytest.mark.parametrize("words", ["chest", "TQ,", "TQ M305", "TQ @1350, M305", "TQ to RMC"])
def test_a_time_that_follows_no_treatment_says_when_they_were_seen(words):
    assert commands(f"RED 0853 {words} @1402")[0].observed_clock == time(14, 2)


@pytest.mark.parametrize(
    ("words", "unit", "questions"),
    [
        ("chest, M305 with mom", "M305", []),
        ("chest, M305 en route", "M305", []),
        ("abdomen-305", "M305", []),
        ("M305 left leg", "M305", []),
        ("chest, M305 and 0854 too", "M305", ["other_tag"]),
        ("chest, M305 or M310", None, ["two_units"]),
        ("chest, maybe M305", None, ["maybe_aboard"]),
        ("chest, M305?", None, ["maybe_aboard"]),
        ("chest, M305 is full", None, ["maybe_aboard"]),
        ("trapped, E12 extricating", None, ["maybe_aboard"]),
        ("sorry M54", None, ["maybe_aboard"]),
    ],
)
def test_a_unit_among_other_words_is_recorded_or_asked_about(words, unit, questions):
    text = f"RED 0853 M45 {words}"
    assert ([each.unit for each in read(text).commands], asked(text)) == ([unit], questions)


@pytest.mark.parametrize(
    ("words", "age"),
    [
        *[(words, 0.5) for words in ("F6m", "F 6m", "F 6 m", "6/12 F", "F 6/12")],
        ("M18m", 1.5),
        ("F3w", 0.058),
        ("F 3 days", 0.008),
        ("F22 M 305", 22),
        ("F22 m vs auto", 22),
        ("F12w/", 12),
        ("F20 day care", 20),
    ],
)
def test_a_babys_age_is_not_read_as_years_nor_years_as_a_babys(words, age):
    assert commands(f"RED 0853 {words} head")[0].age_years == age


@pytest.mark.parametrize("tag", ["08S3", "0B53", "08l3", "085E"])
def test_a_tag_with_a_stray_letter_is_asked_for_again(tag):
    reading = read(f"RED {tag} M45")
    assert reading.commands == ()
    assert [each.untagged for each in reading.problems] == [
        Untagged(color="red", sex="M", age_years=45)
    ]


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("RED x2 0853 0854", "more_tags"),
        ("RED 2 0853 0854", "more_tags"),
        ("RED 0853 no wait 0854", "other_tag"),
        ("RED 0853 or 0935", "other_tag"),
        ("RED 0853 thru 0856", "other_tag"),
        ("RED 0853 M45 leg, same for 0854", "other_tag"),
        ("RED 0853 M45 green", "two_colors"),
    ],
)
def test_a_red_is_kept_and_the_second_tag_or_color_asked_about(text, question):
    assert (patients(text), asked(text)) == ([("red", "0853")], [question])


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("YELLOW 0853 sorry 0835", "which_tag"),
        ("BLACK 17 no wait 18", "which_tag"),
        ("0853 minor female 12 red", "which_color"),
        ("0853 black M45 red", "which_color"),
        ("0853 expectant mother F25", "no_color"),
        ("0853 M45 black toes", "no_color"),
        ("0853 F30 T3 fracture", "no_color"),
        ("BLACK? 0853", "maybe_black"),
        ("BLACK 0853 M45 i think", "maybe_black"),
        ("BLACK 0853 not dead", "maybe_black"),
        ("dead 2", "maybe_count"),
        ("M305 delayed 10", "maybe_report"),
        ("y 10-4", "unreadable"),
    ],
)
def test_no_lower_color_comes_of_doubtful_words(text, question):
    assert (read(text).commands, asked(text)) == ((), [question])


@pytest.mark.parametrize(
    "text",
    ["dead #2", "delayed 10 ankle", "BLACK 0853 not breathing", "expectant 0853 still alive"],
)
def test_the_same_words_said_plainly_get_no_question(text):
    assert [each.kind for each in commands(text)] == ["patient"]


@pytest.mark.parametrize(
    ("words", "findings"),
    [
        ("walks no rr 20 obeys yes", {"walks": False, "respirations": 20, "obeys": True}),
        ("pulse no obeys yes", {"pulse": False, "obeys": True}),
        ("walks no pulse", {"walks": True, "pulse": False}),
        ("pulse is absent obeys", {"pulse": False, "obeys": True}),
        ("pulse does not obey", {"pulse": True, "obeys": False}),
        ("pulse stopped breathing", {"pulse": True, "apneic": True}),
        ("breathing no", {"apneic": True}),
        ("walking impossible", {"walks": False}),
        ("airway - nopulse", {"breathes_with_airway": False, "pulse": False}),
    ],
)
def test_an_answer_goes_with_its_own_finding(words, findings):
    assert commands(f"TRIAGE 0853 {words}") == [Triage(tag="0853", findings=Findings(**findings))]


@pytest.mark.parametrize("story", ["hit while walking", "walking the dog", "pain following crash"])
def test_how_it_happened_is_no_finding(story):
    assert commands(f"TRIAGE 0853 {story}") == [
        Triage(tag="0853", complaint=story, findings=Findings())
    ]


@pytest.mark.parametrize(
    ("words", "finding"),
    [
        ("apneic airway - breathing now", "breathes_with_airway"),
        ("apneic, airway - opened", "breathes_with_airway"),
        ("apneic airway- breathing now", "breathes_with_airway"),
        ("apneic airway- gasping", "breathes_with_airway"),
        ("apneic airway- i think", "breathes_with_airway"),
        ("airway- rr 20", "breathes_with_airway"),
        ("apneic pulse breaths- maybe", "breathes_after_breaths"),
        ("carotid pulse only", "pulse"),
        ("pulse carotid only", "pulse"),
        ("wife walks", "walks"),
        ("wants to walk", "walks"),
    ],
)
def test_a_doubtful_finding_that_would_lower_the_color_is_asked_about(words, finding):
    (triage,) = read(f"TRIAGE 0853 M45 {words}").commands
    assert getattr(triage.findings, finding) is None
    assert set(asked(f"TRIAGE 0853 M45 {words}")) == {"bad_finding"}
