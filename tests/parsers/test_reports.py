from datetime import time

import pytest

from parsers import Vocabulary, parse
from parsers.commands import Findings, Patient, TagAlone, Untagged
from parsers.tags import read_tag
from tests.parsers.county import asked, commands, patients, read

COLOR_WORDS = {
    "red": "red r immediate imm p1 t1 rde imediate",
    "yellow": "yellow y yel delayed p2 t2 yelow yellwo tellow",
    "green": "green g grn minor p3 t3 gren grean",
    "black": "black blk deceased dead morgue doa p4",
}


def red(**details):
    return Patient(color="red", tag="0853", **details)


@pytest.mark.parametrize(
    "text",
    [
        "RED 0853 M45 chest, M305",
        "red 0853 m45 chest m305",
        "0853 RED M45 chest, Medic 305",
        "RED #0853 45M chest M-305",
        "RED tag 0853 45 y/o male, chest, unit 305",
        "RED O853 45yom chest loaded on M305",
        "RED/0853/M45/chest/M305",
        "RED.0853.M45.chest.M305.",
        "RED,0853,M,45,chest,M305",
        "RED\n0853\nM45\nchest\nM305",
        "RED0853M45chest M305",
        "R0853 M45 chest M305",
        "RED 08 53 M45 chest M305",
        "RED tag 0 8 5 3 M45 chest 305",
        "red comma 0853 comma male 45 comma chest comma M305",
        "ＲＥＤ ０８５３ Ｍ４５ chest, Ｍ３０５",
        "🚨 RED 08\u200b53\x00 M45 chest 🚑 M305\ud800",
        "RED 0853 chest, 45yom, M305",
        "RED 0853 M45 M305 chest",
        "RED M45 0853 chest, M305",
        "0853 M45 RED chest, M305",
        "RED M45 chest, M305, tag 0853",
        "M305: RED 0853 M45 chest",
        "M305 RED 0853 M45 chest",
        "1. RED 0853 M45 chest, M305",
        "We have a red 0853 M45 chest, M305 thanks",
        "red tag zero eight five three forty five year old male chest medic three oh five",
        "priority one oh eight fifty three male forty-five chest medic three zero five",
    ],
)
def test_one_report_has_many_forms(text):
    assert commands(text) == [red(sex="M", age_years=45, complaint="chest", unit="M305")]


def test_a_unit_is_read_without_a_vocabulary():
    assert parse("RED 0853 M45 chest, M305").commands[0].unit == "M305"


@pytest.mark.parametrize(
    ("word", "color"),
    [(word, color) for color, words in COLOR_WORDS.items() for word in words.split()],
)
def test_each_color_word_works_on_either_side_of_the_tag(word, color):
    assert patients(f"{word} 0853 F30") == patients(f"0853 {word} F30") == [(color, "0853")]


@pytest.mark.parametrize("word", ["blak", "balck", "ded", "read", "decesed", "fellow", "purple"])
def test_a_typo_is_never_black_and_a_real_word_is_never_a_typo(word):
    assert (patients(f"{word} 0853 M45"), asked(f"{word} 0853 M45")) == ([], ["unknown_color"])


def test_a_plans_color_words_win_over_the_usual_ones():
    vocabulary = Vocabulary(colors={"yellow": ["minor", "urgent care"], "expectant": ["gray"]})
    reading = parse("minor 0851; urgent care 0852; gray 0853", vocabulary)
    assert [(each.color, each.expectant) for each in reading.commands] == [
        ("yellow", False),
        ("yellow", False),
        ("black", True),
    ]


@pytest.mark.parametrize("text", ["expectant 0853", "black expectant 0853", "BLK 0853 expectant"])
def test_expectant_is_black_but_alive(text):
    assert commands(text) == [Patient(color="black", tag="0853", expectant=True)]


@pytest.mark.parametrize(
    ("word", "tag"),
    [
        ("0853", "0853"),
        ("#17", "17"),
        ("o8o3", "0803"),
        ("n2710853", "N2710853"),
        ("g-12", "G-12"),
        ("Manning", None),
        ("14:32", None),
    ],
)
def test_a_tag_is_given_as_people_are_shown_it(word, tag):
    assert read_tag(word) == tag
    assert patients(f"GREEN {word} F30") == ([("green", tag)] if tag else [])


@pytest.mark.parametrize(
    "text",
    ["0853 is yellow", "0853 now yellow", "downgrade 0853 to yellow", "0853 was red now yellow"],
)
def test_a_retriage_may_be_a_sentence(text):
    assert commands(text) == [Patient(color="yellow", tag="0853")]


