"""Logs an unexpected exception by type and place: its message may hold patient text or a secret."""

import traceback
from collections.abc import Callable
from pathlib import Path

import structlog

Report = Callable[[str, BaseException], None]


def report(doing: str, error: BaseException) -> None:
    structlog.get_logger().error("unexpected_error", doing=doing, **describe(error))


def describe(error: BaseException) -> dict[str, object]:
    frames = traceback.extract_tb(error.__traceback__)[-6:]
    places = [f"{'/'.join(Path(frame.filename).parts[-2:])}:{frame.lineno}" for frame in frames]
    return {"error": type(error).__name__, "at": places}
