"""The site file."""

from pathlib import Path
from typing import Annotated, Literal
from zoneinfo import ZoneInfo, available_timezones

import phonenumbers
from pydantic import Field, PositiveFloat, PositiveInt, field_validator

from gateway.files.tables import ANY_CASE, Table, Text
from gateway.names import nearest
from gateway.plans.model import Timers, UnitType
from gateway.site.carriers import KannelSettings, TelegramSettings, TwilioSettings
from gateway.site.radio import AprsSettings, MeshtasticSettings
from gateway.site.urls import BaseUrl
from gateway.site.webhooks import Webhooks

Capability = Annotated[
    Literal["trauma", "burn", "pediatric", "obstetric", "hyperbaric", "neuro"], ANY_CASE
]
_WEBHOOK_PATHS = ("/twilio/sms", "/telegram/webhook", "/kannel/sms")


class Http(Table):
    host: Text = "127.0.0.1"
    port: int = Field(default=8080, ge=0, le=65535)
    public_url: BaseUrl | None = None

    @field_validator("public_url")
    @classmethod
    def _is_no_webhook(cls, url: str | None) -> str | None:
        if url and url.endswith(_WEBHOOK_PATHS):
            raise ValueError("is a webhook's address. Keep only the part before that path.")
        return url

    @property
    def base_url(self) -> str:
        return self.public_url or f"http://{self.host}:{self.port}"


class Facility(Table):
    id: Text
    name: str = ""
    aliases: tuple[Text, ...] = ()
    # A field treatment site or collection point takes patients, but is never suggested.
    kind: Annotated[Literal["hospital", "field_site"], ANY_CASE] = "hospital"
    capabilities: tuple[Capability, ...] = ()
    children_only: bool = False
    minutes: PositiveFloat = 15


class Unit(Table):
    id: Text
    type: UnitType = "als"
    aliases: tuple[Text, ...] = ()
    seats: PositiveInt | None = None  # patients it can carry; by default, what its type can


class Zone(Table):
    id: Text
    control: tuple[str, ...] = ()
    base: str | None = None
    minutes: dict[str, PositiveFloat] = Field(default_factory=dict)  # facility ID -> drive
    run_card: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # level ID -> units it adds


class Settings(Table):
    plan: Text
    roster: Path
    database: str = Field(default="sqlite:///gateway.db", repr=False)  # may hold a password
    templates: Path | None = None  # a folder of overrides
    retention_days: int | None = Field(default=None, ge=1, le=36_500)  # by default, keep all
    timezone: str = "UTC"
    phone_region: str = "US"
    control: tuple[str, ...] = ()  # by default, the first hospital
    base: str | None = None  # has control at the levels where the plan gives it to a base hospital
    run_card: dict[str, tuple[str, ...]] = Field(default_factory=dict)  # where no zone has one
    http: Http = Http()
    timers: Timers = Timers()  # only the keys that are given override the plan's
    twilio: TwilioSettings | None = None
    telegram: TelegramSettings | None = None
    aprs: AprsSettings | None = None
    meshtastic: MeshtasticSettings | None = None
    kannel: KannelSettings | None = None
    facility: tuple[Facility, ...] = Field(min_length=1)
    unit: tuple[Unit, ...] = ()
    zone: tuple[Zone, ...] = ()
    webhook: Webhooks = ()

    @field_validator("timezone")
    @classmethod
    def _known_timezone(cls, name: str) -> str:
        try:
            return ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            meant = nearest(name, sorted(available_timezones()))
        if meant and meant.casefold() == name.casefold():
            return meant
        mend = f'Did you mean "{meant}"?' if meant else 'Write one like "America/Los_Angeles".'
        raise ValueError(f'"{name}" is not a time zone. {mend}')

    @field_validator("phone_region")
    @classmethod
    def _known_region(cls, region: str) -> str:
        if region.upper() not in phonenumbers.SUPPORTED_REGIONS:
            raise ValueError(f'"{region}" is not a country code. Write one like "US" or "GB".')
        return region.upper()
