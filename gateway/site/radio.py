"""The settings of the paths that need no cloud."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, PositiveFloat, PositiveInt, model_validator

from gateway.files.mistakes import Mistake
from gateway.files.tables import ANY_CASE, Table, Text
from gateway.site import cells
from gateway.site.urls import check_web_url


def _callsign(text: str) -> str:
    try:
        return cells.callsign(text)
    except cells.BadCell as bad:
        raise ValueError(f'"{text}" {bad}') from None


def _host(text: str) -> str:
    if re.search(r"[\s/@]|^[^:]*:\d*$", text) or not re.fullmatch(r"([^.]{1,63}(\.|$))+", text):
        raise ValueError('must be a name or address alone, like "127.0.0.1". The port has its key.')
    return text


def _web_url(text: str) -> str:
    try:
        check_web_url(text, where="")
    except Mistake:
        raise ValueError('is not a web address. Write one like "http://127.0.0.1:13013".') from None
    return text.rstrip("/")


def _sender(text: str) -> str:
    digits = re.sub(r"[ ().-]", "", text)
    if not re.fullmatch(r"\+?[0-9]{3,15}", digits):
        raise ValueError('must be a number that takes replies. Write one like "+15595550100".')
    return digits


Callsign = Annotated[str, AfterValidator(_callsign)]
Host = Annotated[Text, AfterValidator(_host)]
TcpPort = Annotated[int, Field(ge=1, le=65535)]
WebUrl = Annotated[str, AfterValidator(_web_url)]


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


class KannelSettings(Table):
    url: WebUrl = "http://127.0.0.1:13013"  # smsbox's sendsms-port
    status_url: WebUrl | None = None  # bearerbox's admin-port; by default 13000 on the same host
    gateway_url: WebUrl | None = None  # where Kannel finds us; by default [http]'s host and port
    username: Text = "gateway"
    number: Annotated[str, AfterValidator(_sender)] | None = None  # else Kannel's global-sender
    segments_per_second: PositiveFloat = 1
    # Kannel cuts a text off, without a word, past its own max-messages.
    max_messages: int = Field(default=20, ge=2, le=255)
