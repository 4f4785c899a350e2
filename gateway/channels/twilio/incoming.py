"""What an incoming SMS means, whether the webhook or the message list brought it."""

import base64
import re
from datetime import datetime

from gateway.addresses import Medium
from gateway.inbound import ConsentChanged, Text

# Twilio has acted on these, and answered them, before we hear of them.
OPT_OUT = frozenset({"STOP", "STOPALL", "UNSUBSCRIBE", "CANCEL", "END", "QUIT", "REVOKE", "OPTOUT"})
OPT_IN = frozenset({"START", "UNSTOP", "YES"})
HELP = frozenset({"HELP", "INFO"})

_BASE64 = re.compile(r"[A-Za-z0-9+/]{60,}={0,2}")


def keyword(body: str) -> str:
    return body.strip().upper()


def signal_of(
    phone: str,
    body: str,
    *,
    media: str | None,
    opt_out_type: str | None = None,
    sent_at: datetime | None = None,
) -> Text | ConsentChanged:
    sender = Medium.SMS.address(phone)
    word = opt_out_type or keyword(body)  # an account may have keywords of its own
    if word in OPT_OUT or word in OPT_IN:
        return ConsentChanged(address=sender, reachable=word in OPT_IN)
    attachment = str(media or 0) != "0"
    return Text(sender=sender, body=_decoded(body), sent_at=sent_at, attachment=attachment)


def _decoded(body: str) -> str:
    """Some networks pass a long text on in base64."""
    if not _BASE64.fullmatch(body):
        return body
    try:
        text = base64.b64decode(body).decode()
    except ValueError:
        return body
    return text if " " in text and "".join(text.split()).isprintable() else body
