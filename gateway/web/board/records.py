"""The list of incidents, and the records of each."""

from datetime import datetime

from aiohttp import web

from gateway import records
from gateway.records.listing import PAPERS
from gateway.web import documents
from gateway.web.archive import as_number
from gateway.web.board import fragments
from gateway.web.board.guard import Visit, signed_in
from gateway.web.board.look import Look
from gateway.web.board.screens import page

INCIDENTS_LISTED = 10

routes = web.RouteTableDef()


@routes.get("/board/records")
@signed_in
async def records_page(visit: Visit) -> web.Response:
    last = (await visit.board.gateway.settled_world()).last_incident
    newest = min(last, as_number(visit.asked("from")) or last)
    older = max(0, newest - INCIDENTS_LISTED)
    summaries = [await visit.board.summaries.get(number) for number in range(newest, older, -1)]
    look = await visit.look("records")
    catalog, at = visit.board.catalog(look.records_role), _moment(visit, look)
    return await page(visit, "records", **fragments.records(look, catalog, summaries, older, at))


@routes.get("/board/record")
@signed_in
async def download(visit: Visit) -> web.Response:
    board, name, look = visit.board, visit.asked("name"), await visit.look("records")
    names = [each.name for each in board.catalog(look.records_role)]
    if name not in names:
        raise board.refusal(web.HTTPNotFound, "no_record", names=names)
    if look.incident is None and name not in PAPERS:
        raise board.refusal(web.HTTPNotFound, "no_incident", last=look.world.last_incident)
    incident, at = look.incident.id if look.incident else None, _moment(visit, look)
    try:
        document = await records.export(board.gateway, incident, name, facility=look.limit, at=at)
    except records.Unknown:  # another gateway has just purged it
        last = look.world.last_incident
        raise board.refusal(web.HTTPNotFound, "no_incident", last=last) from None
    return documents.respond(document)


def _moment(visit: Visit, look: Look) -> datetime | None:
    """A time before the incident opened is taken as its opening, since the form has no seconds."""
    if look.incident is None or not (given := visit.asked("at")):
        return None
    try:
        return max(records.read_moment(given, look.site.timezone), look.incident.opened_at)
    except records.BadMoment as error:
        raise visit.board.refusal(web.HTTPBadRequest, "bad_moment", cause=str(error)) from None
