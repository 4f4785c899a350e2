"""The settings of the cloud carriers."""

from typing import Literal

from pydantic import PositiveFloat, PositiveInt

from gateway.plans.model import Table


class TwilioSettings(Table):
    number: str  # E.164 once loaded
    more_numbers: tuple[str, ...] = ()
    segments_per_second: PositiveFloat = 1  # of each number
    catch_up_seconds: PositiveFloat = 60
    validity_seconds: PositiveInt = 60  # how long a text may wait at Twilio before we resend it
    timeout_seconds: PositiveFloat = 10
    voice: bool = True  # phone those who do not answer
    api_url: str = "https://api.twilio.com"


class TelegramSettings(Table):
    mode: Literal["polling", "webhook"] = "polling"
    timeout_seconds: PositiveFloat = 10
    api_url: str = "https://api.telegram.org"
