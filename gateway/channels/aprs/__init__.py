"""APRS packet radio, through a KISS TNC."""

from collections.abc import Callable

from gateway.channels.aprs import tnc
from gateway.channels.aprs.channel import AprsChannel
from gateway.channels.base import Channel, Port
from gateway.channels.links.reconnect import reason_for
from gateway.site.secrets import Secrets
from gateway.site.settings import Settings


def channels(
    settings: Settings, secrets: Secrets, port_for: Callable[[str], Port]
) -> list[Channel]:
    return [AprsChannel(settings.aprs, port_for(AprsChannel.name))] if settings.aprs else []


async def check(settings: Settings, secrets: Secrets) -> list[str]:
    """Opens the link, and transmits nothing."""
    if not settings.aprs:
        return []
    try:
        async with tnc.connected(settings.aprs):
            return []
    except (OSError, ValueError) as error:
        return [tnc.problem(settings.aprs, reason_for(error))]
