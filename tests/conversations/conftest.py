from contextlib import AsyncExitStack

import pytest

from tests.scene import open_scene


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
