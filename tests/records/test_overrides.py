"""A site's own forms."""

import shutil

import pytest

from gateway import records
from gateway.errors import SetupError
from gateway.incident.log import Event
from gateway.records import sample, timeline
from gateway.records.forms import BUNDLED, Forms
from gateway.site.load import load_site
from tests.records.story import page, rows, section, words
from tests.scene import open_scene, write_site

OWN = 'templates = "own"'


def override(folder, files):
    (folder / "own" / "forms").mkdir(parents=True)
    for name, text in files.items():
        (folder / "own" / "forms" / name).write_text(text)


async def test_a_site_changes_one_word_one_phrase_or_one_page_and_keeps_the_rest(tmp_path):
    override(
        tmp_path,
        {
            "words.toml": '[columns]\ntag = "Etiqueta"\n[titles]\ntriage-list = "Lista: A/B"',
            "phrases.txt": "{% macro noted(text) %}Nota: {{ text }}{% endmacro %}",
            "critique-form.html": "<p>Our own {{ title }} of {{ incident and incident.name }}</p>",
        },
    )
    async with open_scene(tmp_path, settings=OWN) as scene:
        site = scene.simulation.gateway.site
        records.check(site)
        await scene.under_way()
        await scene.medic.texts("NOTE hola")
        assert {"Etiqueta", "Color"} < (await rows(scene, "triage-list"))[0].keys()
        assert section(await page(scene, "after-action"), "notes")[0][2] == "Nota: hola"
        assert words(await page(scene, "critique-form")) == "Our own Critique form of Manning"
    assert "Lista: A/B" in {listed.title for listed in records.catalog(site=site)}


def test_a_copy_of_the_bundled_forms_passes(tmp_path):
    shutil.copytree(BUNDLED, tmp_path / "own" / "forms")
    site = load_site(write_site(tmp_path, settings=OWN))
    records.check(site)
    assert Forms(site).own("cap.xml")


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("after-actoin.html", "", 'Did you mean "after-action.html"'),
        ("words.toml", "[columns", "words.toml: Expected"),
        ("words.toml", '[colums]\ntag = "x"', 'Did you mean "columns"'),
        ("words.toml", '[columns]\ncomplant = "x"', 'Did you mean "complaint"'),
        ("words.toml", "[columns]\ntag = 3", "columns.tag must be some text"),
        ("words.toml", 'columns = "x"', "must be a table"),
        ("log.html", "\n{% if %}", "log.html, line 2"),
        ("log.html", "{{ title | shout }}", "shout"),
        ("log.html", "{% if false %}{{ tabel }}{% endif %}", 'Did you mean "table"'),
        ("log.html", "\n\n{{ table.lines }}", "log.html, line 3.*lines"),
        ("log.html", '{% include "footer.html" %}', "footer.html"),
        ("critique-form.html", "{{ incident.name }}", "critique-form.html, line 1"),
        ("cap.xml", "<alert>", "cap.xml cannot be written"),
        ("phrases.txt", "{% macro notted(text) %}{% endmacro %}", 'Did you mean "noted"'),
        ("phrases.txt", "{% macro noted(texts) %}{% endmacro %}", 'Did you mean "text"'),
        (
            "phrases.txt",
            "{% macro noted(text) %}{{ text + 1 }}{% endmacro %}",
            "phrases.txt, line 1",
        ),
    ],
)
def test_a_mistake_is_found_at_start_up_and_named(tmp_path, name, text, said):
    override(tmp_path, {name: text})
    with pytest.raises(SetupError, match=said):
        records.check(load_site(write_site(tmp_path, settings=OWN)))


def test_the_sample_has_every_event_that_has_a_phrase(tmp_path):
    forms = Forms()
    cases = sample.cases(load_site(write_site(tmp_path)), forms)
    tried = {record.event.kind for case in cases for record in case.incident.records}
    assert {kind for kind in Event.kinds if timeline.phrase_name(kind) in forms.phrases} <= tried
