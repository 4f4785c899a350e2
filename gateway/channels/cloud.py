"""What the carriers on the internet share: their needs at start-up, and never giving up."""

import asyncio
import re
from collections.abc import Awaitable, Callable, Sequence
from typing import NoReturn

from pydantic import SecretStr

from gateway.channels.base import SendError, Unavailable
from gateway.errors import SetupError
from gateway.faults import report

FIRST_PAUSE, LONGEST_PAUSE = 0.2, 5.0


def revealed(secret: SecretStr | None) -> str:
    return secret.get_secret_value() if secret else ""


def secret_problems(name: str, value: str, form: str, mend: str) -> list[str]:
    """`form` is a pattern for the whole value."""
    if not value:
        return [f"{name} is not in the environment. {mend} Is secrets.env loaded?"]
    return [] if re.fullmatch(form, value) else [f"{name} is set, but not in its form. {mend}"]


def public_url_problems(url: str | None, needed_by: str) -> list[str]:
    mend = 'Set it to the address that reaches this gateway, such as "https://mci.example.org".'
    return [] if url else [f"{needed_by} needs public_url under [http]. {mend}"]


def refuse(problems: Sequence[str]) -> None:
    if problems:
        raise SetupError("\n".join(problems))


async def keep_trying(
    step: Callable[[], Awaitable[None]], health: Callable[[str], None], every: float = 0
) -> NoReturn:
    """Repeat the step for ever. One failure is a blip; two in a row are reported."""
    failures, pause = 0, FIRST_PAUSE
    while True:
        problem, asked_pause = None, None
        try:
            await step()
        except SendError as error:
            problem, asked_pause = error.detail, error.retry_after
        except Unavailable:
            pass  # no fault of the link, and the carrier keeps what we could not store
        except Exception as error:
            problem = f"unexpected {type(error).__name__}; see the log"
            report("listening to a carrier", error)
        else:
            failures, pause = 0, FIRST_PAUSE
            await asyncio.sleep(every)
            continue
        if problem and (failures := failures + 1) > 1:
            health(problem)
        await asyncio.sleep(asked_pause or pause)
        pause = min(pause * 2, LONGEST_PAUSE)
