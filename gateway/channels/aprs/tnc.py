"""The connection to a KISS TNC, by TCP or a serial line."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from serial_asyncio_fast import open_serial_connection

from gateway.channels.links.reconnect import CONNECT_SECONDS, keep_alive
from gateway.site.radio import AprsSettings

Streams = tuple[asyncio.StreamReader, asyncio.StreamWriter]


@contextlib.asynccontextmanager
async def connected(settings: AprsSettings) -> AsyncIterator[Streams]:
    async with asyncio.timeout(CONNECT_SECONDS):
        if settings.serial:
            reader, writer = await open_serial_connection(
                url=settings.serial, baudrate=settings.baud, exclusive=True
            )
        else:
            reader, writer = await asyncio.open_connection(settings.host, settings.port)
    try:
        if not settings.serial:
            keep_alive(writer.get_extra_info("socket"))
        yield reader, writer
    finally:
        if not writer.is_closing():
            writer.transport.abort()


def problem(settings: AprsSettings, reason: str) -> str:
    if settings.serial:
        place, mend = settings.serial, "Plug it in, and let this user alone open the device"
    else:
        place, mend = f"{settings.host}:{settings.port}", "Start it with its KISS port open"
    return f"No link to the TNC at {place} ({reason}). {mend}, or correct [aprs]."
