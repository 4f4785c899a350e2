"""The pages, their event stream, and one patient's history."""

import hashlib
import mimetypes
from contextlib import suppress
from typing import Any

from aiohttp import web

from gateway.web.archive import as_number
from gateway.web.board import fragments
from gateway.web.board.board import BOARD
from gateway.web.board.frames import PANELS
from gateway.web.board.guard import Visit, signed_in
from gateway.web.board.live import RELOAD

routes = web.RouteTableDef()

_STREAM = {"Content-Type": "text/event-stream", "X-Accel-Buffering": "no"}
_TYPES = {"js": "text/javascript", "css": "text/css"}  # Windows may say otherwise


@routes.get("/board")
async def add_slash(_: web.Request) -> web.Response:
    """Every address in a page is relative, so the board works under a proxy's prefix too."""
    raise web.HTTPFound("board/")


@routes.get("/board/")
@signed_in
async def home(visit: Visit) -> web.Response:
    look = await visit.look("records")
    raise _to(look.views[0], look.incident.id if look.incident and look.pinned else None)


@routes.get("/board/{view:command|wall|control|hospital|dispatch}")
@signed_in
async def view(visit: Visit) -> web.Response:
    return await page(visit, visit.request.match_info["view"])


async def page(visit: Visit, name: str, **more: Any) -> web.Response:
    screen = await visit.screen(name)
    (frame,) = await visit.board.painter.frames([screen])
    if name not in frame.views:
        raise _to(frame.views[0], screen.incident)
    response = visit.board.respond(
        f"{name}.html", root="", screen=screen, frame=frame, csrf=visit.csrf, **more
    )
    response.enable_compression()
    return response


@routes.get("/board/events", allow_head=False)
@signed_in
async def events(visit: Visit) -> web.StreamResponse:
    name = visit.asked("view")
    if name not in PANELS:
        raise visit.board.refusal(web.HTTPBadRequest, "bad_request")
    screen = await visit.screen(name)
    stream = web.StreamResponse(headers=_STREAM)
    with suppress(ConnectionError):
        await stream.prepare(visit.request)
        # A page outlives its session when someone else signs in at the same browser.
        if visit.asked("member") not in ("", visit.member.name):
            await stream.write(RELOAD)
            return stream
        with visit.board.live.watching(screen, visit.token) as watcher:
            async for event in watcher.events():
                await stream.write(event)
    return stream


@routes.get("/board/patient")
@signed_in
async def patient(visit: Visit) -> web.Response:
    look = await visit.look("history")
    everyone = look.incident.patients.everyone if look.incident else {}
    found = everyone.get(as_number(visit.asked("id")))
    if found is None or not look.may_see(found):
        raise visit.board.refusal(web.HTTPNotFound, "no_patient")
    return visit.board.respond("patient.html", **fragments.history(look, found))


@routes.get("/board/static/{name}")
async def static(request: web.Request) -> web.Response:
    name = request.match_info["name"]
    body = request.app[BOARD].pages.static.get(name)
    if body is None:
        raise web.HTTPNotFound
    headers = {"Cache-Control": "no-cache", "ETag": f'"{hashlib.sha256(body).hexdigest()[:16]}"'}
    if request.headers.get("If-None-Match") == headers["ETag"]:
        return web.Response(status=304, headers=headers)
    kind = _TYPES.get(name.rpartition(".")[2]) or mimetypes.guess_type(name)[0]
    return web.Response(body=body, content_type=kind, headers=headers)


def _to(name: str, incident: int | None) -> web.HTTPFound:
    return web.HTTPFound(f"{name}?incident={incident}" if incident else name)
