"""The real application, against its own description."""

import asyncio

import pytest
import pytest_asyncio
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from gateway.feed.events import TYPES
from gateway.service.tasks import running
from gateway.store.feed import enroll
from gateway.web.api import PREFIX, openapi
from tests.feed.rig import TOKEN, api_client, publish
from tests.scene import open_scene

DESCRIPTION = openapi.describe()
CONFIG = {
    # What fits the schema may still name an unknown member, or a time that cannot be read.
    "checks": {"positive_data_acceptance": {"expected-statuses": ["2xx", 404, 409, 422]}},
    "operations": [
        {
            "include-operation-id": "getExport",
            "checks": {"positive_data_acceptance": {"expected-statuses": ["2xx", 400, 404]}},
        }
    ],
}
SOUND = {
    "/incidents/{id}": {"path_parameters": {"id": 1}},
    "/incidents/{id}/exports/{name}": {"path_parameters": {"id": 1, "name": "cap.xml"}},
    "/commands": {
        "headers": {"Idempotency-Key": "sound"},
        "body": {"member": "Dispatch", "text": "STATUS"},
    },
}
TEXTS = [
    ("chief", "MCI bus crash at Manning, 7 pts"),
    ("medic", "RED 0853 F8mo chest, M305; GREEN 0854; NEED 2 ambulances"),
    ("medic", "VOID 0854"),
    ("nurse", "BEDS R2; DIVERT"),
    ("other_medic", "MCI fire at Elm Street, 6 pts"),
    ("dispatch", "MERGE Manning Elm"),
]


pytestmark = pytest.mark.asyncio(loop_scope="module")


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def client(tmp_path_factory):
    webhook = 'webhook = [{ id = "cad", url = "https://cad.invalid" }]'  # nothing sends to it here
    async with open_scene(tmp_path_factory.mktemp("site"), settings=webhook) as scene:
        gateway = scene.simulation.gateway
        await gateway.db.run(enroll, ["cad"])
        for who, text in TEXTS:
            await getattr(scene, who).texts(text)
        await publish(gateway.db)
        async with running(gateway), api_client(gateway) as started:
            yield started


@pytest.fixture(scope="module")
def schema():
    return schemathesis.openapi.from_dict(DESCRIPTION, config=schemathesis.Config.from_dict(CONFIG))


async def test_it_is_valid_openapi_and_describes_every_route(client):
    served = await (await client.get(f"{PREFIX}/openapi.json")).json()
    schemathesis.openapi.from_dict(served).validate()
    described = {(verb.upper(), path) for path, verbs in served["paths"].items() for verb in verbs}
    routes = {(route.method, route.resource.canonical) for route in client.app.router.routes()}
    assert described == {(v, path) for v, path in routes if path.startswith(PREFIX) and v != "HEAD"}


async def test_the_feed_under_test_has_every_shape_of_event(client):
    events = (await (await client.get(f"{PREFIX}/events")).json())["events"]
    assert {TYPES[event["type"]] for event in events} == set(TYPES.values())


@pytest.mark.parametrize("path", DESCRIPTION["paths"])
async def test_every_answer_is_as_described(client, schema, path):
    [operation] = schema[path].values()
    base_url, statuses = str(client.make_url("")), set()

    def call(case):
        headers = {"Authorization": f"Bearer {TOKEN}"}
        statuses.add(case.call_and_validate(base_url=base_url, headers=headers).status_code)

    @settings(
        max_examples=20,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(case=st.one_of([operation.as_strategy(mode) for mode in modes(operation)]))
    def generated(case):
        call(case)

    await asyncio.to_thread(call, operation.Case(**SOUND.get(path.removeprefix(PREFIX), {})))
    assert statuses == {200}
    await asyncio.to_thread(generated)


def modes(operation):
    takes_input = "parameters" in operation.definition.raw
    return list(GenerationMode) if takes_input else [GenerationMode.POSITIVE]


async def test_an_unknown_route_or_method_gets_json_that_says_what_there_is(client):
    assert "openapi.json" in (await (await client.get(f"{PREFIX}/incident")).json())["error"]
    assert "POST" in (await (await client.get(f"{PREFIX}/commands")).json())["error"]
