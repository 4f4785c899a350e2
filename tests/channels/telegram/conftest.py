import pytest

from tests.channels.telegram.carrier import Telegram
from tests.channels.telegram.rig import running


@pytest.fixture
async def carrier():
    async with Telegram() as started:
        yield started


@pytest.fixture
async def rig(carrier):
    async with running(carrier) as made:
        yield made
