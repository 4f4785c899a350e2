"""`POST /api/v1/commands`."""

import asyncio
from dataclasses import replace

import pytest

from gateway.service.tasks import running
from gateway.site.members import Roster
from gateway.web.api import commands
from tests.feed.rig import api_client
from tests.scene import open_scene

ON_BOTH_DATABASES = pytest.mark.parametrize("backend", ["sqlite", "postgres"])


@pytest.fixture
def backend():
    return "sqlite"


@pytest.fixture
def database_url(request, backend):
    return request.getfixturevalue(f"{backend}_url")


@pytest.fixture
async def scene(tmp_path, database_url):
    async with open_scene(tmp_path, database_url) as scene:
        yield scene


@pytest.fixture
async def post(scene):
    async with api_client(scene.simulation.gateway) as client:

        async def send(text, member="Medic 305", key="one", **request):
            request = request or {"json": {"member": member, "text": text}}
            headers = {"Idempotency-Key": key} if key else {}
            answer = await client.post("/api/v1/commands", headers=headers, **request)
            return answer.status, await answer.json()

        yield send


@pytest.fixture
async def handling(scene):
    async with running(scene.simulation.gateway):
        yield


@ON_BOTH_DATABASES
async def test_one_key_applies_once_and_always_gets_the_same_answer(scene, post, handling):
    await post("MCI bus crash at Manning, 7 pts", key="declare")
    answers = await asyncio.gather(*(post("NEED 2 ambulances") for _ in range(5)))
    await post("NEED 1 bus", key="two")
    status, result = await post("NEED 2 ambulances")
    assert answers == [(200, result)] * 5
    assert (status, result["status"], result["incident"]) == (200, "handled", 1)
    assert [("2 ambulances" in r["text"], r["problem"]) for r in result["replies"]] == [
        (True, False)
    ]
    assert len(scene.incident.resources.requests) == 2


async def test_a_key_cannot_be_used_for_another_command(scene, post, handling):
    await post("RED 0853")
    for status, result in (await post("RED 0854"), await post("RED 0853", "Medic 310")):
        assert (status, scene.tags) == (409, ["0853"])
        assert "Idempotency-Key" in result["error"]


async def test_a_command_is_held_to_the_members_role(scene, post, handling):
    await post("RED 0853, M305")
    _, result = await post("DEST M305 SAMC", "Medical director", key="two")
    assert [reply["problem"] for reply in result["replies"]] == [True]
    assert scene.patient("0853").destination is None


async def test_a_command_can_name_its_incident(scene, post, handling):
    await post("MCI bus crash at Manning, 7 pts")
    await post("MCI fire at Elm Street, 6 pts", "Battalion 1", key="two")
    for number in (2, 1):
        _, result = await post(f"JOIN {number}; SEND M31{number}", "Dispatch", key=f"to-{number}")
        assert result["incident"] == number
        assert list(scene.world.incidents[number].resources.units) == [f"M31{number}"]


async def test_a_question_gives_the_number_that_answers_it(scene, post, handling):
    await post("MCI bus crash at Manning, 7 pts", "Dispatch")
    _, asked = await post("ALL CLEAR", "Dispatch", key="two")
    await post(f"OK {asked['replies'][0]['notice']}", "Dispatch", key="three")
    assert not scene.incident.open


async def test_a_command_that_must_wait_is_stored_and_a_repeat_gets_its_replies(
    scene, post, monkeypatch
):
    monkeypatch.setattr(commands, "REPLY_SECONDS", 0)
    assert await post("RED 0853") == (202, {"status": "pending", "incident": None, "replies": []})
    await scene.simulation.settle()
    gateway = scene.simulation.gateway
    gateway.site = replace(gateway.site, roster=Roster([]))  # even once its sender has left
    status, result = await post("RED 0853")
    assert (status, scene.tags) == (200, ["0853"])
    assert "RED 0853" in result["replies"][0]["text"]


@ON_BOTH_DATABASES
async def test_a_bad_request_names_its_cause_and_does_not_use_up_the_key(scene, post, handling):
    for change, status, cause in [
        ({"key": None}, 400, "Idempotency-Key"),
        ({"key": "k" * 201}, 400, "200"),
        ({"member": "medic 305"}, 422, 'Did you mean "Medic 305"'),
        ({"text": "x" * 4097}, 400, "4096"),
        ({"text": "RED \ud800"}, 400, "JSON"),
        ({"data": b"\xff"}, 400, "JSON"),
        ({"json": {"member": "Dispatch", "body": "STATUS"}}, 400, "member and text"),
    ]:
        answer = await post(**{"text": "RED 0999"} | change)
        assert (answer[0], cause in answer[1]["error"]) == (status, True), answer
    assert (await post("RED 0853 cut\0"))[0] == 200
    assert scene.tags == ["0853"]
