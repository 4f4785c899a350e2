import pytest

from gateway.web.board import live
from tests.web.board.rig import open_county


@pytest.fixture(autouse=True)
def short_rests(monkeypatch):
    monkeypatch.setattr(live, "LONGEST_REST", 0.01)


@pytest.fixture
async def county(tmp_path):
    async with open_county(tmp_path) as county:
        yield county
