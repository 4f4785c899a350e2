import re
from pathlib import Path

import pytest

from gateway.plans import model
from gateway.site import settings
from gateway.site.load import load_site
from gateway.site.secrets import Secrets
from gateway.views import LoadView, PatientView, SceneView
from gateway.wording.wording import Wording

DOCS = Path(__file__).parents[2] / "docs"
SETTINGS, PLANS = ((DOCS / page).read_text() for page in ("settings.md", "plans.md"))


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]


def undocumented(names, page):
    code = " ".join(re.findall("`([^`\n]+)`", page))
    return set(names) - set(re.findall(r"\w+", code))


def test_the_example_site_and_roster_load(county):
    county.file.write_text(example(SETTINGS, "toml"))
    county.roster.write_text(example(SETTINGS, "csv"))
    site = load_site(county.file)
    assert site.zone("South").run_card == {"mci": ("M305",), "dcf": ("M325",)}
    assert site.roster.named("Medical director").office == "medical director"


def test_the_example_plan_loads_and_its_reports_are_sound(county):
    (county.folder / "island.toml").write_text(example(PLANS, "toml"))
    site = county.load(top='plan = "island.toml"\nroster = "roster.csv"\n')
    Wording(site).check()
    assert site.plan.level_for(12).name == "Large MCI"


@pytest.mark.parametrize(
    "table", [settings.Settings, settings.Http, settings.Facility, settings.Unit, model.Timers]
)
def test_every_setting_is_documented(table):
    assert not undocumented(table.model_fields, SETTINGS)


def test_every_secret_is_documented():
    assert not undocumented(map(str.upper, Secrets.model_fields), SETTINGS)


@pytest.mark.parametrize(
    "table",
    [model.Plan, model.Level, model.Trigger, model.Resource, model.Transport, model.Triage],
)
def test_every_key_of_a_plan_is_documented(table):
    assert not undocumented(table.model_fields, PLANS)


@pytest.mark.parametrize("view", [SceneView, LoadView, PatientView])
def test_every_report_field_is_documented(view):
    assert not undocumented(view.__annotations__, PLANS)
