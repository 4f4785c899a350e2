"""One JSON object a line on standard error, with no secret and nothing about a patient."""

import logging
import sys
import threading
from contextlib import suppress

import structlog
from structlog.typing import EventDict

from gateway.faults import describe, report
from gateway.service.metrics import LOGGED


def configure() -> None:
    structlog.configure(
        processors=[
            structlog.processors.add_log_level,
            _count_troubles,
            structlog.processors.TimeStamper(fmt="iso", utc=True),
            structlog.processors.JSONRenderer(),
        ],
        wrapper_class=structlog.make_filtering_bound_logger(logging.INFO),
        logger_factory=lambda *_: _Stderr(),
    )
    logging.basicConfig(level=logging.WARNING, handlers=[_WhereOnly()], force=True)
    logging.captureWarnings(True)
    # Python's own hooks would print an exception's message.
    sys.excepthook = lambda _, error, __: report("running", error)
    threading.excepthook = lambda it: report("running a thread", it.exc_value or it.exc_type())
    sys.unraisablehook = lambda it: report("cleaning up", it.exc_value or it.exc_type())


def _count_troubles(_: object, level: str, line: EventDict) -> EventDict:
    if level != "info":
        LOGGED.labels(level, line["event"]).inc()
    return line


class _Stderr:
    def _write(self, line: str) -> None:
        with suppress(OSError):  # a full disk or a closed pipe must not stop a report
            print(line, file=sys.stderr, flush=True)

    debug = info = warning = error = critical = _write


class _WhereOnly(logging.Handler):
    """A library's words may quote a URL with a token in it, or a text. Keep only their source."""

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info and record.exc_info[1]
        structlog.get_logger().warning(
            "library_warning",
            logger=record.name,
            source=f"{record.filename}:{record.lineno}",
            **(describe(error) if error else {}),
        )
