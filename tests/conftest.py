import gc

from gateway.service.serve import OBJECTS_PER_COLLECTION
from tests.databases import database_url, postgres_server, postgres_url, sqlite_url  # noqa: F401


def pytest_collection_finish():
    """As `serve` does, since walking the libraries again and again took a tenth of a run."""
    gc.freeze()
    gc.set_threshold(OBJECTS_PER_COLLECTION)
