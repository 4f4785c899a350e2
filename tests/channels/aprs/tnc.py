"""A KISS TNC with stations beyond it. It packs and reads frames by itself, not by our code."""

from tests.channels.links.support import Peer

GATEWAY, MEDIC = "N0CALL-10", "N0CALL-7"


def packet(payload, sender=MEDIC, via=()):
    calls = ["APZ001", sender, *via]
    header = b"".join(_address(call, last=n == len(calls)) for n, call in enumerate(calls, 1))
    return header + b"\x03\xf0" + (payload if isinstance(payload, bytes) else payload.encode())


def _address(callsign, last):
    call, _, ssid = callsign.removesuffix("*").partition("-")
    flags = 0x60 | int(ssid or 0) << 1 | last | 0x80 * callsign.endswith("*")
    return bytes(ord(char) << 1 for char in call.ljust(6)) + bytes([flags])


def frame(data):
    return b"\xc0\x00" + data.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc") + b"\xc0"


class Tnc(Peer):
    def __init__(self):
        super().__init__()
        self._stream = b""

    def received(self, data):
        self._stream += data

    def hears(self, payload, **header):
        self.write(frame(packet(payload, **header)))

    def says(self, body, **header):
        self.hears(f":{GATEWAY}:{body}", **header)

    @property
    def payloads(self):
        frames = filter(None, self._stream.split(b"\xc0")[:-1])
        return [each.partition(b"\x03\xf0")[2].decode("ascii") for each in frames]

    def told(self, station=MEDIC):
        return [each[11:] for each in self.payloads if each.startswith(f":{station:<9}:")]
