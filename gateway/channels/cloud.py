"""What the carriers on the internet share: their needs at start-up, and never giving up."""

import asyncio
import traceback
from collections.abc import Awaitable, Callable, Sequence
from typing import NoReturn
from urllib.parse import urlsplit

import structlog
from pydantic import SecretStr

from gateway.channels.base import SendError, Unavailable
from gateway.errors import SetupError

FIRST_PAUSE, LONGEST_PAUSE = 0.2, 5.0

log = structlog.get_logger()


def revealed(secret: SecretStr | None) -> str:
    return secret.get_secret_value().strip() if secret else ""


def public_url_faults(url: str | None, needed_by: str) -> list[str]:
    mend = 'Set it to the address that reaches this gateway, such as "https://mci.example.org".'
    if not url:
        return [f"{needed_by} needs public_url under [http]. {mend}"]
    try:
        parts = urlsplit(url)
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or "?" in url or "#" in url:
        return [f"public_url under [http] is not a plain web address. {mend}"]
    return []


def refuse(faults: Sequence[str]) -> None:
    if faults:
        raise SetupError("\n".join(faults))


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
            log.error("listening failed", error=type(error).__name__, at=place_of(error))
        else:
            failures, pause = 0, FIRST_PAUSE
            await asyncio.sleep(every)
            continue
        if problem and (failures := failures + 1) > 1:
            health(problem)
        await asyncio.sleep(asked_pause or pause)
        pause = min(pause * 2, LONGEST_PAUSE)


def place_of(error: Exception) -> str:
    """Where it was raised. Its message may hold a token or a patient, so that is never logged."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f"{frame.filename}:{frame.lineno}"
