"""The site file."""

from pathlib import Path
from typing import Literal

from pydantic import PositiveFloat, PositiveInt

from gateway.plans.model import Table, Timers, UnitType
from gateway.site.carriers import TelegramSettings, TwilioSettings
from gateway.site.radio import AprsSettings, KannelSettings, MeshtasticSettings

Capability = Literal["trauma", "burn", "pediatric", "obstetric", "hyperbaric", "neuro"]


class Http(Table):
    host: str = "127.0.0.1"
    port: int = 8080
    public_url: str | None = None

    @property
    def base_url(self) -> str:
        return (self.public_url or f"http://{self.host}:{self.port}").rstrip("/")


class Facility(Table):
    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()
    # A field treatment site or collection point takes patients, but is never suggested.
    kind: Literal["hospital", "field_site"] = "hospital"
    capabilities: tuple[Capability, ...] = ()
    minutes: PositiveFloat = 15


class Unit(Table):
    id: str
    type: UnitType = "als"
    aliases: tuple[str, ...] = ()
    seats: PositiveInt | None = None  # patients it can carry; by default, what its type can


class Zone(Table):
    id: str
    control: tuple[str, ...] = ()
    base: str | None = None
    minutes: dict[str, PositiveFloat] = {}  # facility ID -> drive
    run_card: dict[str, tuple[str, ...]] = {}  # level ID -> the units that this level adds


class Settings(Table):
    plan: str
    roster: Path
    database: str = "sqlite:///gateway.db"
    templates: Path | None = None  # a folder of overrides
    timezone: str = "UTC"
    phone_region: str = "US"
    control: tuple[str, ...] = ()  # by default, the first hospital
    base: str | None = None  # has control at the levels where the plan gives it to a base hospital
    run_card: dict[str, tuple[str, ...]] = {}  # where the zone has none, or is not known
    http: Http = Http()
    timers: Timers = Timers()  # only the keys that are given override the plan's
    twilio: TwilioSettings | None = None
    telegram: TelegramSettings | None = None
    aprs: AprsSettings | None = None
    meshtastic: MeshtasticSettings | None = None
    kannel: KannelSettings | None = None
    facility: tuple[Facility, ...]
    unit: tuple[Unit, ...] = ()
    zone: tuple[Zone, ...] = ()
