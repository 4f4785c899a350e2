"""Where a command writes its file."""

import os
from pathlib import Path

from gateway.errors import SetupError
from gateway.upkeep.words import say


def file_at(typed: str, usual_name: str) -> Path:
    """`typed` is a file or a folder. It is text, since a `Path` would forget a last slash."""
    if os.path.isdir(typed):  # noqa: PTH112 (which, unlike `Path.is_dir`, never raises)
        return Path(typed, usual_name)
    if typed.endswith(("/", os.sep)):
        raise SetupError(say("no_such_folder", folder=typed))
    return Path(typed)
