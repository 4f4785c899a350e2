import pytest

from tests.parsers import figures
from tests.shared import shared_file


def test_hospital_narratives_give_one_patient_with_the_coded_age_and_sex():
    counts = figures.neiss(shared_file("data/neiss.tsv"))
    assert counts["exact age and sex"] >= 0.99 * counts["narratives"] > 0
    assert counts["not one yellow patient"] == counts["given a unit"] == 0
    assert counts["asked"] <= 0.005 * counts["narratives"]


def test_every_san_francisco_ambulance_works_as_a_unit():
    ambulances, failures = figures.callsigns(shared_file("data/callsigns_sf.tsv"))
    assert ambulances
    assert failures == []


@pytest.mark.parametrize("case", figures.table(), ids=lambda case: ascii(case["text"][:40]))
def test_a_model_written_text_is_read_as_meant(case):
    assert figures.verdict(case) == "right"
