import pytest

from gateway.errors import SetupError
from gateway.plans.load import load_plan

PLAN = """
name = "Island"
source = "Made up for this test"
caution = "Not for use."
tell = ["Harbor Master"]
colors = { red = ["alpha"], yellow = ["bravo"] }
level = [
  { id = "small", name = "Small", from_patients = 2, to_patients = 7 },
  { id = "big", name = "Big", from_patients = 8, resources = [{ name = "boats", count = 2 }] },
]
trigger = [{ id = "reds", name = "Two reds", reds = 2 }]
position = [{ id = "quay", name = "Quay officer" }, { id = "chief", name = "Chief" }]
transport = { assigned_by = "QUAY", sole_contact = true }

[reports]
first_notice = "{{ scene.name }}"
first_notice_spoken = "{{ scene.name }}"
call_in = "{{ load.unit }}"
call_in_spoken = "{{ load.unit }}"
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "island.toml").write_bytes(text.encode(encoding))
        return load_plan("island.toml", tmp_path)

    return load


def test_a_county_writes_its_own_plan(load):
    plan = load(PLAN)
    assert plan.level_for(1) is None
    assert [plan.level_for(patients).id for patients in (2, 7, 8)] == ["small", "small", "big"]
    assert plan.colors["red"] == ("alpha",)


def test_positions_and_offices_match_in_any_case(load):
    plan = load(PLAN)
    assert (plan.transport.assigned_by, plan.tell) == ("quay", ("harbor master",))


def test_where_ranges_overlap_the_higher_level_applies(load):
    assert load(PLAN.replace("to_patients = 7", "to_patients = 8")).level_for(8).id == "big"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_plan_saved_on_windows_reads_the_same(load, encoding):
    assert load(PLAN.replace("\n", "\r\n"), encoding) == load(PLAN)


@pytest.mark.parametrize(
    ("sound", "mistaken", "key", "mend"),
    [
        ("from_patients = 8", "from_patients = 9", "level[big].from_patients", "Make it 8"),
        ("from_patients = 8", "from_patients = 2", "level[big].from_patients", "lowest first"),
        ("from_patients = 8", "from_patients = 8, to_patients = 9", "level[big].to_", "Remove it"),
        ("to_patients = 7", "to_patients = 1", "level[small].to_patients", "2 or more"),
        ("from_patients = 8", "from_patient = 8", "level[big].from_patient:", '"from_patients"?'),
        ('id = "big"', 'id = "SMALL"', "level[SMALL].id", "Give each its own"),
        ('id = "reds"', 'id = "big"', "trigger[big].id", "Give each its own"),
        (", reds = 2", "", "trigger[reds]", "has no condition"),
        ("count = 2", "count = 2, up_to = 1", "level[big].resources[1]", "no larger"),
        ("count = 2", "count = 2, per_patients = 1", "level[big].resources[1]", "Keep one"),
        ("count = 2", 'unit_types = ["boat"]', "resources[1].unit_types[1]", "als, bls"),
        ('"QUAY"', '"quays"', "transport.assigned_by", 'Did you mean "quay"?'),
        ('assigned_by = "QUAY", ', "", "transport.sole_contact", "needs assigned_by"),
        ('name = "Chief"', 'name = "Chief", aliases = ["Quay"]', "position[chief]", "names quay"),
        ("yellow =", "yelow =", "colors.yelow", 'Did you mean "yellow"?'),
        ('"bravo"', "", "colors.yellow", "at least one"),
        ('"bravo"', '"Alpha"', "colors[yellow]", "also names red"),
        ('call_in = "{{ load.unit }}"', "", "reports.call_in", "is missing"),
        ("[reports]", "[report]", "report: unknown key", 'Did you mean "reports"?'),
    ],
)
def test_a_mistake_is_refused_with_the_file_the_key_and_the_mend(load, sound, mistaken, key, mend):
    with pytest.raises(SetupError) as refused:
        load(PLAN.replace(sound, mistaken))
    first_line = str(refused.value).splitlines()[0]
    assert "island.toml: " in first_line
    assert key in first_line
    assert mend in first_line
