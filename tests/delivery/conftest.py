import pytest

from tests.databases import database_url, postgres_server, postgres_url, sqlite_url  # noqa: F401
from tests.service.toy import Toy


@pytest.fixture
async def sim():
    async with Toy() as simulation:
        yield simulation


@pytest.fixture
async def stored(database_url):  # noqa: F811
    """The same on each real database, for the rules that rest on a query."""
    async with Toy(database_url) as simulation:
        yield simulation
