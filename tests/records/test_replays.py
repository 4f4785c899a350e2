"""After each plan's replay, every record has the numbers that the API and the board have."""

from collections import Counter
from types import SimpleNamespace

import pytest

from gateway.incident.describe import color_word
from gateway.web.api.models import IncidentDetail
from gateway.web.board.look import Look
from gateway.web.board.panels import DATA
from tests.demo.replays import played
from tests.records.story import by_color, page, pick, rows, said, valid, words


@pytest.mark.parametrize("plan", ["nps", "saginaw", "atab6", "ccemsa", "skagit"])
async def test_the_records_agree_with_the_api_and_the_board(plan):
    async with played(plan) as simulation:
        scene, gateway = SimpleNamespace(simulation=simulation), simulation.gateway
        site, incident = gateway.site, await gateway.incident(1)
        api = IncidentDetail.of(incident)
        dispatcher = site.roster.serving("dispatch")[0]
        look = Look(site, gateway.world, gateway.clock.now(), dispatcher, "wall", incident, True)
        assert api.counts.total >= 5
        await patients_agree(scene, site, api)
        await report_agrees(scene, api, DATA["counts"](look))
        await hospitals_agree(scene, DATA["hospitals"](look)["hospitals"])
        units = await rows(scene, "staging-log")
        assert [row["Unit"] for row in units] == list(incident.resources.units)
        assert len(await rows(scene, "resource-requests")) == len(incident.resources.requests)
        alert = await valid(scene, "cap")
        assert (said(alert, "responseType") == "AllClear") == (api.status == "clear")
        assert api.status == "open" or f"tagged: {api.counts.total}." in said(alert, "description")


async def patients_agree(scene, site, api):
    colors = {color_word(site, each): each for each in ("red", "yellow", "green", "black", None)}
    colors[color_word(site, "black", expectant=True)] = "black"
    listed = pick(await rows(scene, "triage-list"), "Tag", "Color", "Unit", "Destination")
    assert Counter((tag, colors[word], *rest) for tag, word, *rest in listed) == Counter(
        (p.tag, p.color, p.unit or "", p.destination or "") for p in api.patients
    )
    heading = {column.field: column.heading for column in site.plan.papers.transport_log}
    carried = pick(await rows(scene, "transport-log"), heading["tag"], heading["destination"])
    assert sorted(carried) == sorted((p.tag, p.destination) for p in api.patients if p.destination)


async def report_agrees(scene, api, board):
    report = await page(scene, "after-action")
    for name, count in api.counts:
        assert int(words(report.get_element_by_id(f"count-{name}"))) == count
    plotted = {b.get("id")[4:]: int(b.text) for b in report.xpath("//b[starts-with(@id, 'now-')]")}
    assert Counter(plotted) == board["stages"]
    stages = (row["Status"].lower().replace(" ", "_") for row in await rows(scene, "triage-list"))
    assert Counter(stages) == board["stages"]


async def hospitals_agree(scene, board):
    have = {said(each, "NameElement"): each for each in await valid(scene, "have")}
    for row, shown in zip(await rows(scene, "hospital-capability"), board, strict=True):
        assert int(row["Arrived"]) == shown["arrived"]
        assert int(row["All sent"]) == shown["arrived"] + shown["coming"]
        left = {
            color.capitalize(): beds for color, beds in shown["left"].items() if color != "black"
        }
        assert {color: int(row[f"{color} left"]) for color in left} == left
        if shown["place"].kind == "hospital":
            capacity = by_color(have[shown["place"].name], "EMSCapacity")
            assert capacity == {color: max(0, beds) for color, beds in left.items()}
