"""What the rules answer to a text that came by the API or the board."""

import time
from collections.abc import AsyncIterator

from gateway.outbound import Letter
from gateway.service.gateway import Gateway

_PROBLEMS = ("refusals.", "problems.", "holds.")  # files of templates/messages/


def is_problem(letter: Letter) -> bool:
    return letter.template.startswith(_PROBLEMS)


async def changes(gateway: Gateway, seconds: float) -> AsyncIterator[None]:
    """Yields at once, and after each change that may have brought a reply, until the time is up."""
    end = time.monotonic() + seconds
    while True:
        heard = gateway.changes.rings
        yield
        if (left := end - time.monotonic()) <= 0:
            return
        await gateway.changes.wait(heard, left)
