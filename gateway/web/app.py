"""Builds the web application."""

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway import records
from gateway.channels.base import Unavailable
from gateway.service.gateway import Gateway
from gateway.site.secrets import Secrets
from gateway.web import api, board, health, metrics
from gateway.web.keys import GATEWAY, SECRETS

LARGEST_REQUEST = 256 * 1024


def build_app(gateway: Gateway, secrets: Secrets) -> web.Application:
    """Raises `SetupError` for a mistake in the site's templates."""
    records.check(gateway.site)
    app = web.Application(client_max_size=LARGEST_REQUEST, middlewares=[_refusals])
    app[GATEWAY], app[SECRETS] = gateway, secrets
    for channel in gateway.channels:
        app.add_routes(channel.routes())
    app.add_routes(health.routes)
    app.add_routes(metrics.routes)
    api.attach(app)
    board.attach(app, gateway)
    return app


@web.middleware
async def _refusals(request: web.Request, handler: Handler) -> web.StreamResponse:
    if (request.content_length or 0) > LARGEST_REQUEST:
        return _too_large()
    try:
        return await handler(request)
    except web.HTTPRequestEntityTooLarge:
        return _too_large()
    except Unavailable:
        refusal = {"error": "The database cannot be used just now. Try again."}
        return web.json_response(refusal, status=503, headers={"Retry-After": "1"})


def _too_large() -> web.Response:
    limit = f"A request may be at most {LARGEST_REQUEST // 1024} KiB."
    return web.json_response({"error": limit}, status=413)
