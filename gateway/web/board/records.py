"""The list of incidents, and the records of each."""

from aiohttp import web

from gateway import records
from gateway.records.listing import PAPERS
from gateway.web import exports
from gateway.web.board import fragments
from gateway.web.board.board import as_number
from gateway.web.board.guard import Visit, signed_in
from gateway.web.board.screens import look_at, page

INCIDENTS_LISTED = 10

routes = web.RouteTableDef()


@routes.get("/board/records")
@signed_in
async def records_page(visit: Visit) -> web.Response:
    query = visit.request.query
    last = (await visit.board.gateway.settled_world()).last_incident
    newest = min(last, as_number(query.get("from", "")) or last)
    older = max(0, newest - INCIDENTS_LISTED)
    summaries = [await visit.board.summary(number) for number in range(newest, older, -1)]
    look = await look_at(visit, "records", query.get("incident"))
    catalog = visit.board.catalog(look.records_role)
    return await page(visit, "records", **fragments.records(look, catalog, summaries, older))


@routes.get("/board/record")
@signed_in
async def download(visit: Visit) -> web.Response:
    board, gateway, name = visit.board, visit.board.gateway, visit.request.query.get("name", "")
    look = await look_at(visit, "records", visit.request.query.get("incident"))
    names = [each.name for each in board.catalog(look.records_role)]
    if name not in names:
        raise board.refusal(web.HTTPNotFound, "no_record", names=names)
    no_incident = board.refusal(web.HTTPNotFound, "no_incident", last=look.world.last_incident)
    if look.incident:
        try:
            document = await records.export(gateway, look.incident.id, name, facility=look.limit)
        except records.Unknown:  # another gateway has just purged it
            raise no_incident from None
    elif name in PAPERS:
        document = await records.export_from(gateway.db, look.site, None, name, now=look.now)
    else:
        raise no_incident
    return exports.respond(document)
