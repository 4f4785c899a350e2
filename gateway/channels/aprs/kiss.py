"""KISS, the framing between a host and a TNC. It has no checksum."""

import re

FEND, FESC = b"\xc0", b"\xdb"
ESCAPED_FEND, ESCAPED_FESC = FESC + b"\xdc", FESC + b"\xdd"
LONGEST_FRAME = 4096

_BAD_ESCAPE = re.compile(rb"\xdb(?![\xdc\xdd])")


class Garbled(Exception):
    """A frame that cannot be read."""


def wrap(packet: bytes) -> bytes:
    """A data frame for the TNC's first radio."""
    return FEND + b"\x00" + packet.replace(FESC, ESCAPED_FESC).replace(FEND, ESCAPED_FEND) + FEND


def unwrap(frame: bytes) -> bytes | None:
    """The packet in a frame, or None if the frame is one of the TNC's own commands."""
    if len(frame) > LONGEST_FRAME or _BAD_ESCAPE.search(frame):
        raise Garbled
    frame = frame.replace(ESCAPED_FEND, FEND).replace(ESCAPED_FESC, FESC)
    return frame[1:] if frame and frame[0] & 0x0F == 0 else None


class Splitter:
    """Finds the frames in a stream, wherever the reads happen to end."""

    def __init__(self) -> None:
        self._partial = b""

    def feed(self, data: bytes) -> list[bytes]:
        *frames, rest = (self._partial + data).split(FEND)
        # Keep just enough of an endless frame for `unwrap` to refuse it.
        self._partial = rest[: LONGEST_FRAME + 1]
        return [frame for frame in frames if frame]
