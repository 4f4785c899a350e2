"""The incident API. Everything under its prefix needs the token."""

import hmac
import json

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel

from gateway.incident.state import Incident
from gateway.web import exports
from gateway.web.keys import GATEWAY, SECRETS
from gateway.web.models import IncidentDetail, IncidentList, IncidentSummary

PREFIX = "/api/v1"

# An archived incident never changes, so it is folded only once for the list.
_ARCHIVED = web.AppKey("archived", dict[int, IncidentSummary])

routes = web.RouteTableDef()


def install(app: web.Application) -> None:
    app[_ARCHIVED] = {}
    app.middlewares.append(_require_token)
    app.add_routes(routes)
    exports.install(app, PREFIX)


@web.middleware
async def _require_token(request: web.Request, handler: Handler) -> web.StreamResponse:
    if request.path.startswith(f"{PREFIX}/") and not has_token(request):
        refusal = {"error": "Send the header Authorization: Bearer, with MCI_API_TOKEN."}
        return web.json_response(refusal, status=401, headers={"WWW-Authenticate": "Bearer"})
    return await handler(request)


def has_token(request: web.Request) -> bool:
    token = request.app[SECRETS].mci_api_token
    scheme, _, given = request.headers.get("Authorization", "").partition(" ")
    if token is None or scheme.lower() != "bearer":
        return False
    return hmac.compare_digest(_bytes(given.strip()), _bytes(token.get_secret_value()))


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


@routes.get(f"{PREFIX}/incidents")
async def list_incidents(request: web.Request) -> web.Response:
    gateway, archived = request.app[GATEWAY], request.app[_ARCHIVED]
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
    return respond(IncidentDetail.of(await requested_incident(request)))


async def requested_incident(request: web.Request) -> Incident:
    """The incident that the route's `id` names, or else a 404 that says which there are."""
    gateway, given = request.app[GATEWAY], request.match_info["id"]
    is_number = given.isascii() and given.isdigit() and len(given) < 19
    if is_number and (incident := await gateway.incident(int(given))):
        return incident
    last = (await gateway.settled_world()).last_incident
    known = f"The IDs are 1 to {last}." if last else "There has been none yet."
    error = json.dumps({"error": f"There is no such incident. {known}"})
    raise web.HTTPNotFound(text=error, content_type="application/json")


def respond(model: BaseModel) -> web.Response:
    return web.json_response(text=model.model_dump_json(), headers={"Cache-Control": "no-store"})
