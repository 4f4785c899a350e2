"""The settings of the cloud carriers."""

from typing import Annotated, Literal

from pydantic import Field

from gateway.files.tables import Table

Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]


class TwilioSettings(Table):
    number: str  # E.164 once loaded
    more_numbers: tuple[str, ...] = ()
    segments_per_second: Positive = 1  # of each number
    catch_up_seconds: Positive = 60
    # How long a text may wait at Twilio before we resend it.
    validity_seconds: Annotated[int, Field(ge=1, le=36000)] = 60
    timeout_seconds: Positive = 10
    voice: bool = True  # phone those who do not answer
    api_url: str = "https://api.twilio.com"


class TelegramSettings(Table):
    mode: Literal["polling", "webhook"] = "polling"
    timeout_seconds: Positive = 10
    api_url: str = "https://api.telegram.org"
