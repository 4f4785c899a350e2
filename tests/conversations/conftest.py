from contextlib import AsyncExitStack

import pytest

from tests.scene import open_scene

# These lean most on the store, so `make test` runs them on PostgreSQL too.
ALWAYS_ON_BOTH = ("test_main_job.py", "test_escalation.py", "test_out_of_order.py")


def pytest_itemcollected(item):
    database = item.callspec.params.get("database_url") if hasattr(item, "callspec") else None
    if database == "postgres" and item.path.name not in ALWAYS_ON_BOTH:
        item.add_marker("again_on_postgres")


@pytest.fixture
def sqlite_url():
    return "sqlite://"  # in memory: a conversation is some hundred commits


@pytest.fixture
async def county(tmp_path, database_url):
    """Opens a scene under another plan or with other settings."""
    async with AsyncExitStack() as stack:

        async def open_county(**site):
            return await stack.enter_async_context(open_scene(tmp_path, database_url, **site))

        yield open_county


@pytest.fixture
async def scene(county):
    return await county()
