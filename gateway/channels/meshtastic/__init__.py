"""The Meshtastic mesh, through one node. Its package is imported only if it is configured."""

import asyncio
import os
from collections.abc import Callable
from importlib.util import find_spec

from gateway.channels.base import Channel, Port
from gateway.channels.links.reconnect import CONNECT_SECONDS, LinkLost, reason_for
from gateway.channels.meshtastic import problems
from gateway.errors import SetupError
from gateway.site.radio import MeshtasticSettings
from gateway.site.secrets import Secrets
from gateway.site.settings import Settings


def channels(
    settings: Settings, secrets: Secrets, port_for: Callable[[str], Port]
) -> list[Channel]:
    if not settings.meshtastic:
        return []
    try:
        from gateway.channels.meshtastic.channel import MeshtasticChannel
    except ImportError:
        raise SetupError(problems.NO_PACKAGE) from None
    return [MeshtasticChannel(settings.meshtastic, port_for(MeshtasticChannel.name))]


async def check(settings: Settings, secrets: Secrets) -> list[str]:
    """Only knocks. A node hands the texts that it has kept to the first client that greets it."""
    if not settings.meshtastic:
        return []
    found = [] if find_spec("meshtastic") else [problems.NO_PACKAGE]
    try:
        await _knock(settings.meshtastic)
    except OSError as error:
        found.append(problems.no_link(settings.meshtastic, reason_for(error)))
    return found


async def _knock(settings: MeshtasticSettings) -> None:
    if settings.serial:
        # Opening the port would restart some boards.
        if not os.access(settings.serial, os.R_OK | os.W_OK):
            raise LinkLost("no such device, or this user may not open it")
        return
    async with asyncio.timeout(CONNECT_SECONDS):
        _, writer = await asyncio.open_connection(settings.host, settings.port)
    writer.close()
