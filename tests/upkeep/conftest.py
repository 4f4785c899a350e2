import pytest

from tests.channels.twilio.carrier import Twilio


@pytest.fixture
async def twilio():
    async with Twilio() as carrier:
        yield carrier
