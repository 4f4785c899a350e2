"""Texts that say more than they need to: an old value, a second thought, a count, a remark."""

import pytest

from parsers.commands import Declare, Findings, Need, Untagged
from tests.parsers.county import asked, commands, patients, read


@pytest.mark.parametrize(
    ("text", "plainly"),
    [
        ("red tag two thousand fifteen male twenty", "RED 2015 M20"),
        ("red tag one thousand and four female sixty", "RED 1004 F60"),
        ("MCI collapse, a hundred patients", "MCI collapse, 100 pts"),
        ("pt 1 red 0853 M40", "RED 0853 M40"),
        ("patient 2 red 0854", "RED 0854"),
        ("Tag: 5565\nColor: Red\nAge: 40\nSex: M\nUnit: M305", "RED 5565 M40, M305"),
        ("RED 0853 M19 abd M305 RMC 8 min", "RED 0853 M19 abd, M305 to RMC eta 8"),
        ("RED 0853 M19 M305 going RMC", "RED 0853 M19, M305 to RMC"),
        ("DEPART M305 w/ 2 pts to RMC eta 10", "DEPART M305 to RMC eta 10"),
        ("MOVE 0853 from treatment to transport", "MOVE 0853 transport"),
        ("UPDATE staging moved to south lot", "UPDATE staging south lot"),
        ("VOID 0853 dupe", "VOID 0853"),
        ("RELEASE 0853 to parents", "RELEASE 0853"),
        ("AMA 0853 refused transport", "AMA 0853"),
        ("CONTAM 0853 chlorine", "CONTAM 0853"),
        ("UNLOAD 0853 from M305", "UNLOAD 0853"),
    ],
)
def test_more_words_mean_the_same(text, plainly):
    assert commands(text) == commands(plainly)


@pytest.mark.parametrize(
    ("words", "age"),
    [
        ("2 and a half year old boy", 2.5),
        ("boy 1 1/2 yo", 1.5),
        ("1 yr 6 mo M", 1.5),
        ("2 year 3 month old boy", 2.25),
        ("male 40 to 50", 45),
        ("M5 1/2 inch lac", 5),
        ("M2 deep cuts", 2),
    ],
)
def test_an_age_may_come_in_parts(words, age):
    (patient,) = commands(f"RED 0853 {words}")
    assert (patient.sex, patient.age_years) == ("M", age)


@pytest.mark.parametrize(
    "complaint",
    [
        "1 leg amputated",
        "two deep cuts",
        "3 rib fractures",
        "3 out of 10 pain",
        "18g IV",
        "15L NRB",
        "80 palp",
        "6 foot 2",
        "8 months along and pregnant",
        "8 months, is pregnant",
        "hypothermic 88F",
        "G2P1",
        "taken off M305",
        "no room on M305",
        "family wants to go to SAMC",
        "was going to RMC",
    ],
)
def test_the_story_is_no_age_unit_or_hospital(complaint):
    (patient,) = commands(f"RED 0853 female {complaint}")
    assert (patient.age_years, patient.unit, patient.destination) == (None, None, None)
    assert patient.complaint == complaint


@pytest.mark.parametrize("tag", ["5,556", "55:57", "55 59", "555 9"])
def test_a_tag_in_pieces_is_asked_for_again_and_is_no_age(tag):
    (problem,) = read(f"RED {tag} F30").problems
    assert problem.untagged == Untagged(color="red", sex="F", age_years=30)


@pytest.mark.parametrize(
    ("color", "words", "question"),
    [
        ("yellow", "F30 should be red", "two_colors"),
        ("yellow", "F30 chest pain going red", "two_colors"),
        ("yellow", "borderline red", "two_colors"),
        ("green", "F30 upgraded to yellow now", "two_colors"),
        ("red", "F30 chest plus 2 greens", "maybe_second"),
        ("red", "2 pts", "maybe_second"),
        ("red", "male 40 and male 30", "second_person"),
        ("black", "M50 has a pulse", "signs_of_life"),
        ("black", "still breathing", "signs_of_life"),
        ("black", "M50 agonal", "signs_of_life"),
    ],
)
def test_the_stated_color_stands_and_what_goes_against_it_is_asked_about(color, words, question):
    text = f"{color} 0853 {words}"
    assert (patients(text), asked(text)) == ([(color, "0853")], [question])


@pytest.mark.parametrize(
    "words", ["no pulse or breathing", "was breathing", "pulse absent", "F5 apneic pulse breaths-"]
)
def test_the_signs_of_death_get_no_question(words):
    assert [each.color for each in commands(f"BLACK 0853 {words}")] == ["black"]


