"""Signing in and out. A link is used up by pressing its button, which no link preview does."""

from aiohttp import web

from gateway.store import links, sessions
from gateway.web.board import guard
from gateway.web.board.board import BOARD
from gateway.web.board.guard import Visit, signed_in

routes = web.RouteTableDef()

_UP = "../"


@routes.get("/board/sign-in/{token}")
async def offer(request: web.Request) -> web.Response:
    board = request.app[BOARD]
    gateway = board.gateway
    name = await gateway.db.run(links.holder, request.match_info["token"], gateway.clock.now())
    if name is None or gateway.site.roster.named(name) is None:
        raise board.refusal(web.HTTPGone, "dead_link", root=_UP)
    return board.respond("sign_in.html", name=name, root=_UP)


@routes.post("/board/sign-in/{token}")
async def accept(request: web.Request) -> web.Response:
    guard.check_origin(request, _UP)
    board, link = request.app[BOARD], request.match_info["token"]
    gateway = board.gateway
    token = await gateway.db.run(sessions.begin, link, gateway.site.roster, gateway.clock.now())
    if token is None:
        raise board.refusal(web.HTTPGone, "dead_link", root=_UP)
    if earlier := request.cookies.get(guard.COOKIE):
        await gateway.db.run(sessions.end, earlier)
        board.live.dismiss(earlier)
    response = web.Response(status=303, headers={"Location": _UP})
    guard.set_cookie(request, response, token)
    return response


@routes.post("/board/sign-out")
@signed_in
async def sign_out(visit: Visit) -> web.Response:
    await visit.board.gateway.db.run(sessions.end, visit.token)
    visit.board.live.dismiss(visit.token)
    response = web.Response(status=303, headers={"Location": "./"})
    response.del_cookie(guard.COOKIE)
    return response
