"""The SDK's errors, by what to do about them. Their messages may hold the token: not passed on."""

from datetime import timedelta

import httpx
from telegram import error as sdk

from gateway.channels.base import Fault, SendError


class Moved(SendError):
    def __init__(self, chat: int) -> None:
        super().__init__(Fault.BUSY, "the Telegram group has a new ID")
        self.chat = chat


class Contested(SendError):
    def __init__(self) -> None:
        super().__init__(
            Fault.ACCOUNT,
            "another program or a webhook takes this bot's texts; stop it, or use a new bot",
        )


# The first row whose class fits, and whose words are in Telegram's description.
_ROWS: tuple[tuple[type[Exception], str, Fault, str], ...] = (
    (sdk.InvalidToken, "", Fault.ACCOUNT, "Telegram refused the token; check TELEGRAM_BOT_TOKEN"),
    (sdk.Forbidden, "deactivated", Fault.BAD_ADDRESS, "the Telegram account was deleted"),
    (sdk.Forbidden, "initiate", Fault.UNREACHABLE, "the person must open the bot and press Start"),
    (sdk.Forbidden, "", Fault.OPTED_OUT, "the bot was blocked, or removed from the group"),
    (sdk.BadRequest, "not found", Fault.BAD_ADDRESS, "the ID is wrong, or never wrote to the bot"),
    (sdk.BadRequest, "peer_id", Fault.BAD_ADDRESS, "the Telegram ID is not valid"),
    (sdk.BadRequest, "rights", Fault.UNREACHABLE, "the bot may not write in the group"),
    (sdk.BadRequest, "restricted", Fault.UNREACHABLE, "the bot may not write in the group"),
    (sdk.BadRequest, "topic_closed", Fault.UNREACHABLE, "the group's General topic is closed"),
    (sdk.BadRequest, "webhook", Fault.ACCOUNT, "Telegram refused the webhook; check public_url"),
    (sdk.BadRequest, "", Fault.BAD_TEXT, "Telegram refused the request"),
    (sdk.NetworkError, "too many requests", Fault.BUSY, "Telegram asks for a pause"),
    (sdk.TimedOut, "", Fault.UNKNOWN, "Telegram did not answer in time"),
    (TimeoutError, "", Fault.UNKNOWN, "Telegram did not answer in time"),
)


def send_error(error: Exception) -> SendError:
    if isinstance(error, sdk.ChatMigrated):
        return Moved(error.new_chat_id)
    if isinstance(error, sdk.Conflict):
        return Contested()
    if isinstance(error, sdk.RetryAfter):
        pause = error.retry_after
        seconds = pause.total_seconds() if isinstance(pause, timedelta) else pause
        return SendError(Fault.BUSY, "Telegram asks for a pause", seconds)
    if isinstance(error.__cause__, httpx.ConnectError | httpx.ConnectTimeout | httpx.ProxyError):
        return SendError(Fault.LINK_DOWN, "Telegram cannot be reached; check the internet link")
    if isinstance(error.__cause__, httpx.PoolTimeout):
        return SendError(Fault.BUSY, "every connection to Telegram is in use")
    for kind, words, fault, why in _ROWS:
        if isinstance(error, kind) and words in str(error).lower():
            return SendError(fault, why)
    return SendError(Fault.UNKNOWN, f"Telegram failed or was cut off ({type(error).__name__})")
