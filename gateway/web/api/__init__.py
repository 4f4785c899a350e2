"""The API for other systems. Everything under its prefix needs the token."""

from aiohttp import web
from aiohttp.typedefs import Handler

from gateway.feed.shapes import IncidentSummary
from gateway.web.api import commands, feed, incidents, openapi, token
from gateway.web.api.answers import PREFIX, Refusal
from gateway.web.archive import Archive
from gateway.web.keys import GATEWAY

__all__ = ["PREFIX", "attach"]


def attach(app: web.Application) -> None:
    app[incidents.SUMMARIES] = Archive(app[GATEWAY], IncidentSummary.of)
    app.middlewares.append(_guard)
    for part in (incidents, feed, commands, openapi):
        app.add_routes(part.routes)


@web.middleware
async def _guard(request: web.Request, handler: Handler) -> web.StreamResponse:
    if not f"{request.path}/".startswith(f"{PREFIX}/"):
        return await handler(request)
    if not token.is_given(request):
        return token.demand()
    try:
        return await handler(request)
    except Refusal as refusal:
        return refusal.response()
    except web.HTTPNotFound:
        return Refusal(404, f"There is no such route. {PREFIX}/openapi.json lists them.").response()
    except web.HTTPMethodNotAllowed as error:
        allowed = error.headers["Allow"]
        return Refusal(405, f"This route takes only {allowed}.").response({"Allow": allowed})
