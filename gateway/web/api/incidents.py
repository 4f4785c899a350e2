"""Incidents as they stand, and their records."""

from aiohttp import web

from gateway import records
from gateway.feed.shapes import IncidentSummary
from gateway.web import documents
from gateway.web.api.answers import PREFIX, Refusal, respond
from gateway.web.api.models import IncidentDetail, IncidentList
from gateway.web.archive import Archive, as_number
from gateway.web.keys import GATEWAY

SUMMARIES = web.AppKey("summaries", Archive[IncidentSummary])

routes = web.RouteTableDef()


@routes.get(f"{PREFIX}/incidents")
async def list_incidents(request: web.Request) -> web.Response:
    last = (await request.app[GATEWAY].settled_world()).last_incident
    found = [await request.app[SUMMARIES].get(number) for number in range(last, 0, -1)]
    return respond(IncidentList(incidents=[each for each in found if each]))


@routes.get(f"{PREFIX}/incidents/{{id}}")
async def show_incident(request: web.Request) -> web.Response:
    gateway, number = request.app[GATEWAY], as_number(request.match_info["id"])
    if incident := await gateway.incident(number):
        return respond(IncidentDetail.of(incident))
    last = (await gateway.settled_world()).last_incident
    raise Refusal(404, str(records.no_such_incident(number, last)))


@routes.get(f"{PREFIX}/incidents/{{id}}/exports/{{name}}")
async def export(request: web.Request) -> web.Response:
    gateway, number = request.app[GATEWAY], as_number(request.match_info["id"])
    try:
        when = request.query.get("at")
        at = records.read_moment(when, gateway.site.timezone) if when else None
        document = await records.export(gateway, number, request.match_info["name"], at=at)
    except records.BadMoment as error:
        raise Refusal(400, f"at: {error}") from None
    except records.Unknown as error:
        raise Refusal(404, str(error)) from None
    return documents.respond(document)
