"""Incidents as they stand."""

from aiohttp import web

from gateway.web.api.answers import PREFIX, Refusal, respond
from gateway.web.keys import GATEWAY
from gateway.web.models import IncidentDetail, IncidentList, IncidentSummary

# An archived incident never changes, so it is folded only once for the list.
ARCHIVED = web.AppKey("archived", dict[int, IncidentSummary])

routes = web.RouteTableDef()


@routes.get(f"{PREFIX}/incidents")
async def list_incidents(request: web.Request) -> web.Response:
    gateway, archived = request.app[GATEWAY], request.app[ARCHIVED]
    world = await gateway.settled_world()
    current = {each.id: IncidentSummary.of(each) for each in world.incidents.values()}
    for number in range(1, world.last_incident + 1):
        is_known = number in current or number in archived
        if not is_known and (incident := await gateway.incident(number)):
            archived[number] = IncidentSummary.of(incident)
    newest_first = sorted((archived | current).values(), key=lambda each: -each.id)
    return respond(IncidentList(incidents=newest_first))


@routes.get(f"{PREFIX}/incidents/{{id}}")
async def show_incident(request: web.Request) -> web.Response:
    gateway, given = request.app[GATEWAY], request.match_info["id"]
    is_number = given.isascii() and given.isdigit() and len(given) < 19
    if is_number and (incident := await gateway.incident(int(given))):
        return respond(IncidentDetail.of(incident))
    last = (await gateway.settled_world()).last_incident
    if is_number and 0 < int(given) <= last:
        raise Refusal(404, f"Incident {int(given)} has been purged, as retention_days asks.")
    known = f"The IDs are 1 to {last}." if last else "There has been none yet."
    if is_number and 0 < int(given) <= last:
        known = "It has been purged, as retention_days asks."
    raise Refusal(404, f"There is no such incident. {known}")
