import pytest

from gateway.errors import SetupError
from tests.web.board.rig import CHIEF, open_county


def county_with(folder, files, **site):
    (folder / "own" / "board").mkdir(parents=True)
    for name, text in files.items():
        path = folder / "own" / "board" / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return open_county(folder, settings='templates = "own"', **site)


async def test_a_site_can_replace_a_panel_or_a_style_and_add_a_picture(tmp_path):
    files = {
        "panels/units.html": '<h2>Véhicules</h2><img src="static/crest.svg">'.encode("utf-16"),
        "static/crest.svg": "<svg/>",
        "static/wall.css": "body { zoom: 2 }",
    }
    async with county_with(tmp_path, files) as county:
        chief = await county.signed_in(CHIEF)
        assert "Véhicules" in (await chief.get("command")).words
        assert (await chief.get("static/wall.css")).html == "body { zoom: 2 }"
        assert (await chief.get("static/crest.svg")).content_type == "image/svg+xml"


@pytest.mark.parametrize("plan", ["ccemsa", "nps", "saginaw", "atab6", "skagit"])
async def test_every_bundled_template_passes_the_check_under_every_plan(tmp_path, plan):
    async with county_with(tmp_path, {}, plan=plan) as county:
        assert not county.world.incidents, "the made-up incident must stay out of the real world"


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("comand.html", "", "comand.html: the board has no such file. Did you mean command.html?"),
        ("row.html", "\n{% if %}", "row.html, line 2: Expected an expression"),
        ("row.html", "{{ patient | shout }}", "row.html, line 1: No filter named 'shout'"),
        ("row.html", "\n\n{{ patient.tga }}", "row.html, line 3: .* no attribute 'tga'"),
        ("panels/units.html", "{{ incident.name }}", "units.html, line 1: 'None' has no"),
        ("wall.html", '{% extends "scren.html" %}', "wall.html, line 1: .* no template scren.html"),
        ("reply.html", "{{ 1 + text }}", "reply.html, line 1: unsupported operand"),
        ("sign_in.html", b"caf\xe9", "sign_in.html: line 1 is not UTF-8"),
    ],
)
async def test_a_mistake_stops_the_start_and_is_named(tmp_path, name, text, said):
    with pytest.raises(SetupError, match=said):
        async with county_with(tmp_path, {name: text}):
            pass


async def test_a_mistake_that_the_check_cannot_reach_gives_way_to_the_bundled_file(tmp_path):
    row = "<tr><td>{{ oops if patient.contaminated else patient.tag }}</td></tr>"
    async with county_with(tmp_path, {"row.html": row}) as county:
        await county.under_way()
        await county.medic.texts("CONTAM 0853")
        assert (
            "0853 M45 chest Contaminated" in (await (await county.signed_in(CHIEF)).get("")).words
        )
        assert county.simulation.errors.pop()
