import pytest


@pytest.fixture
def device():
    """A radio is reached by TCP, unless a test overrides this with the path of a serial line."""
