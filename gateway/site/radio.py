"""The settings of the paths that need no cloud."""

from typing import Literal

from gateway.plans.model import Table


class AprsSettings(Table):
    callsign: str
    host: str = "127.0.0.1"
    port: int = 8001
    # A callsign proves nothing, so the air is trusted with reports alone unless the site says so.
    accept: Literal["reports", "all"] = "reports"


class MeshtasticSettings(Table):
    host: str | None = None


class KannelSettings(Table):
    url: str = "http://127.0.0.1:13013"
