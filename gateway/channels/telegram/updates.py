"""What a Telegram update means. Only the fields we use are read, so no other can spoil it."""

import re
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from gateway.addresses import Address, Medium
from gateway.inbound import ConsentChanged, GroupMoved, Signal, Text

ATTACHMENTS = frozenset({
    "animation", "audio", "checklist", "contact", "dice", "document", "paid_media", "photo",
    "poll", "sticker", "story", "video", "video_note", "voice",
})  # fmt: skip

_SURROGATE = re.compile("[\ud800-\udfff]")


def encodable(text: Any) -> Any:
    return _SURROGATE.sub("\ufffd", text) if isinstance(text, str) else text


def _or_none(value: object, read: ValidatorFunctionWrapHandler) -> object:
    try:
        return read(value)
    except ValidationError:
        return None


Words = Annotated[str, BeforeValidator(encodable)]
Dispensable = WrapValidator(_or_none)  # a report is worth more than its date or its sender's name
Seconds = Annotated[Annotated[int, Field(gt=0, lt=2**33)] | None, Dispensable]


class Party(BaseModel):
    """A person or a chat. A private chat has its person's ID, and a group a negative one."""

    id: int
    first_name: Annotated[Words | None, Dispensable] = None
    last_name: Annotated[Words | None, Dispensable] = None

    @property
    def address(self) -> Address:
        return Medium.TELEGRAM.address(self.id)

    @property
    def name(self) -> str | None:
        return " ".join(filter(None, (self.first_name, self.last_name))) or None

    @property
    def as_group(self) -> Address | None:
        return self.address if self.id < 0 else None


class Contact(BaseModel):
    phone_number: Words
    user_id: int | None = None


class Location(BaseModel):
    latitude: float
    longitude: float


class Message(BaseModel):
    model_config = ConfigDict(extra="allow")

    message_id: int
    chat: Party
    sender: Party | None = Field(None, alias="from")
    sender_chat: Party | None = None
    date: Seconds = None
    edit_date: Seconds = None
    text: Words | None = None
    caption: Words | None = None
    contact: Annotated[Contact | None, Dispensable] = None
    location: Annotated[Location | None, Dispensable] = None
    migrate_to_chat_id: int | None = None
    migrate_from_chat_id: int | None = None


class Place(BaseModel):
    chat: Party


class Press(BaseModel):
    id: str = Field(pattern=r"^[ -~]{1,100}$")
    sender: Party = Field(alias="from")
    message: Annotated[Place | None, Dispensable] = None
    data: Words | None = None


class Standing(BaseModel):
    status: str
    can_send_messages: bool = True


class Membership(BaseModel):
    chat: Party
    date: Seconds = None
    new_chat_member: Standing


class Update(BaseModel):
    update_id: int
    message: Message | None = None
    edited_message: Message | None = None
    callback_query: Press | None = None
    my_chat_member: Membership | None = None


@dataclass(frozen=True)
class Arrival:
    """Its ID never rests on `update_id` alone, which starts again at random after a quiet week."""

    id: str
    signal: Signal
    press: str | None = None  # the button press to answer, once it is stored


def arrival_of(raw: object, bot: str) -> Arrival | None:
    """None for what is of no concern to us. Raises `ValidationError` for a malformed update."""
    update = Update.model_validate(raw)
    if message := update.message:
        return _move(message) or _text(message, bot, edited=False)
    if message := update.edited_message:
        return None if message.location else _text(message, bot, edited=True)
    if (press := update.callback_query) and press.data is not None:
        text = Text(
            sender=press.sender.address,
            sender_name=press.sender.name,
            group=press.message.chat.as_group if press.message else None,
            body=press.data,
        )
        return Arrival(f"{bot}:press:{press.id}", text, press.id)
    if change := update.my_chat_member:
        bot_is = change.new_chat_member
        reachable = bot_is.status not in ("kicked", "left") and bot_is.can_send_messages
        consent = ConsentChanged(address=change.chat.address, reachable=reachable)
        return Arrival(f"{bot}:member:{change.chat.id}:{change.date}:{update.update_id}", consent)
    return None


def group_moved(old: int, new: int) -> Arrival:
    moved = GroupMoved(old=Medium.TELEGRAM.address(old), new=Medium.TELEGRAM.address(new))
    return Arrival(f"moved:{old}:{new}", moved)


def _move(message: Message) -> Arrival | None:
    if message.migrate_to_chat_id:
        return group_moved(message.chat.id, message.migrate_to_chat_id)
    if message.migrate_from_chat_id:
        return group_moved(message.migrate_from_chat_id, message.chat.id)
    return None


def _text(message: Message, bot: str, *, edited: bool) -> Arrival | None:
    body, own_phone = _body(message), _own_phone(message)
    attachment = not own_phone and not ATTACHMENTS.isdisjoint(message.model_fields_set)
    if body is None and not attachment and not own_phone:
        return None  # a notice of Telegram's own, such as that someone joined
    person = None if message.sender_chat else message.sender
    ref = f"{bot}:{message.chat.id}:{message.message_id}"
    seconds = message.edit_date if edited else message.date
    text = Text(
        sender=person.address if person else _nobody(message),
        sender_name=person.name if person else None,
        group=message.chat.as_group,
        body=body or "",
        sent_at=datetime.fromtimestamp(seconds, UTC) if seconds else None,
        ref=ref,
        edited=edited,
        attachment=attachment,
        own_phone=own_phone,
    )
    checksum = zlib.crc32(text.body.encode())  # two edits can fall in one second
    return Arrival(f"{ref}:{seconds if edited else 0}:{checksum:08x}", text)


def _nobody(message: Message) -> Address:
    """Not `from`, which all anonymous admins share, nor the group, which may be on the roster."""
    return Medium.TELEGRAM.address(f"anonymous{(message.sender_chat or message.chat).id}")


def _body(message: Message) -> str | None:
    if place := message.location:
        return f"NOTE location {place.latitude:.5f}, {place.longitude:.5f}"
    return message.caption if message.text is None else message.text


def _own_phone(message: Message) -> str | None:
    """Anyone's card can be sent, and only the sender's own proves a number."""
    card, sender = message.contact, message.sender
    if not card or not sender or message.sender_chat or card.user_id != sender.id:
        return None
    digits = re.sub("[^0-9]", "", card.phone_number)
    return f"+{digits}" if digits else None
