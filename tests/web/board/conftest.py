import pytest

from tests.databases import database_url, postgres_server, postgres_url, sqlite_url  # noqa: F401
from tests.web.board.rig import open_county


@pytest.fixture
async def county(tmp_path):
    async with open_county(tmp_path) as county:
        yield county
