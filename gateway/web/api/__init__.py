"""The API for other systems. Everything under its prefix needs the token."""

import hmac

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway.web import exports
from gateway.web.api import commands, feed, incidents, openapi
from gateway.web.api.answers import PREFIX, Refusal, respond
from gateway.web.keys import GATEWAY, SECRETS
from gateway.web.models import Error

__all__ = ["PREFIX", "has_token", "install", "unauthorized"]


def install(app: web.Application) -> None:
    app[incidents.ARCHIVED] = {}
    app[GATEWAY].after_purge.append(app[incidents.ARCHIVED].clear)
    app.middlewares.append(_guard)
    for part in (incidents, feed, commands, openapi):
        app.add_routes(part.routes)
    exports.install(app, PREFIX)


@web.middleware
async def _guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    if not f"{request.path}/".startswith(f"{PREFIX}/"):
        return await handler(request)
    if not has_token(request):
        return unauthorized()
    try:
        return await handler(request)
    except Refusal as refusal:
        return _error(refusal.status, refusal.cause)
    except web.HTTPNotFound:
        return _error(404, f"There is no such route. {PREFIX}/openapi.json lists them.")
    except web.HTTPMethodNotAllowed as refusal:
        allowed = refusal.headers["Allow"]
        return _error(405, f"This route takes only {allowed}.", {"Allow": allowed})


def unauthorized() -> web.Response:
    cause = "Send the header Authorization: Bearer, with MCI_API_TOKEN."
    return _error(401, cause, {"WWW-Authenticate": "Bearer"})


def _error(status: int, cause: str, headers: dict[str, str] | None = None) -> web.Response:
    response = respond(Error(error=cause), status)
    response.headers.update(headers or {})
    return response


def has_token(request: web.Request) -> bool:
    token = request.app[SECRETS].mci_api_token
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if token is None or scheme.lower() != "bearer":
        return False
    return hmac.compare_digest(_bytes(given.strip()), _bytes(token.get_secret_value()))


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")