@pytest.mark.parametrize(
    ("words", "details"),
    [
        ("45 F", {"sex": "F", "age_years": 45}),
        ("female 30", {"sex": "F", "age_years": 30}),
        ("F8mo", {"sex": "F", "age_years": 0.667}),
        ("18MOF", {"sex": "F", "age_years": 1.5}),
        ("3wk M", {"sex": "M", "age_years": 0.058}),
        ("M40s", {"sex": "M", "age_years": 40, "age_approximate": True}),
        ("~60F", {"sex": "F", "age_years": 60, "age_approximate": True}),
        ("male in his 50s", {"sex": "M", "age_years": 50, "age_approximate": True}),
        ("8 Y O W F", {"sex": "F", "age_years": 8}),
        ("F0", {"sex": "F", "age_years": 0}),
        ("F120", {"sex": "F", "age_years": 120}),
        ("adult", {"age_group": "adult"}),
        ("infant F", {"age_group": "infant", "sex": "F"}),
        ("M", {"sex": "M"}),
        ("45", {"age_years": 45}),
    ],
)
def test_sex_and_age_have_many_forms(words, details):
    assert commands(f"RED 0853 {words} chest") == [red(complaint="chest", **details)]


def test_an_impossible_age_is_asked_about_and_the_rest_is_kept():
    assert read("RED 0853 F121 leg").commands == (red(sex="F", complaint="leg"),)
    assert asked("RED 0853 F121 leg") == ["bad_age"]


@pytest.mark.parametrize(
    "complaint",
    [
        "black eye",
        "found in green car",
        "can't stop bleeding",
        "GCS 3 BP 80/40",
        "R 2 ribs",
        "2 GSW chest",
        "9mm GSW",
        "40% burns",
        "fell 10m",
        "temp 102F",
        "HR 72",
        "BP 110/72",
        "sats on room air 88",
        "32 weeks pregnant",
        "fx T12",
        "neck, C5",
        "hit by M305",
        "hit by F150",
        "waiting on M305",
        "pain to chest",
        "tq at 1420",
        "ejected @ 55 mph",
        "holding her 4 year old son",
        "femur fx; open",
        "femur fx?",
        "-LOC",
        "arm (left)",
        "náusea",
        "{{ 7*7 }}",
        "=SUM(A1)",
    ],
)
def test_a_complaint_is_kept_as_typed(complaint):
    assert commands(f"RED 0853 {complaint}") == [red(complaint=complaint)]
    assert commands(f"RED 0853 F30 {complaint}, M310") == [
        red(sex="F", age_years=30, complaint=complaint, unit="M310")
    ]


@pytest.mark.parametrize(
    ("words", "age", "unit", "questions"),
    [
        ("M45 chest", 45, None, []),
        ("M1 chest, M101", 1, "M101", []),
        ("chest M45 M46", 45, "M46", []),
        ("M305", None, "M305", []),
        ("M450 chest", None, "M450", []),
        ("chest M1", None, "M1", []),
        ("F30 chest M45", 30, "M45", []),
        ("M1yo", 1, None, []),
        ("Medic 45", None, "M45", []),
        ("M1 chest", None, None, ["patient_or_unit"]),
        ("chest M45", None, None, ["patient_or_unit"]),
        ("72", None, None, ["patient_or_unit"]),
        ("F30 M305 M310", 30, None, ["two_units"]),
    ],
)
def test_m45_is_patient_or_unit_by_where_it_stands(words, age, unit, questions):
    (patient,) = read(f"RED 0853 {words}").commands
    assert (patient.age_years, patient.unit, asked(f"RED 0853 {words}")) == (age, unit, questions)


@pytest.mark.parametrize(
    ("words", "unit"),
    [
        ("72", "72"),
        ("am2", "AM02"),
        ("engine 12", "E12"),
        ("life flight", "LF1"),
        ("km04a", "KM04A"),
        ("55", "55"),
        ("medic 7", "M7"),
        ("Kings Medic 7", "KINGSMEDIC7"),
    ],
)
def test_a_unit_is_the_sites_id_or_a_tidy_one(words, unit):
    assert commands(f"RED 0853 F30 leg, {words}")[0].unit == unit


@pytest.mark.parametrize(
    ("words", "details"),
    [
        ("eta 12", {"eta_minutes": 12}),
        ("eta 12 min", {"eta_minutes": 12}),
        ("eta 10-15", {"eta_minutes": 15}),
        ("eta 1 hr", {"eta_minutes": 60}),
        ("eta 1432", {"eta_clock": time(14, 32)}),
        ("eta 14:32", {"eta_clock": time(14, 32)}),
        ("eta 2:32 pm", {"eta_clock": time(14, 32)}),
        ("@0005", {"observed_clock": time(0, 5)}),
        ("to rmc", {"destination": "RMC"}),
        ("to St. Agnes eta 5", {"destination": "SAMC", "eta_minutes": 5}),
        ("en route to regonal", {"destination": "RMC"}),
        ("to Children’s", {"destination": "VCH"}),
    ],
)
def test_hospital_and_times_follow_the_unit(words, details):
    assert commands(f"RED 0853 leg, M305 {words}") == [red(complaint="leg", unit="M305", **details)]


