"""The settings of the radios."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PositiveInt, model_validator

from gateway.files.tables import ANY_CASE, Table, Text
from gateway.site import cells


def _callsign(text: str) -> str:
    try:
        return cells.callsign(text)
    except cells.BadCell as bad:
        raise ValueError(f'"{text}" {bad}') from None


def _host(text: str) -> str:
    if re.search(r"[\s/@]|^[^:]*:\d*$", text) or not re.fullmatch(r"([^.]{1,63}(\.|$))+", text):
        raise ValueError('must be a name or address alone, like "127.0.0.1". The port has its key.')
    return text


Callsign = Annotated[str, AfterValidator(_callsign)]
Host = Annotated[Text, AfterValidator(_host)]
TcpPort = Annotated[int, Field(ge=1, le=65535)]


class AprsSettings(Table):
    callsign: Callsign
    host: Host = "127.0.0.1"
    port: TcpPort = 8001
    serial: Text | None = None  # a device, in place of host and port
    baud: PositiveInt = 9600  # of the serial line, not of the air
    path: tuple[Callsign, ...] = ("WIDE1-1",)  # the digipeaters asked to repeat us
    # A callsign proves nothing, so the air is trusted with reports alone unless the site says so.
    accept: Annotated[Literal["reports", "all"], ANY_CASE] = "reports"

    @model_validator(mode="after")
    def _one_link(self) -> Self:
        if self.serial and self.model_fields_set & {"host", "port"}:
            raise ValueError("names two links to the TNC. Keep either serial, or host and port.")
        if len(self.path) > 8:
            raise ValueError('has a path of over 8 digipeaters. ["WIDE1-1", "WIDE2-1"] is ample.')
        return self


class MeshtasticSettings(Table):
    host: Host | None = None
    port: TcpPort = 4403
    serial: Text | None = None  # a device, in place of host and port
    channel: int | None = Field(default=None, ge=0, le=7)  # the private one, by its index
    # The firmware drops a text that follows another within 2 s.
    seconds_between_texts: float = Field(default=4, gt=2)

    @model_validator(mode="after")
    def _one_link(self) -> Self:
        if self.serial and self.model_fields_set & {"host", "port"}:
            raise ValueError("names two links to the node. Keep either serial, or host and port.")
        if not self.serial and not self.host:
            raise ValueError('names no node. Add host = "192.168.1.20" or serial = "/dev/ttyUSB0".')
        return self