@pytest.mark.parametrize(
    "text",
    [
        "5608 is a minor",
        "5604 green stick fx",
        "0853 green at first",
        "0853 yellow if bleeding stops",
        "red 0853 never mind",
        "red tag nine hundred forty five year old male",
        "BEDS r 1-2 y 5",
        "BEDS red 2 male 3 female",
        "COUNT red 12 maybe 13",
        "WALKIN green 0853 0854",
        "WALKIN green 0853 no wait yellow",
        "TRIAGE 0853 0854 walks",
        "FIX 0853 oops",
        "FIX 0853 no unit",
        "FIX 0853 was red",
        "FIX 0853 to Mercy Hospital",
        "DECON 0853 in progress",
        "DECON 0853 refused",
        "RELEASE 0853 denied",
        "CONTAM 0853 negative",
        "VOID 0853 maybe",
        "UNLOAD 0853 at RMC",
        "AVAIL M305 after restock",
        "STAGED M310 shortly",
        "LOAD M305 0853 to RMC 0854 to SAMC",
        "DEPART M305 eta 8 eta 11",
        "UPDATE 12 pts left",
        "MCI standby",
        "MCI false alarm",
    ],
)
def test_what_may_mean_otherwise_is_asked_about_and_changes_nothing(text):
    assert read(text).commands == ()
    assert asked(text)


def test_a_black_male_with_no_tag_does_not_wait_to_be_recorded_as_dead():
    assert [each.untagged for each in read("black male 30 gsw chest").problems] == [None]


def test_a_red_walk_in_is_kept_beside_a_second_tag():
    text = "WALKIN red 0853 0854"
    assert ([each.tag for each in read(text).commands], asked(text)) == (["0853"], ["more_tags"])


@pytest.mark.parametrize(
    ("words", "right"),
    [
        ("was M40 is F40", "F40"),
        ("M40 should be F40", "F40"),
        ("F45 was M45", "F45"),
        ("sorry F45", "F45"),
        ("age 45 should be 54", "54yo"),
        ("age is 54", "54yo"),
        ("from M305 to M310", "M310"),
        ("not M305, M310", "M310"),
        ("M310 instead of M305", "M310"),
        ("unit is M310", "M310"),
        ("RMC to SAMC", "to SAMC"),
        ("hospital SAMC", "to SAMC"),
        ("green should be yellow", "yellow"),
        ("yellow not red", "yellow"),
        ("yellow sorry red", "red"),
    ],
)
def test_a_fix_keeps_only_the_new_value_and_leaves_the_complaint_alone(words, right):
    (fix,) = commands(f"FIX 0853 {words}")
    assert ([fix], fix.complaint) == (commands(f"FIX 0853 {right}"), None)


def test_a_fix_of_the_injury_changes_no_color():
    (fix,) = commands("FIX 0853 injury minor")
    assert (fix.color, fix.complaint) == (None, "minor")


@pytest.mark.parametrize(
    ("word", "first", "second"),
    [
        ("DEPART", "M305 to RMC", "M310 to SAMC"),
        ("DEPART", "M305 eta 5", "M310 eta 15"),
        ("SEND", "M305 eta 5", "M310 eta 15"),
        ("DEST", "M305 RMC", "0853 SAMC"),
    ],
)
def test_each_unit_has_the_hospital_and_eta_that_follow_it(word, first, second):
    assert commands(f"{word} {first}, {second}") == commands(f"{word} {first}\n{word} {second}")


@pytest.mark.parametrize(
    ("words", "needs"),
    [
        ("2 als 3 bls", [(2, "als"), (3, "bls")]),
        ("3 more als and a helicopter", [(3, "als"), (1, "helicopter")]),
        ("2-3 ambulances", [(3, "ambulances")]),
        ("ambulances x4", [(4, "ambulances")]),
    ],
)
def test_each_need_has_its_own_count(words, needs):
    assert commands(f"NEED {words}") == [Need(count=count, what=what) for count, what in needs]


@pytest.mark.parametrize(
    ("words", "findings"),
    [
        ("rr 30+ pulse", {"respirations": 31, "pulse": True}),
        ("rr 30+pulse", {"respirations": 30, "pulse": True}),
        ("rr 30 or more", {"respirations": 31}),
        ("cr 2+", {"refill_seconds": 3}),
        ("34 rr pulse", {"respirations": 34, "pulse": True}),
        ("40 breaths a minute", {"respirations": 40}),
        ("rr 20 4 sec cap refill", {"respirations": 20, "refill_seconds": 4}),
    ],
)
def test_a_measurement_falls_on_the_side_of_the_limit_that_was_meant(words, findings):
    (triage,) = commands(f"TRIAGE 0853 nowalk {words}")
    assert (triage.findings, triage.age_years) == (Findings(walks=False, **findings), None)


