"""Commands as people say them: run together, copied from a notice, or without their word."""

import pytest

from gateway.wording import Wording
from parsers import commands as c
from tests.parsers.county import asked, commands, read


def reply(text):
    reading = read(text)
    assert reading.commands == ()
    (problem,) = reading.problems
    return Wording(None).render(f"problems.{problem.code}", vars(problem))


@pytest.mark.parametrize("between", [" ", ", ", ". ", " and "])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("OK 2", "BEDS R2 Y5 G10"),
        ("OK 2 3", "DIVERT"),
        ("OK 2 SAMC", "BEDS R2"),
        ("OK 4", "DEST M305 SAMC"),
        ("BEDS R2 Y5 G10", "OK 2"),
        ("LOAD M305 0853", "DEPART M305 eta 10"),
    ],
)
def test_two_commands_may_share_a_line(first, second, between):
    assert commands(first + between + second) == commands(first) + commands(second)


@pytest.mark.parametrize("second", ["DEPART M305 eta 10", "NEED 2 ALS", "VOID 0854", "OK 12"])
def test_an_unmistakable_command_may_follow_a_reports_full_stop(second):
    report = "RED 0853 M45 chest, M305"
    assert commands(f"{report}. {second}") == commands(report) + commands(second)


@pytest.mark.parametrize("more", ["Need airway", "Open fracture", "Level 1 trauma", "ok 2 walk"])
def test_other_command_words_after_a_full_stop_stay_text(more):
    assert [each.complaint for each in commands(f"RED 0853 F30 leg. {more}")] == [f"leg. {more}"]


def test_a_departure_after_a_report_with_no_unit_asks_if_they_are_aboard():
    text = "RED 0853 M45 chest. DEPART M305 eta 10"
    assert [(each.kind, each.unit) for each in read(text).commands] == [
        ("patient", None),
        ("depart", "M305"),
    ]
    assert asked(text) == ["maybe_aboard"]


@pytest.mark.parametrize(
    ("text", "plainly"),
    [
        ("DIVERT off", "OPEN"),
        ("ARRIVED RED 0853, YELLOW #2, 0855", "ARRIVED 0853 #2 0855"),
        ("ARRIVED RED 0853 M45 chest", "ARRIVED 0853"),
        ("ARRIVED RED 0853 M45, RED 0854 F30", "ARRIVED 0853 0854"),
        ("DEST RED 0853 SAMC", "DEST 0853 SAMC"),
        ("FIND RED 0853 M45", "FIND 0853"),
        ("MOVE BLACK 0853 morgue", "MOVE 0853 morgue"),
        ("LINK RED 0853 GREEN 0854", "LINK 0853 0854"),
        ("LOAD M305 GREEN 0853", "LOAD M305 0853"),
        ("LOAD M305 RED 0853", "RED 0853; LOAD M305 0853"),
        ("LOAD M305 RED 0853 M45 chest\nY 0854 F3", "RED 0853 M45 chest, M305\nY 0854 F3"),
        ("0853 loaded M305", "LOAD M305 0853"),
        ("0853 is on M305", "LOAD M305 0853"),
        ("M305 en route RMC eta 12", "DEPART M305 to RMC eta 12"),
        ("M305 departing\nRED 0853 M45", "DEPART M305\nRED 0853 M45"),
        ("M305 transporting RED 0853 M45", "RED 0853 M45, M305"),
        ("RED 0853 M45\nRED 0854 F30\nboth M305", "M305: RED 0853 M45\nRED 0854 F30"),
        (
            "M305 to RMC eta 10: RED 0853 M45; RED 0854 F30",
            "RED 0853 M45, M305 to RMC eta 10; RED 0854 F30, M305 to RMC eta 10",
        ),
        ("M305 declaring MCI at Manning\nRED 0853", "MCI at Manning\nRED 0853"),
        ("E12 on scene, declaring an MCI at Manning", "MCI at Manning"),
        ("We have an MCI at Manning, 12 pts", "MCI at Manning, 12 pts"),
    ],
)
def test_plain_wording_means_what_the_command_does(text, plainly):
    assert commands(text) == commands(plainly)


@pytest.mark.parametrize(
    "text",
    [
        "OK 2 no divert",
        "OK 2 leave now",
        "OK 2 send M305 to SAMC",
        "VOID 0853 RED 0854",
        "ARRIVED RED 0853 not here",
        "0853 not loaded",
        "0853 on M305?",
        "2 on M305",
        "M305 on route 99",
        "M305 not en route to RMC",
        "both M305",
        "are we declaring MCI",
        "M305 not declaring MCI",
        "we have an MCI drill tomorrow",
        "this is MCI command",
        "UPDATE 2 dead",
    ],
)
def test_wording_that_may_mean_otherwise_changes_nothing(text):
    assert read(text).commands == ()
    assert asked(text)


def test_both_of_three_patients_loads_nobody():
    text = "RED 0853; RED 0854; RED 0855; both M305"
    assert ({each.unit for each in read(text).commands}, asked(text)) == ({None}, ["bad_line"])


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("R2 Y5 G10", "COUNT R3 Y5"),
        ("R2 Y5 G10", "BEDS R3 Y5"),
        ("divert M305 to SAMC", "DEST M305 SAMC"),
        ("send M305 to SAMC", "DEST M305 SAMC"),
        ("M305 to st agnes", "DEST M305 SAMC"),
        ("0853 to SAMC", "DEST 0853 SAMC"),
        ("SAMC", "Send DEST"),
        ("M305 at RMC", "Send ARRIVED"),
        ("M305 eta 12", "Send DEPART"),
        ("WALKIN RED M60 chest", "Send WALKIN (tag) RED M60 chest"),
        ("TRIAGE M45 nowalk rr 34", "Send TRIAGE (tag) M45 nowalk rr 34"),
        ("TELL stand by", "Send TELL hospitals"),
        ("possible MCI at Manning", "Send MCI"),
    ],
)
def test_the_reply_shows_the_command_that_was_wanted(text, shown):
    assert shown in reply(text)


@pytest.mark.parametrize(
    ("words", "estimate"),
    [
        ("8 dead, 5 injured", 13),
        ("8 dead and 5 injured", 13),
        ("5 injured and 8 dead", 13),
        ("2-3 killed, 10 hurt", 13),
        ("3 red 5 yellow 10 green", 18),
        ("R3 Y5 G10", 18),
        ("4 critical, 12 walking wounded", 16),
        ("22 pts, 3 red 5 yellow", 22),
        ("22 pts including 2 dead", 22),
        ("10 injured, 3 critical", 10),
    ],
)
def test_casualties_add_up_to_the_estimate_and_stay_out_of_the_place(words, estimate):
    assert commands(f"MCI bus crash at Manning, {words}") == [
        c.Declare(nature="bus crash", location="Manning", estimate=estimate)
    ]
    assert commands(f"UPDATE {words}") == [c.Update(estimate=estimate)]


@pytest.mark.parametrize("place", ["12 Green", "Main, 12 Green", "Pier 4 B", "the 7 red line"])
def test_an_address_is_no_count(place):
    assert commands(f"MCI fire at {place}, 5 pts") == [
        c.Declare(nature="fire", location=place, estimate=5)
    ]
