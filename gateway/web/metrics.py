"""`/metrics`, for Prometheus. It needs the API's token."""

from aiohttp import web

from gateway.service.metrics import exposition
from gateway.web.api import token
from gateway.web.keys import GATEWAY

routes = web.RouteTableDef()

_HEADERS = {"Content-Type": "text/plain; version=0.0.4; charset=utf-8", "Cache-Control": "no-store"}


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    if not token.is_given(request):
        return token.demand()
    return web.Response(body=await exposition(request.app[GATEWAY]), headers=_HEADERS)
