"""A carrier's SMSC, with just enough SMPP 3.4 for a real bearerbox to bind to it."""

import itertools
import struct
from dataclasses import dataclass

from tests.channels.links.support import Peer

SUBMIT, DELIVER, UNBIND, BIND, ENQUIRE, RESPONSE = 0x04, 0x05, 0x06, 0x09, 0x15, 0x80000000
GSM, BINARY, UCS_2 = 0, 4, 8
RECEIPT, HAS_HEADER = 0x04, 0x40
NUMBER, PHONE = "+15595550100", "+15595550101"


@dataclass
class Segment:
    id: str
    to: str
    coding: int
    header: bytes
    data: bytes


class Smsc(Peer):
    def __init__(self):
        super().__init__()
        self.port = 2775
        self.segments = []
        self.refusal = 0  # the status with which it answers each submit_sm
        self.outcome = "DELIVRD"  # what its receipts say
        self._stream = b""
        self._sequence = itertools.count(1)

    def texts(self, to=PHONE):
        """Each whole text, joined as a phone would."""
        texts = {}
        for segment in self.segments:
            if segment.to == to.removeprefix("+"):
                texts.setdefault(segment.header[:5] or segment.id, []).append(segment)
        return [_joined(parts) for key, parts in texts.items() if _is_whole(key, parts)]

    def deliver(self, data, *, sender=PHONE, coding=GSM, part=None, kind=0):
        if part:
            data, kind = bytes([5, 0, 3, 42, part[1], part[0]]) + data, HAS_HEADER
        flags = bytes([kind, 0, 0, 0, 0, 0, 0, coding, 0, len(data)])
        body = b"\0" + _address(sender) + _address(NUMBER) + flags + data
        self._send(DELIVER, next(self._sequence), body)

    def received(self, data):
        self._stream += data
        while len(self._stream) >= max(16, size := int.from_bytes(self._stream[:4])):
            pdu, self._stream = self._stream[:size], self._stream[size:]
            _, command, _, sequence = struct.unpack("!4I", pdu[:16])
            if command == SUBMIT:
                self._take(sequence, pdu[16:])
            elif command in (BIND, ENQUIRE, UNBIND):
                self._send(command | RESPONSE, sequence, b"smsc\0" * (command == BIND))

    def _take(self, sequence, body):
        if self.refusal:
            self._send(SUBMIT | RESPONSE, sequence, b"\0", self.refusal)
            return
        _service, rest = body.split(b"\0", 1)
        _sender, rest = rest[2:].split(b"\0", 1)
        to, rest = rest[2:].split(b"\0", 1)
        _schedule, _validity, tail = rest[3:].split(b"\0", 2)
        wants_receipt, _, coding, _, size = tail[:5]
        data = tail[5 : 5 + size]
        header = data[: data[0] + 1] if rest[0] & HAS_HEADER else b""
        segment = Segment(
            str(len(self.segments) + 1), to.decode(), coding, header, data[len(header) :]
        )
        self.segments.append(segment)
        self._send(SUBMIT | RESPONSE, sequence, segment.id.encode() + b"\0")
        if wants_receipt:
            dates = "submit date:2601010000 done date:2601010000"
            receipt = f"id:{segment.id} sub:001 dlvrd:001 {dates} stat:{self.outcome} err:000 text:"
            self.deliver(receipt.encode(), sender=f"+{segment.to}", kind=RECEIPT)

    def _send(self, command, sequence, body, status=0):
        self.write(struct.pack("!4I", 16 + len(body), command, status, sequence) + body)


def _address(number):
    kind = 1 if number.startswith("+") else 0 if number.isdigit() else 5
    return bytes([kind, 1]) + number.removeprefix("+").encode() + b"\0"


def _is_whole(key, parts):
    return isinstance(key, str) or len(parts) == key[4]


def _joined(parts):
    data = b"".join(part.data for part in sorted(parts, key=lambda part: part.header))
    return data.decode("utf-16-be" if parts[0].coding == UCS_2 else "latin-1")
