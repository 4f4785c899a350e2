"""The one small protocol between the gateway and a carrier."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from aiohttp import web

from gateway.addresses import Address, Medium
from gateway.inbound import Signal
from gateway.outbound import Button


class Fault(StrEnum):
    """Why a send failed, named by what to do about it."""

    BUSY = "busy"  # not taken: try again after a pause
    LINK_DOWN = "link_down"  # the carrier cannot be reached, so nothing left: keep it
    UNKNOWN = "unknown"  # it may have left: send again, with the same notice number
    UNREACHABLE = "unreachable"  # perhaps for now only: change channel, and retry sparingly
    OPTED_OUT = "opted_out"  # texted STOP, or blocked the bot
    BAD_ADDRESS = "bad_address"  # will never work for this recipient
    BAD_TEXT = "bad_text"  # will never work for this text
    ACCOUNT = "account"  # credentials or registration: only the operator can mend it


class SendError(Exception):
    """`detail` is for the operator, and holds no secret and none of the text."""

    def __init__(self, fault: Fault, detail: str, retry_after: float | None = None) -> None:
        super().__init__(f"{fault}: {detail}")
        self.fault = fault
        self.detail = detail
        self.retry_after = retry_after


class Progress(StrEnum):
    """How far a send has come. It only ever moves down this list."""

    ACCEPTED = "accepted"
    SENT = "sent"
    DELIVERED = "delivered"


@dataclass(frozen=True)
class Rate:
    """A token bucket: `burst` at once, then `per_second`."""

    per_second: float
    burst: float = 1


@dataclass(frozen=True, kw_only=True)
class Limits:
    rate: Rate  # of each line, in units of `cost`
    recipient_rate: Rate  # texts to one address
    group_rate: Rate | None = None  # texts to one group, where that differs
    cost: Callable[[str], int] = lambda text: 1  # such as the segments of an SMS
    fits: Callable[[str], bool] = lambda text: True  # whether a bundle may grow to this
    max_length: int  # one letter longer than this is sent in numbered parts
    length: Callable[[str], int] = len  # as the carrier counts it: in bytes, or once respelled
    lines: tuple[str, ...] = ("",)  # our own numbers; each person always hears from the same one
    public: bool = False  # anyone can listen


@dataclass(frozen=True, kw_only=True)
class Outbound:
    id: int  # ours, for `Port.progress` and `Port.failed`
    to: Address
    text: str
    line: str = ""
    buttons: Sequence[Sequence[Button]] = ()  # a row for each notice
    contact_button: str | None = None  # its label, where the person may share their own number

    @property
    def ask_contact(self) -> bool:
        return self.contact_button is not None


@dataclass(frozen=True, kw_only=True)
class CallScript:
    """What a voice call says once a key has been pressed."""

    details: str
    prompt: str | None  # asks for 1 to accept; None where nothing is open
    accept: str | None  # the text that pressing 1 stands for
    goodbye: str


class Unavailable(Exception):
    """The database cannot be used just now. Nothing was stored: do not tell the carrier it was."""


class Port(Protocol):
    """What a channel may ask of the gateway. Each coroutine may raise `Unavailable`."""

    async def accept(self, carrier_id: str, signal: Signal) -> bool:
        """Return once it is stored durably; False if this channel has given that ID before."""

    async def progress(self, outbound_id: int, progress: Progress) -> None:
        """The carrier's later word on a send. Repeats and any order are harmless."""

    async def failed(self, outbound_id: int, error: SendError) -> None:
        """A send that the carrier took has failed after all."""

    async def recall(self, key: str) -> str | None:
        """What this channel last remembered under the key, across restarts."""

    async def remember(self, key: str, value: str) -> None: ...

    async def call_script(self, callee: Address) -> CallScript:
        """What is waiting for this person now, to be read out."""

    def health(self, problem: str | None) -> None:
        """Say what is wrong with the link, or None when it works."""


class Channel(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def medium(self) -> Medium: ...

    @property
    def limits(self) -> Limits: ...

    def routes(self) -> Sequence[web.RouteDef]:
        """Its webhooks, served by every gateway."""

    async def listen(self) -> None:
        """Poll or hold the link until cancelled, reconnecting by itself. One gateway runs it."""

    async def send(self, message: Outbound) -> Progress:
        """Hand over one text within a bounded time, or raise `SendError`."""

    async def close(self) -> None: ...
