"""What a test may need from outside the project. Without it a test skips, but in CI it fails."""

import os
import shutil
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def unavailable(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared_file(name):
    path = SHARED / name
    if not path.exists():
        unavailable(f"needs ../shared/{name}, which is not part of the project")
    return path


def program(name):
    return shutil.which(name) or unavailable(f"needs the program {name}")
