"""What a node tells us, in plain types."""

from dataclasses import dataclass

from gateway.channels.base import Fault, SendError

EVERYONE = 0xFFFFFFFF
LONGEST_TEXT = 200  # bytes of UTF-8, which leaves room for a direct message's encryption

# A one-byte key stands for this published one, with its last byte changed.
_PUBLISHED_KEY = bytes.fromhex("d4f1bb3a20290759f0bcffabcf4e69")

# Routing.Error in mesh.proto.
_FAULTS = {
    5: (Fault.UNREACHABLE, "no node answered it"),
    7: (Fault.BAD_TEXT, "the node found it too long"),
    9: (Fault.BUSY, "the node has used up its share of airtime"),
    34: (Fault.UNREACHABLE, "the node could not encrypt it for the recipient"),
    35: (Fault.UNREACHABLE, "the recipient does not know our node's key yet"),
    38: (Fault.BUSY, "the node took it too soon after the last"),
    39: (Fault.UNREACHABLE, "the node does not know the recipient's key yet"),
}


@dataclass(frozen=True, kw_only=True)
class Said:
    sender: int
    id: int
    text: str
    channel: int | None  # None for a direct message
    private: bool  # it came under a key that is not public


@dataclass(frozen=True, kw_only=True)
class Routed:
    """An ack or a refusal of one of our packets."""

    sender: int
    request_id: int
    error: int

    @property
    def failure(self) -> SendError | None:
        if not self.error:
            return None
        other = Fault.UNREACHABLE, f"the mesh gave routing error {self.error}"
        return SendError(*_FAULTS.get(self.error, other))


Packet = Said | Routed


def is_secret(key: bytes) -> bool:
    return len(key) >= 16 and not key.startswith(_PUBLISHED_KEY)
