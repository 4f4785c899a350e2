"""`/healthz`. It is open to anyone, so it says what is down and never why."""

from aiohttp import web

from gateway.web.keys import GATEWAY

routes = web.RouteTableDef()


@routes.get("/healthz")
async def healthz(request: web.Request) -> web.Response:
    """A channel that is down is no reason for 503: the others must still get their traffic."""
    gateway = request.app[GATEWAY]
    has_database = await gateway.has_database()
    body = {
        "database": _state(has_database),
        "channels": {c.name: _state(not gateway.health.problem(c.name)) for c in gateway.channels},
        "roster": "stale" if gateway.roster_problem else "current",
    }
    return web.json_response(body, status=200 if has_database else 503)


def _state(works: bool) -> str:
    return "up" if works else "down"
