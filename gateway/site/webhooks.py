"""The settings of an outbound webhook."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field, field_validator

from gateway.files.tables import Table, Words
from gateway.site.urls import is_web_url


class Webhook(Table):
    id: str
    url: str = Field(repr=False)  # may hold a token
    events: Words = ("*",)
    timeout_seconds: float = Field(default=10, gt=0, le=300)

    @field_validator("id")
    @classmethod
    def _fits_a_variable(cls, name: str) -> str:
        if not re.fullmatch(r"\w{1,40}", name, re.ASCII):
            raise ValueError("may be up to 40 letters, digits and _, since it names a variable.")
        return name.lower()

    @field_validator("url")
    @classmethod
    def _is_a_web_address(cls, text: str) -> str:
        if not is_web_url(text):
            raise ValueError('is not a web address. Write one like "https://cad.example.org/mci".')
        return text


def _each_once(webhooks: tuple[Webhook, ...]) -> tuple[Webhook, ...]:
    names = [webhook.id for webhook in webhooks]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise ValueError(f'two have the ID "{twice}". Give each its own.')
    return webhooks


Webhooks = Annotated[tuple[Webhook, ...], AfterValidator(_each_once)]
