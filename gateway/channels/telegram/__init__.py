"""A Telegram bot. The SDK is slow to load, so only its users import it."""

from collections.abc import Callable

from gateway.channels.base import Channel, Limits, Port, Rate
from gateway.channels.sms import utf16_length
from gateway.site.secrets import Secrets
from gateway.site.settings import Settings

NAME = "telegram"
LONGEST_BUNDLE = 1500  # about a phone's screen


def channels(
    settings: Settings, secrets: Secrets, port_for: Callable[[str], Port]
) -> list[Channel]:
    """Call it inside the running loop. It touches no network."""
    if settings.telegram is None:
        return []
    from gateway.channels.telegram.api import Api
    from gateway.channels.telegram.channel import Telegram

    return [Telegram(Api(settings.telegram, settings.http.public_url, secrets), port_for(NAME))]


async def check(settings: Settings, secrets: Secrets) -> list[str]:
    """Ask Telegram about the bot. Each sentence names a problem and its mend."""
    if settings.telegram is None:
        return []
    from gateway.channels.telegram.checks import problems_in

    return await problems_in(settings.telegram, settings.http.public_url, secrets)


def limits() -> Limits:
    """Telegram allows about 30 texts a second, 1 a second to a chat, and 20 a minute to a group."""
    return Limits(
        rate=Rate(per_second=25, burst=5),
        recipient_rate=Rate(per_second=1),
        group_rate=Rate(per_second=19 / 60),
        fits=lambda text: len(text) <= LONGEST_BUNDLE,
        max_length=4000,
        length=utf16_length,
    )
