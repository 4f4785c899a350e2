"""A board action is a text like any other: it is stored, and the rules answer it."""

from aiohttp import web

import parsers
from gateway.addresses import Medium
from gateway.inbound import Text
from gateway.store import links, message_log
from gateway.store.message_log import Result
from gateway.web import replies
from gateway.web.board import fragments, placing
from gateway.web.board.guard import Visit, signed_in

REPLY_SECONDS = 5

routes = web.RouteTableDef()


@routes.post("/board/preview")
@signed_in
async def preview(visit: Visit) -> web.Response:
    reading = fragments.preview(await visit.look("preview"), visit.asked("text"))
    return visit.board.respond("preview.html", **reading)


@routes.post("/board/commands")
@signed_in
async def submit(visit: Visit) -> web.Response:
    """200 with the reply, 202 if it is stored but not yet handled, 409 if it was not sent."""
    board, text, click = visit.board, visit.asked("text"), visit.asked("id")
    if not text.strip() or not click:
        raise board.refusal(web.HTTPBadRequest, "bad_request")
    look = await visit.look("reply")
    on_screen = look.incident if look.pinned else None
    how = placing.place(look, parsers.parse(text, look.site.vocabulary))
    if how.outside_drill:
        page = board.pages.render("outside_drill.html", incident=on_screen, text=text)
        raise web.HTTPConflict(text=page, content_type="text/html")
    keys = [await _store(visit, click, each) for each in (how.join, text) if each]
    results = await _results(visit, keys)
    went_to = results and results[-1].incident
    elsewhere = None
    if went_to and on_screen and went_to != on_screen.id:
        elsewhere = await board.painter.incidents.get(went_to)
    response = board.respond("reply.html", text=text, results=results, elsewhere=elsewhere)
    response.set_status(200 if results else 202)
    return response


async def _store(visit: Visit, click: str, body: str) -> str:
    """The same click is stored once, however often it arrives."""
    name = visit.member.name
    key = links.digest("\n".join([name, click, body]))
    text = Text(sender=Medium.BOARD.address(name), body=body)
    await visit.board.gateway.submit(Medium.BOARD.value, key, text)
    return key


async def _results(visit: Visit, keys: list[str]) -> list[Result]:
    """Empty if any of them is still waiting its turn when the time is up."""
    gateway = visit.board.gateway
    async for _ in replies.changes(gateway, REPLY_SECONDS):
        found = [await gateway.db.read(message_log.result, key, visit.member.name) for key in keys]
        if all(found):
            return [each for each in found if each]
    return []
