"""All that can enter the inbox. These are stored, so a field is never renamed or removed."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from gateway.addresses import Address


@dataclass(frozen=True, kw_only=True)
class Text:
    """What a person typed. A pressed button or a board action is the text it stands for."""

    kind: Literal["text"] = "text"
    sender: Address
    body: str
    group: Address | None = None  # where it was said, if not in private
    sender_name: str | None = None  # as the carrier shows it; proves nothing
    sent_at: datetime | None = None  # by the carrier's clock, where it tells
    ref: str | None = None  # the same for a message and each edit of it
    edited: bool = False
    attachment: bool = False  # a picture, a voice note or the like came with it
    own_phone: str | None = None  # E.164, from a contact card proven to be the sender's own


@dataclass(frozen=True, kw_only=True)
class KeyPressed:
    """Someone took our voice call and pressed a key, so it is not voicemail."""

    kind: Literal["key_pressed"] = "key_pressed"
    sender: Address


@dataclass(frozen=True, kw_only=True)
class ConsentChanged:
    """A person opted out of our texts or blocked the bot, or undid that."""

    kind: Literal["consent_changed"] = "consent_changed"
    address: Address
    reachable: bool


@dataclass(frozen=True, kw_only=True)
class GroupMoved:
    kind: Literal["group_moved"] = "group_moved"
    old: Address
    new: Address


@dataclass(frozen=True, kw_only=True)
class Undelivered:
    """A text did not reach an address, and waiting will not help."""

    kind: Literal["undelivered"] = "undelivered"
    address: Address
    person: str
    reason: str  # a `Fault` value
    notices: tuple[tuple[int, int], ...] = ()  # the (incident, number) of each numbered one in it


@dataclass(frozen=True, kw_only=True)
class ChannelChanged:
    kind: Literal["channel_changed"] = "channel_changed"
    channel: str
    medium: str
    problem: str | None = None  # None once it works again


@dataclass(frozen=True, kw_only=True)
class Timer:
    kind: Literal["timer"] = "timer"
    name: str
    incident: int | None = None
    subject: str = ""


Signal = Text | KeyPressed | ConsentChanged | GroupMoved | Undelivered | ChannelChanged | Timer


@dataclass(frozen=True)
class Message:
    """A row of the inbox."""

    id: int
    received_at: datetime
    signal: Signal
