import pytest

from tests.channels.twilio.carrier import Twilio
from tests.channels.twilio.rig import wired


@pytest.fixture
async def carrier():
    async with Twilio() as started:
        yield started


@pytest.fixture
async def rig(carrier):
    async with wired(carrier) as made:
        yield made
