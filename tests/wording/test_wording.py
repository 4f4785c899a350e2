import re
from pathlib import Path

import pytest

import gateway.incident
import templates
from gateway.errors import SetupError
from gateway.outbound import Style
from gateway.plans.load import plan_path
from gateway.site.load import load_site
from gateway.wording import Wording, speech
from tests.scene import open_scene, write_site

MESSAGES = Path(templates.__file__).parent / "messages"
RULES = "".join(path.read_text() for path in Path(gateway.incident.__file__).parent.rglob("*.py"))
MACROS = {
    f"{path.stem}.{name}"
    for path in MESSAGES.glob("*.txt")
    for name in re.findall(r"macro (\w+)\(", path.read_text())
}
FILES = "|".join(path.stem for path in MESSAGES.glob("*.txt"))
NAMED = set(re.findall(rf'"((?:{FILES})\.\w+)"', RULES)) | {
    f"refusals.{why}" for why in re.findall(r'Refused\(\s*"(\w+)"', RULES)
}


def override(folder, name, source):
    (folder / "own" / "messages").mkdir(parents=True, exist_ok=True)
    (folder / "own" / "messages" / name).write_text(source, encoding="utf-8-sig", newline="\r\n")
    return 'templates = "own"'


def test_every_message_that_the_rules_name_has_its_words():
    assert len(NAMED) > 100
    assert set() == NAMED - MACROS


def test_every_message_that_has_words_is_sent_by_some_rule():
    called_by_name = ("parts", "air", "findings", "problems", "help", "voice")
    in_templates = "".join(path.read_text() for path in MESSAGES.glob("*.txt"))
    unused = {
        macro
        for macro in MACROS
        if not macro.startswith(called_by_name)
        and re.sub("_(brief|spoken)$", "", macro) not in NAMED
        and f"{{{{ {macro.partition('.')[2]}(" not in in_templates
    }
    assert unused == set()


def test_every_form_for_the_air_stands_for_a_message():
    known = {macro.replace(".", "_") for macro in MACROS} | {"other", *FILES.split("|")}
    assert {macro[4:] for macro in MACROS if macro.startswith("air.")} <= known


def test_a_message_with_no_form_for_the_air_says_nothing_there():
    text = Wording(None).render("scene.broadcast", {"text": "Jane Doe"}, Style.AIR)
    assert text == "Message for you: call dispatch."


async def test_a_site_overrides_one_macro_and_keeps_the_rest(tmp_path):
    source = "{% macro recorded(patient) %}\nCopy {{ parts.patient(patient) }}\n{% endmacro %}"
    override(tmp_path, "parts.txt", "{% macro tag(patient) %}T{{ patient.tag }}{% endmacro %}")
    settings = override(tmp_path, "patients.txt", source)
    async with open_scene(tmp_path, settings=settings) as scene:
        scene.simulation.gateway.wording.check()
        await scene.medic.texts("RED 0853 M45")
        await scene.medic.receives("Copy RED T0853 M45")
        await scene.medic.texts("GREEN 0854; GREEN 0855")
        await scene.medic.receives("Copy GREEN T0855")
        await scene.medic.texts("VOID 0853")
        await scene.medic.receives("Voided RED T0853")


@pytest.mark.parametrize(
    ("name", "source", "named"),
    [
        ("patient.txt", "", "patients.txt"),
        ("patients.txt", "{% macro recordd(patient) %}{% endmacro %}", "'recorded'"),
        ("patients.txt", "{% macro recorded(pt) %}{% endmacro %}", "no name 'pt'"),
        (
            "patients.txt",
            "{% macro recorded(patient) %}{{ patient.colour }}{% endmacro %}",
            "color",
        ),
        ("patients.txt", "{% macro recorded(patient) %}{{ unit }}{% endmacro %}", "'unit'"),
        ("patients.txt", "{% macro recorded(patient) %}{{ patient | lod }}{% endmacro %}", "lod"),
        ("patients.txt", "\n{% macro recorded(patient) %}{{ patient ", "line 2"),
    ],
)
def test_a_mistake_in_an_override_is_named_at_start_up(tmp_path, name, source, named):
    site = load_site(write_site(tmp_path, settings=override(tmp_path, name, source)))
    with pytest.raises(SetupError, match=f"(?s){name}.*{named}"):
        Wording(site).check()


@pytest.mark.parametrize(
    ("wrong", "named"),
    [
        ("{% if load.requested %}{{ load.ambulance }}{% endif %}", "no field 'ambulance'"),
        ("{{ scene.name }}", "no name 'scene'"),
        ("{{ load.eta_minutes + 1 }}", "optional fields are not known"),
    ],
)
def test_a_mistake_in_a_plans_report_is_named_at_start_up(tmp_path, wrong, named):
    source = plan_path("ccemsa", tmp_path).read_text()
    (tmp_path / "own.toml").write_text(source.replace('call_in = """', f'call_in = """{wrong}'))
    with pytest.raises(SetupError, match=f"own.toml: reports.call_in.*{named}"):
        Wording(load_site(write_site(tmp_path, plan="own.toml"))).check()


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("M305 has 0853", "M three zero five has zero eight five three"),
        ("45yo, 2nd alarm, 07", "forty-five yo, second alarm, zero seven"),
    ],
)
def test_numbers_are_said_as_on_the_radio(written, said):
    assert speech.aloud(written) == said
