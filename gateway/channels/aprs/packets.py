"""APRS messages in AX.25 packets: chapters 14 and 17 of the APRS specification."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import ax25
from anyascii import anyascii

from gateway.channels.aprs.kiss import Garbled
from gateway.channels.links.damage import DAMAGE, with_damage_shown
from gateway.channels.sms import plain

LONGEST_TEXT = 67
DESTINATION = "APZMCI"  # APZ marks experimental software

_NO_LAYER_3 = 0xF0
_LIBRARY_LIMIT = 256  # it refuses longer data, which some stations do send

_STATION = r"[A-Za-z0-9][A-Za-z0-9-]{0,8}"
_ID = r"[A-Za-z0-9]{1,5}"
_THIRD_PARTY = re.compile(rf"\}}(?P<sender>{_STATION})>[^:]+:(?P<payload>.*)", re.DOTALL)
_MESSAGE = re.compile(r":(?P<to>[^:]{1,9}):(?P<body>.*)", re.DOTALL)
_ANSWER = re.compile(rf"(?P<verb>ack|rej)(?P<id>{_ID})(\}}({_ID})?)?(\{{.*)?")
_NUMBERED = re.compile(rf"(?P<text>.*)\{{(?P<echo>(?P<id>{_ID})(\}}(?P<acks>{_ID})?)?)", re.DOTALL)
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_BANNED = str.maketrans({"{": "(", "}": ")", "|": "/", "~": "-"})


@dataclass(frozen=True, kw_only=True)
class Message:
    sender: str
    to: str
    text: str
    id: str | None = None
    echo: str | None = None  # what our ack repeats: the ID, with any reply-ack after it
    acks: str | None = None  # the ID of ours that it acknowledges in passing

    @property
    def knows_reply_acks(self) -> bool:
        return self.echo != self.id


@dataclass(frozen=True, kw_only=True)
class Answer:
    """An ack, or a rej."""

    sender: str
    to: str
    id: str
    taken: bool


def read(packet: bytes) -> Message | Answer | None:
    """None for all else that is on the air: positions, weather, other protocols."""
    try:
        frame = ax25.Frame.unpack(packet[:_LIBRARY_LIMIT])
    except (ValueError, IndexError):
        raise Garbled from None
    if frame.control.frame_type is not ax25.FrameType.UI or frame.pid != _NO_LAYER_3:
        return None
    sender = str(frame.src)
    payload = (frame.data + packet[_LIBRARY_LIMIT:]).decode(errors="replace")
    while payload.startswith("}"):
        if not (inner := _THIRD_PARTY.fullmatch(payload)):
            raise Garbled
        sender, payload = inner["sender"], inner["payload"]
    return _message(_station(sender), payload) if payload.startswith(":") else None


def _message(sender: str, payload: str) -> Message | Answer:
    if not (message := _MESSAGE.fullmatch(payload)):
        raise Garbled
    to, body = _station(message["to"]), message["body"].rstrip("\r\n\x00 ")
    if answer := _ANSWER.fullmatch(body):
        return Answer(sender=sender, to=to, id=answer["id"], taken=answer["verb"] == "ack")
    numbered = _NUMBERED.fullmatch(body)
    parts = numbered.groupdict() if numbered else {"text": body}
    parts["text"] = with_damage_shown(_CONTROLS.sub(DAMAGE, parts["text"]))
    return Message(sender=sender, to=to, **parts)


def _station(callsign: str) -> str:
    return re.sub("(-0)+$", "", callsign.strip().upper())


def is_station(name: str) -> bool:
    return re.fullmatch(_STATION, name) is not None


def write(sender: str, path: Sequence[str], to: str, body: str) -> bytes:
    destination = ax25.Address(DESTINATION)
    destination.command_response = True
    frame = ax25.Frame(
        destination,
        sender,
        via=[ax25.Address(hop, repeater=True) for hop in path],
        control=ax25.Control(ax25.FrameType.UI),
        pid=_NO_LAYER_3,
        data=f":{to:<9}:{body}".encode("ascii"),
    )
    return bytes(frame)


def for_the_air(text: str) -> str:
    """One line of printable ASCII, without the characters that APRS reserves."""
    return " ".join(_CONTROLS.sub(" ", anyascii(plain(text))).translate(_BANNED).split())
