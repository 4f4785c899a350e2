"""Writes a record off the event loop: a small one in a thread, a large one in its own process.

A busy thread makes the gateway wait for the GIL at every step of every text, and a process takes
about a second to start. tests/benchmarks/exports.py measures both.
"""

import asyncio
import io
import os
import pickle
import sys
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from subprocess import DEVNULL, PIPE

from gateway.records import listing
from gateway.records.case import Case
from gateway.records.forms import Forms
from gateway.records.listing import Document
from gateway.site.site import Site
from gateway.store.history import History

MOST_ROWS_IN_A_THREAD = 2000
_COMMAND = "from gateway.records.worker import main; main()"


@dataclass(frozen=True)
class Order:
    name: str
    site: Site
    moment: datetime
    latest: bool
    facility: str | None


async def fill(order: Order, history: History | None) -> Document:
    if history is None or history.size <= MOST_ROWS_IN_A_THREAD:
        return await asyncio.to_thread(_write, order, history)
    return await _in_a_process(await asyncio.to_thread(_pickled, order, history))


def _write(order: Order, history: History | None) -> Document:
    forms = Forms(order.site)
    case = None
    if history:
        case = Case(order.site, forms, history, order.moment, order.facility, order.latest)
    return listing.write(order.name, order.site, forms, case)


class _Pausing(io.BytesIO):
    """pickle holds the GIL until it calls Python code, as it does here for each frame."""

    def write(self, frame: object, /) -> int:
        return super().write(frame)  # type: ignore[arg-type]


def _pickled(order: Order, history: History) -> bytes:
    file = _Pausing()
    pickle.dump((order, history), file)
    return file.getvalue()


async def _in_a_process(job: bytes) -> Document:
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-c", _COMMAND),
        stdin=PIPE,
        stdout=PIPE,
        stderr=DEVNULL,  # a traceback may quote a patient's text
        env=environment,
    )
    try:
        answer, _ = await process.communicate(job)
    finally:
        with suppress(ProcessLookupError):
            process.kill()
        await process.wait()
    if not answer:
        raise RuntimeError(f"the process that writes a record ended with {process.returncode}")
    result: Document | Exception = pickle.loads(answer)
    if isinstance(result, Exception):
        raise result
    return result


def main() -> None:
    result: Document | Exception
    try:
        result = _write(*pickle.load(sys.stdin.buffer))
    except Exception as error:
        result = error
    sys.stdout.buffer.write(pickle.dumps(result))
