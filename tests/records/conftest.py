import shutil

import pytest
import pytest_asyncio

from gateway.simulation import Simulation
from gateway.site.load import load_site
from tests.records.story import bus_crash
from tests.scene import Scene, open_scene, write_site


@pytest.fixture
async def scene(tmp_path):
    async with open_scene(tmp_path) as scene:
        yield scene


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def stored_crash(tmp_path_factory):
    """Played once. The database, and when it ended."""
    database = tmp_path_factory.mktemp("crash") / "gateway.db"
    async with open_scene(database.parent, f"sqlite:///{database}") as scene:
        await bus_crash(scene)
        return database, scene.simulation.clock.now()


@pytest.fixture
async def crash(tmp_path, stored_crash):
    database, ended = stored_crash
    copy = f"sqlite:///{shutil.copy(database, tmp_path)}"
    async with Simulation(load_site(write_site(tmp_path)), copy, start=ended) as simulation:
        yield Scene(simulation)