@pytest.mark.parametrize(
    ("words", "question"),
    [
        ("to Mercy", "unknown_facility"),
        ("to CMC", "unknown_facility"),
        ("eta 2575", "bad_eta"),
        ("@2460", "bad_time"),
    ],
)
def test_a_doubtful_field_is_asked_about_and_the_rest_is_kept(words, question):
    reading = read(f"RED 0853 leg, M305 {words}")
    assert reading.commands == (red(complaint="leg", unit="M305"),)
    assert [(problem.code, problem.tag) for problem in reading.problems] == [(question, "0853")]


def test_unmistakable_findings_in_a_complaint_are_noticed():
    assert commands("RED 0853 was walking, rr 40") == [
        red(complaint="was walking, rr 40", findings=Findings(respirations=40))
    ]


@pytest.mark.parametrize("between", ["\n", "; ", " ", ", ", "\r\n\r\n", " and a "])
def test_several_reports_share_a_text_and_a_unit_in_front(between):
    text = "M310: " + between.join(["RED 0853 M45 chest", "Y 17 F30", "0855 green M1 arm"])
    assert [(each.tag, each.age_years, each.unit) for each in commands(text)] == [
        ("0853", 45, "M310"),
        ("17", 30, "M310"),
        ("0855", 1, "M310"),
    ]


@pytest.mark.parametrize(
    ("line", "question"),
    [
        ("YELLOW F30 leg", "no_tag"),
        ("0854 F30 leg", "no_color"),
        ("purple 0854 F30", "unknown_color"),
        ("blak 0854", "unknown_color"),
        ("is 0854 red?", "question"),
        ("asdf ghjk", "bad_line"),
    ],
)
def test_a_bad_line_does_not_sink_the_good_ones(line, question):
    reading = read(f"RED 0853 M45 chest\n{line}\nGREEN 0855")
    assert [(each.tag, each.complaint) for each in reading.commands] == [
        ("0853", "chest"),
        ("0855", None),
    ]
    assert [problem.code for problem in reading.problems] == [question]


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("RED 0853 M45 driver of red 2019 Honda", "maybe_second"),
        ("RED 0853 chest YELLOW 0854 leg", "maybe_second"),
        ("RED 0853 M45 chest YELLOW F30 leg", "no_tag"),
        ("RED 0853 M45 chest 0854 F30 leg", "no_color"),
        ("RED 0853 M45 chest F30 leg", "second_person"),
        ("red 0853 0854", "more_tags"),
        ("RED 0853 no wait yellow", "two_colors"),
        ("xq RED 0853 M45", "bad_line"),
    ],
)
def test_where_more_may_be_meant_the_certain_patient_is_kept_and_the_sender_told(text, question):
    assert (patients(text), asked(text)) == ([("red", "0853")], [question])


def test_a_red_with_a_tag_is_recorded_whatever_follows():
    assert patients("RED 0853 x$%j ?? @@ 77q/ eta") == [("red", "0853")]


@pytest.mark.parametrize("text", ["RED M45 chest", "RED 45 M chest", "45yom red, chest"])
def test_a_report_without_a_tag_waits_for_one(text):
    reading = read(text)
    untagged = Untagged(color="red", sex="M", age_years=45, complaint="chest")
    assert reading.commands == ()
    assert [(each.code, each.untagged) for each in reading.problems] == [("no_tag", untagged)]


@pytest.mark.parametrize("text", ["0853", "#0853", "tag is 0853", "zero eight five three"])
def test_a_tag_alone_is_an_answer(text):
    assert commands(text) == [TagAlone(tag="0853")]


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("5 red", "maybe_count"),
        ("3 reds 5 yellow", "maybe_count"),
        ("R3 Y5 G10", "maybe_count"),
        ("red 3 yellow 5", "maybe_count"),
        ("Red: 3\nYellow: 5", "maybe_count"),
        ("is 0853 red?", "question"),
        ("0853 red?", "question"),
        ("0853 not red", "denial"),
        ("disregard red 0853 M45", "denial"),
        ("0853 M45 chest", "no_color"),
        ("0853 black eye", "no_color"),
        ("0853 minor cuts", "no_color"),
        ("G-12 F30 arm", "no_color"),
        ("BLACK 0853 no wait red", "which_color"),
        ("RED/YELLOW 0853 M45", "which_color"),
        ("0853 dead leg", "no_color"),
        ("305 is delayed", "maybe_report"),
        ("black 1500 silverado", "maybe_report"),
        ("Red tag 60-year-old female", "no_tag"),
        ("R 2 ribs", "maybe_report"),
        ("delayed 10 min", "maybe_report"),
        ("1234 Green St", "maybe_report"),
        ("red 2019 Honda blocking the lane", "maybe_report"),
        ("family asking about red 0853 M45", "maybe_report"),
        ("red 085345 year old male", "no_tag"),
        ("red zero eight to three male", "no_tag"),
        ("red 1,234 M45", "no_tag"),
    ],
)
def test_what_is_only_like_a_report_records_nothing(text, question):
    assert (read(text).commands, asked(text)) == ((), [question])
