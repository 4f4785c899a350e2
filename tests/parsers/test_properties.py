import sys
from datetime import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.wording import Wording
from parsers.commands import Patient
from tests.parsers.county import commands, read

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)
WORDING = Wording(None)

WORDS = """red yellow black r g p1 expectant 0853 17 5 0 305 72 45 G-12 N2710853 M45 M1 F30 45yom
    M305 medic unit child male mo chest eye to RMC Mercy eta @ 1432 14:32 rr cr airway pulse no not
    is now was tag # ? ; , : . - / ( ) ~ \n zero eight forty five hundred oh MCI DRILL UPDATE pts at
    staging FROM LOAD DEPART FIX TRIAGE WALKIN RETAG MERGE MOVE VOID OK ADMIT TELL NEED SEND for
    DEST ARRIVED COUNT BEDS LEVEL NOTE DONE thanks and into ٣ ² ǅ""".split(" ")  # noqa: SIM905
jumbles = st.builds(
    str.join, st.sampled_from([" ", " ", ""]), st.lists(st.sampled_from(WORDS), max_size=12)
)
reports = st.builds(
    Patient,
    color=st.sampled_from(["red", "yellow", "green", "black"]),
    tag=st.from_regex(r"0[0-9]{3}|[1-9][0-9]{0,3}|N[0-9]{7}|G-[1-9][0-9]?", fullmatch=True),
    sex=st.sampled_from("MF"),
    age_years=st.integers(0, 120),
    complaint=st.sampled_from([None, "chest", "black eye", "R 2 ribs", "GCS 3", "pain to leg"]),
    unit=st.sampled_from(["M305", "M1", "72", "AM02", "KM04A"]),
    destination=st.sampled_from([None, "RMC", "SAMC"]),
    eta_minutes=st.none() | st.integers(0, 120),
    observed_clock=st.none() | st.builds(time, st.integers(0, 23), st.integers(0, 59)),
)


def printed(patient):
    parts = [
        f"{patient.color} {patient.tag} {patient.sex}{patient.age_years}",
        f"{patient.complaint or ''}, {patient.unit}",
        patient.destination and f"to {patient.destination}",
        patient.eta_minutes is not None and f"eta {patient.eta_minutes}",
        patient.observed_clock and f"@{patient.observed_clock:%H%M}",
    ]
    return " ".join(filter(None, parts))


def meaning(text):
    """The reading, but for the case of the sender's own words."""
    return repr(read(text)).lower()


@seeded
@given(st.text(st.characters(exclude_categories=())) | jumbles)
def test_any_text_is_read_and_its_questions_can_be_worded(text):
    for problem in read(text).problems:
        assert WORDING.render(f"problems.{problem.code}", vars(problem))


@seeded
@given(st.lists(reports, min_size=1, max_size=3), st.sampled_from(["\n", "; ", " "]))
def test_reports_printed_and_parsed_are_themselves(patients, between):
    assert commands(between.join(map(printed, patients))) == patients


@seeded
@given(reports.map(printed) | jumbles.filter(str.isascii))
def test_case_changes_nothing(text):
    assert meaning(text.upper()) == meaning(text.lower())


@seeded
@given(reports.map(printed) | jumbles, st.sampled_from(["  ", "\t", "\u00a0", " \u3000 "]))
def test_spacing_changes_nothing(text, space):
    assert read(text.replace(" ", space)) == read(text)


@seeded
@given(reports.map(printed) | jumbles, st.sampled_from("\u200b\u200d\ufeff\u00ad\u202e\ufe0f\x00"))
def test_invisible_characters_change_nothing(text, invisible):
    assert read(invisible.join(text)) == read(text)


def calls_to_read(text):
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += 1

    sys.setprofile(count)
    try:
        read(text)
    finally:
        sys.setprofile(None)
    return calls


@pytest.mark.parametrize("start", ["", "RED 0853 ", "MCI ", "LOAD ", "TRIAGE 0853 "])
@pytest.mark.parametrize("piece", ["red ", "1 ", "M45 ", "to ", "one ", "0853\n", "drill ", "ok;"])
def test_twice_the_text_is_at_most_twice_the_work(start, piece):
    assert calls_to_read(start + piece * 300) < 2.3 * calls_to_read(start + piece * 150)


def test_twice_the_departures_are_at_most_twice_the_work():
    leg = "M305 eta 5, "
    assert calls_to_read("DEPART " + leg * 100) < 2.3 * calls_to_read("DEPART " + leg * 50)