@pytest.mark.parametrize("words", ["rr 30s", "rr 10 in 15 sec", "no pulse or breathing"])
def test_unclear_breathing_is_asked_about(words):
    reading = read(f"TRIAGE 0853 {words}")
    findings = reading.commands[0].findings
    assert (findings.respirations, findings.apneic) == (None, None)
    assert [each.code for each in reading.problems] == ["bad_finding"]


@pytest.mark.parametrize(
    "words", ["this is a drill", "EXERCISE EXERCISE EXERCISE", "drill drill drill"]
)
def test_what_ends_by_saying_drill_is_not_real(words):
    assert commands(f"MCI fire at Elm {words}") == [
        Declare(nature="fire", location="Elm", drill=True)
    ]
    reading = read(f"RED 0853 F30 chest {words}")
    assert (reading.drill, reading.commands[0].complaint) == (True, "chest")


@pytest.mark.parametrize(
    "words", ["this is not a drill", "thought this is a drill", "hand caught in a drill"]
)
def test_other_talk_of_a_drill_is_real(words):
    assert not read(f"RED 0853 F30 {words}").drill
    assert not commands(f"MCI fire at Elm, {words}")[0].drill


@pytest.mark.parametrize(
    ("who", "age", "complaint"),
    [
        ("F8mo", 0.667, "no pulse"),
        ("F3wk", 0.058, "so lethargic"),
        ("22M/OM", 1.833, "fell"),
        ("8 m o F", 0.667, "fell"),
        ("45 y", 45, "ear lac"),
        ("45 M", 45, "an open fx"),
        ("F8mo", 0.667, "post ictal"),
        ("M 45", 45, "hr 130 bp 80"),
        ("M 45", 45, "second degree burns"),
        ("F 30", 30, "tbsa 40%"),
        ("M", None, "2 hr 30 min entrapment"),
        ("M12", 12, "wk pulse"),
        ("F25", 25, "mo of twins"),
        ("F8 mo of age", 0.667, "fell"),
        ("adult", None, "2 burns"),
        ("child", None, "45 burns"),
        ("infant", None, "6 not breathing"),
        ("", None, "18 mo hx seizures"),
    ],
)
def test_an_age_and_the_complaint_after_it_keep_their_own_words(who, age, complaint):
    (patient,) = commands(f"RED 0853 {who} {complaint}")
    assert (patient.age_years, patient.complaint) == (age, complaint)


@pytest.mark.parametrize(
    "complaint",
    ["trapped in bus 1", "pinned on bus 1", "driver bus 1", "chest\nR 34", "chest\nlevel 1 trauma"],
)
def test_the_wreck_and_a_line_of_readings_stay_in_the_complaint(complaint):
    (patient,) = commands(f"RED 0853 M45 {complaint}")
    assert (patient.unit, patient.complaint.split()) == (None, complaint.split())


@pytest.mark.parametrize(
    ("text", "tags"),
    [("R 16\nR 17", ["16", "17"]), ("RED 0853\nR 17 F30", ["0853", "17"])],
)
def test_a_line_that_can_only_be_a_report_is_one(text, tags):
    assert [tag for _, tag in patients(text)] == tags


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("RED 0861 M45 pelvis, R36", ["maybe_aboard"]),
        ("RED 0901 F30 leg, was 0860", ["former_tag"]),
        ("RED 0901 F30 old tag 0854", ["former_tag"]),
        ("RED 0901 F30 replaces 0854", ["former_tag"]),
        ("RED 0901 F30 tourniquet was 1432", []),
        ("RED 901 F30 bp was 120", []),
        ("TRIAGE 0861 M45 nowalk rr 20 pulse - obeys", ["bad_finding"]),
        ("TRIAGE 0861 M45 nowalk rr 20 pulse - yes", []),
    ],
)
def test_the_patient_is_recorded_and_what_may_mean_two_things_is_asked(text, codes):
    assert (len(read(text).commands), asked(text)) == (1, codes)


@pytest.mark.parametrize("hail", ["this is M310,", "M310 to dispatch", "dispatch from medic 310"])
def test_a_radio_hail_is_passed_over(hail):
    assert commands(f"{hail} RED 0862 M45 chest") == commands("RED 0862 M45 chest")


def test_a_word_for_an_age_that_the_patient_is_not_stays_in_the_complaint():
    (patient,) = commands("RED 0856 baby coming F30")
    assert (patient.age_group, patient.complaint) == (None, "baby coming")
