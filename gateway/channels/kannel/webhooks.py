"""What smsbox tells us: inbound texts and delivery reports. It repeats each until it gets a 200."""

import hmac
import re
from collections.abc import Awaitable, Mapping
from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qsl

from aiohttp import web

from gateway.addresses import Medium
from gateway.channels.base import Fault, Port, Progress, SendError, Unavailable
from gateway.channels.links.damage import DAMAGE, with_damage_shown
from gateway.inbound import Text
from gateway.site import cells

SMS_PATH, REPORT_PATH = "/kannel/sms", "/kannel/report"

# A modem's time stamp can be out by whole time zones, and would make a fresh report look stale.
BELIEVABLE_AGE = timedelta(minutes=55)

_CODECS = {"UTF-8": "utf-8", "UTF-16BE": "utf-16-be", "ISO-8859-1": "latin-1"}
_PROGRESS = {"1": Progress.DELIVERED, "8": Progress.SENT}
_FAILURES = {"2": "the network could not deliver it", "16": "the network refused it"}


class Webhooks:
    def __init__(self, secret: str, phone_region: str, port: Port) -> None:
        self._secret = secret.encode()
        self._phone_region = phone_region
        self._port = port

    def routes(self) -> list[web.RouteDef]:
        return [
            web.post(SMS_PATH, self._on_text),
            web.get(SMS_PATH, self._on_text, allow_head=False),
            web.get(REPORT_PATH, self._on_report, allow_head=False),
        ]

    def report_path(self, outbound_id: int) -> str:
        """Kannel fills in `%d`. It stores this URL, so the secret itself stays out of it."""
        return f"{REPORT_PATH}?ref={outbound_id}&proof={self._proof(str(outbound_id))}&status=%d"

    async def _on_text(self, request: web.Request) -> web.Response:
        query = _query(request)
        if not hmac.compare_digest(query.get("secret", "").encode("latin-1"), self._secret):
            raise web.HTTPForbidden(text="The secret is not KANNEL_SECRET.")
        by_post = request.method == "POST"
        carrier_id, sender = query.get("id", ""), query.get("from", "").strip()
        named = all(re.fullmatch(r"[ -~\xa0-\xff]{1,64}", part) for part in (carrier_id, sender))
        if not named or not (by_post or "text" in query):
            raise web.HTTPBadRequest(text="Give id=%I and from=%p, and with get-url text=%b.")
        if by_post:
            body = _decoded(await request.read(), request.charset)
        else:
            body = _decoded(query["text"].encode("latin-1"), query.get("charset"))
        header = query.get("udh", "").encode("latin-1")
        text = Text(
            sender=Medium.SMS.address(self._number(sender)),
            body=with_damage_shown(_with_gaps(body, header)) if body else "",
            attachment=body is None,
            sent_at=_sent_at(query.get("time", "")),
        )
        return await _once_stored(self._port.accept(carrier_id, text))

    async def _on_report(self, request: web.Request) -> web.Response:
        query = _query(request)
        ref, status = query.get("ref", ""), query.get("status", "")
        if not hmac.compare_digest(query.get("proof", "").encode(), self._proof(ref).encode()):
            raise web.HTTPForbidden(text="This is no report on a text of ours.")
        if status in _PROGRESS:
            return await _once_stored(self._port.progress(int(ref), _PROGRESS[status]))
        if status in _FAILURES:
            error = SendError(Fault.UNREACHABLE, _FAILURES[status])
            return await _once_stored(self._port.failed(int(ref), error))
        return web.Response()

    def _proof(self, ref: str) -> str:
        return hmac.new(self._secret, f"report {ref}".encode(), "sha256").hexdigest()[:32]

    def _number(self, sender: str) -> str:
        """E.164. A short code or a name stays as it came, and so is a stranger."""
        for form in (sender, f"+{sender}"):
            try:
                return cells.phone_number(form, self._phone_region)
            except cells.BadCell:
                continue
        return sender


def _query(request: web.Request) -> Mapping[str, str]:
    """A character for each byte, since a text in a URL need not be UTF-8."""
    raw = request.rel_url.raw_query_string
    return dict(parse_qsl(raw, keep_blank_values=True, encoding="latin-1"))


def _decoded(data: bytes, charset: str | None) -> str | None:
    """None for a binary message."""
    codec = _CODECS.get((charset or "").upper())
    text = data.decode(codec or "utf-8", errors="replace").replace("\x00", DAMAGE)
    return text if codec or DAMAGE not in text else None


def _with_gaps(text: str, header: bytes) -> str:
    """Kannel gives up on joining a long text if a part is late. Mark where each was cut."""
    elements = header[1:]
    while len(elements) >= 2:
        kind, size = elements[:2]
        value, elements = elements[2 : 2 + size], elements[2 + size :]
        if (kind, len(value)) in ((0x00, 3), (0x08, 4)):
            parts, part = value[-2:]
            return DAMAGE * (part > 1) + text + DAMAGE * (part < parts)
    return text


def _sent_at(stamp: str) -> datetime | None:
    if not re.fullmatch(r"[0-9]{1,10}", stamp):
        return None
    sent_at = datetime.fromtimestamp(int(stamp), UTC)
    return sent_at if timedelta() <= datetime.now(UTC) - sent_at < BELIEVABLE_AGE else None


async def _once_stored(storing: Awaitable[object]) -> web.Response:
    try:
        await storing
    except Unavailable:
        raise web.HTTPServiceUnavailable from None
    return web.Response()
