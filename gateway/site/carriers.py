"""The settings of the carriers of SMS and chat."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, PositiveFloat

from gateway.files.tables import ANY_CASE, Table, Text
from gateway.site.urls import BaseUrl


def _sender(text: str) -> str:
    digits = re.sub(r"[ ().-]", "", text)
    if not re.fullmatch(r"\+?[0-9]{3,15}", digits):
        raise ValueError('must be a number that takes replies. Write one like "+15595550100".')
    return digits


class TwilioSettings(Table):
    number: str  # E.164 once loaded
    more_numbers: tuple[str, ...] = ()
    segments_per_second: PositiveFloat = 1  # of each number
    catch_up_seconds: PositiveFloat = 60
    # How long a text may wait at Twilio before we resend it.
    validity_seconds: Annotated[int, Field(ge=1, le=36000)] = 60
    timeout_seconds: PositiveFloat = 10
    voice: bool = True  # phone those who do not answer
    api_url: BaseUrl = "https://api.twilio.com"


class TelegramSettings(Table):
    mode: Annotated[Literal["polling", "webhook"], ANY_CASE] = "polling"
    timeout_seconds: PositiveFloat = 10
    api_url: BaseUrl = "https://api.telegram.org"


class KannelSettings(Table):
    url: BaseUrl = "http://127.0.0.1:13013"  # smsbox's sendsms-port
    status_url: BaseUrl | None = None  # bearerbox's admin-port; by default 13000 on the same host
    gateway_url: BaseUrl | None = None  # where Kannel finds us; by default [http]'s host and port
    username: Text = "gateway"
    number: Annotated[str, AfterValidator(_sender)] | None = None  # else Kannel's global-sender
    segments_per_second: PositiveFloat = 1
    # Kannel cuts a text off, without a word, past its own max-messages.
    max_messages: int = Field(default=20, ge=2, le=255)
