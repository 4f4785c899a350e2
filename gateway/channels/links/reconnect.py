"""Holding a link to a radio, and saying when it is down."""

import asyncio
import os
import socket
from collections.abc import Awaitable, Callable
from typing import NoReturn

from gateway import faults
from gateway.channels.base import Port

CONNECT_SECONDS = 5
FIRST_PAUSE, LONGEST_PAUSE = 0.25, 5.0
STEADY_SECONDS = 30  # a link that held this long is retried at once

# A pulled cable sends no word. With these, the system notices within about half a minute.
_KEEPALIVE = {"TCP_KEEPIDLE": 15, "TCP_KEEPINTVL": 5, "TCP_KEEPCNT": 3, "TCP_USER_TIMEOUT": 30_000}


class LinkLost(ConnectionError):
    """Its message is our own, and fit to show."""


async def keep_connected(
    hold: Callable[[], Awaitable[object]], port: Port, problem: Callable[[str], str]
) -> NoReturn:
    """Run `hold` again whenever it ends. `problem` makes a sentence of the reason."""
    clock, pause = asyncio.get_running_loop().time, FIRST_PAUSE
    while True:
        began = clock()
        try:
            await hold()
        except Exception as error:
            if not isinstance(error, OSError):
                faults.report("holding a radio link", error)
            port.health(problem(reason_for(error)))
        else:
            port.health(problem("it closed the connection"))
        if clock() - began > STEADY_SECONDS:
            pause = FIRST_PAUSE
        await asyncio.sleep(pause)
        pause = min(pause * 2, LONGEST_PAUSE)


def reason_for(error: Exception) -> str:
    """A few words that hold nothing of what was being sent."""
    match error:
        case LinkLost():
            return str(error)
        case TimeoutError():
            return "no answer"
        case socket.gaierror():
            return "its name is not known"
        case OSError(errno=int(number)):
            return os.strerror(number).lower()
        case OSError():
            return "the connection failed"
        case _:
            return type(error).__name__


def keep_alive(connection: socket.socket) -> None:
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _KEEPALIVE.items():
        if hasattr(socket, name):
            connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
