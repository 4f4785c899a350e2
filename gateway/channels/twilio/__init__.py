"""SMS and voice calls through Twilio. The SDK is slow to load, so only its users import it."""

from collections.abc import Callable

from gateway.channels.base import Channel, Limits, Port, Rate
from gateway.site.secrets import Secrets
from gateway.site.settings import Settings

TEXTS, CALLS = "twilio", "twilio-voice"
LONGEST_GREETING = 600  # however it is escaped, this fits the 4,000 characters of inline TwiML


def channels(
    settings: Settings, secrets: Secrets, port_for: Callable[[str], Port]
) -> list[Channel]:
    """Call it inside the running loop. It touches no network."""
    if settings.twilio is None:
        return []
    from gateway.channels.twilio.account import Account
    from gateway.channels.twilio.calls import TwilioCalls
    from gateway.channels.twilio.texts import TwilioTexts

    account = Account(settings.twilio, settings.http.public_url, secrets)
    texts = TwilioTexts(account, port_for(TEXTS))
    return [texts, TwilioCalls(account, port_for(CALLS))] if settings.twilio.voice else [texts]


async def check(settings: Settings, secrets: Secrets) -> list[str]:
    """Ask Twilio about the account. Each sentence names a problem and its mend."""
    if settings.twilio is None:
        return []
    from gateway.channels.twilio.checks import problems_in

    return await problems_in(settings.twilio, settings.http.public_url, secrets)


def voice_limits() -> Limits:
    return Limits(
        rate=Rate(per_second=1),  # of the whole account, so calls use the first number alone
        recipient_rate=Rate(per_second=1),
        fits=lambda text: len(text) <= LONGEST_GREETING,
        max_length=LONGEST_GREETING,
    )
