"""Requests from Twilio: the URLs we give it, and the proof that it is Twilio that calls them."""

import hmac
import time
from collections.abc import Awaitable, Callable, Mapping
from urllib.parse import urlencode, urlsplit

import structlog
from aiohttp import web
from twilio.request_validator import RequestValidator
from yarl import URL

from gateway.channels.base import Unavailable

# Without this Twilio tries again only when it cannot connect, and never after a 503.
RETRY_OPTIONS = "rc=3&rp=ct,rt,5xx&ct=2000&rt=4000"
NOTHING_TO_SAY = '<?xml version="1.0" encoding="UTF-8"?><Response/>'
WARN_EVERY_SECONDS = 60

Fields = Mapping[str, str]
Handler = Callable[[Fields, Fields], Awaitable[str | None]]  # (form, query) -> TwiML

log = structlog.get_logger()


class Webhooks:
    def __init__(self, public_url: str, token: str) -> None:
        self.base = public_url.rstrip("/")
        self._signed_bases = _as_signed(self.base)
        self._validator = RequestValidator(token)
        self._quiet_until = 0.0

    def url(self, path: str, **query: object) -> str:
        return f"{self.base}{path}{'?' if query else ''}{urlencode(query)}#{RETRY_OPTIONS}"

    def route(self, path: str, handler: Handler) -> web.RouteDef:
        async def answer(request: web.Request) -> web.Response:
            form = await self._signed_form(request)
            try:
                twiml = await handler(form, request.query)
            except Unavailable:
                return web.Response(status=503, text="The database is away. Try again.")
            return web.Response(text=twiml or NOTHING_TO_SAY, content_type="text/xml")

        return web.post(path, answer)

    async def _signed_form(self, request: web.Request) -> Fields:
        signature = request.headers.get("X-Twilio-Signature", "")
        if signature and signature.isascii() and request.raw_path.isascii():
            body = (await request.read()).decode(errors="replace")
            form = URL.build(query_string=body, encoded=True).query  # thrice as quick as urllib
            for base in self._signed_bases:
                # `validate` would parse the URL and sign it twice, for every request.
                expected = self._validator.compute_signature(base + request.raw_path, form)
                if hmac.compare_digest(expected, signature):
                    return form
        if signature and time.monotonic() >= self._quiet_until:
            self._quiet_until = time.monotonic() + WARN_EVERY_SECONDS
            log.warning("bad_twilio_signature", mend="check public_url and TWILIO_AUTH_TOKEN")
        raise web.HTTPForbidden(text="The Twilio signature is missing or wrong.")


def _as_signed(base: str) -> tuple[str, ...]:
    """Twilio leaves out any password, and signs the port for some requests but not for others."""
    url = urlsplit(base)
    netloc = url.netloc.rpartition("@")[2]
    host = netloc.removesuffix(f":{url.port}")
    port = url.port or (443 if url.scheme == "https" else 80)
    netlocs = dict.fromkeys((netloc, host, f"{host}:{port}"))
    return tuple(f"{url.scheme}://{each}{url.path}" for each in netlocs)


def required(fields: Fields, name: str) -> str:
    value = fields.get(name, "")
    if not (value and value.isprintable()):
        raise web.HTTPBadRequest(text=f"{name} is missing or unreadable.")
    return value


def outbound_id(query: Fields) -> int:
    value = required(query, "id")
    if not value.isdecimal() or len(value) > 18:
        raise web.HTTPBadRequest(text="id is not one of ours.")
    return int(value)
