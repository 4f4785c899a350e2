import pytest

from tests.web.board.rig import open_county


@pytest.fixture
async def county(tmp_path):
    async with open_county(tmp_path) as county:
        yield county
