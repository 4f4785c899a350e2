"""Telling a repeat from a new message, although stations reuse their message IDs."""

import hashlib
import json

from gateway.channels.aprs.packets import Message
from gateway.channels.base import Port

RETRY_SECONDS = 15 * 60  # since it was last heard: a sender repeats it until our ack gets through
ECHO_SECONDS = 90  # since it was first heard: one without an ID is only copied by digipeaters

_MEMORY = "heard"


async def carrier_id(message: Message, now: float, port: Port) -> str:
    """The same for every copy of a message, also across a restart.

    It is remembered before the message is stored, so a crash between the two loses nothing.
    """
    identity = json.dumps([message.sender, message.id, message.text.strip()])
    digest = hashlib.sha256(identity.encode()).hexdigest()[:16]
    remembered: dict[str, list[float]] = json.loads(await port.recall(_MEMORY) or "{}")
    # Each is [first heard, forgotten at]. A clock that was set back must not keep one for hours.
    recent = {
        key: times for key, times in remembered.items() if 0 < times[1] - now < 2 * RETRY_SECONDS
    }
    first_heard = recent[digest][0] if digest in recent else now
    recent[digest] = [
        first_heard,
        now + RETRY_SECONDS if message.id else first_heard + ECHO_SECONDS,
    ]
    await port.remember(_MEMORY, json.dumps(recent))
    return f"{digest}:{first_heard:.0f}"
