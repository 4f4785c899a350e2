"""Signed Twilio webhooks, and a client that sends them at little cost.

The client shares the processor with what it measures, so every request is made into bytes first.
"""

import asyncio
import re
import uuid
from urllib.parse import urlencode

from tests.channels.loopback import PUBLIC_URL
from tests.channels.twilio.carrier import ACCOUNT, NUMBER, signature

SENDERS = 32
PATH = "/twilio/sms"

_LENGTH = re.compile(rb"content-length: *(\d+)")


def webhook(sender, body, path=PATH):
    """With all the fields that Twilio sends, since each must be decoded and signed."""
    sid = "SM" + uuid.uuid4().hex
    place = {"Country": "US", "State": "CA", "City": "FRESNO", "Zip": "93721"}
    form = {
        **{end + name: value for end in ("To", "From") for name, value in place.items()},
        **dict.fromkeys(("MessageSid", "SmsMessageSid", "SmsSid"), sid),
        **{"AccountSid": ACCOUNT, "ApiVersion": "2010-04-01", "SmsStatus": "received"},
        **{"NumMedia": "0", "NumSegments": "1", "To": NUMBER, "From": sender, "Body": body},
    }
    content = urlencode(form)
    return (
        f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n"
        f"X-Twilio-Signature: {signature(PUBLIC_URL + path, form)}\r\n"
        "Content-Type: application/x-www-form-urlencoded\r\n"
        f"Content-Length: {len(content)}\r\n\r\n{content}"
    ).encode()


async def send_all(port, requests, senders=SENDERS):
    """Each sender waits for an answer before it sends again. Any answer but 200 is an error."""
    remaining = iter(requests)
    await asyncio.gather(*(_send(port, remaining) for _ in range(senders)))


async def _send(port, requests):
    """Keeps its connection for as long as the server does."""
    while request := next(requests, None):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while request:
            writer.write(request)
            request = await _read_answer(reader) and next(requests, None)
        writer.close()


async def _read_answer(reader):
    """Whether the connection stays open."""
    head = (await reader.readuntil(b"\r\n\r\n")).lower()
    if head.split()[1] != b"200":
        raise RuntimeError(f"A webhook was answered with {head.splitlines()[0].decode()}.")
    if length := _LENGTH.search(head):
        await reader.readexactly(int(length[1]))
    else:
        await reader.readuntil(b"0\r\n\r\n")  # the last chunk
    return b"connection: close" not in head
