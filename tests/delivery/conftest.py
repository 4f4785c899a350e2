import pytest

from tests.service.toy import Toy


@pytest.fixture
async def sim():
    async with Toy() as simulation:
        yield simulation


@pytest.fixture
async def stored(database_url):
    """The same on each real database, for the rules that rest on a query."""
    async with Toy(database_url) as simulation:
        yield simulation
