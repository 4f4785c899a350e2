"""The event feed, and how its webhooks are doing."""

from aiohttp import web

from gateway.store import feed
from gateway.web import webhooks
from gateway.web.api.answers import PREFIX, Refusal, mistakes_refused, respond
from gateway.web.api.models import EventQuery, WebhookHealth, WebhookList
from gateway.web.keys import GATEWAY

routes = web.RouteTableDef()


@routes.get(f"{PREFIX}/events")
async def list_events(request: web.Request) -> web.Response:
    """An `EventPage`, whose events are given just as they were stored."""
    if len(set(request.query)) < len(request.query):
        raise Refusal(400, "Give each parameter only once.")
    with mistakes_refused(EventQuery):
        query = EventQuery.model_validate(dict(request.query))
    entries, latest = await request.app[GATEWAY].db.read(feed.page, query.after, query.limit)
    if query.after > latest:
        cause = f"after: The newest event is {latest}. If the database was restored, begin at 0."
        raise Refusal(409, cause)
    events = ",".join(entry.body for entry in entries)
    cursor = entries[-1].id if len(entries) == query.limit else latest
    return respond(f'{{"events":[{events}],"next":{cursor},"latest":{latest}}}')


@routes.get(f"{PREFIX}/webhooks")
async def list_webhooks(request: web.Request) -> web.Response:
    health = [
        WebhookHealth(id=name, status="down" if each.problem else "up", **vars(each))
        for name, each in (await webhooks.standings(request.app[GATEWAY])).items()
    ]
    return respond(WebhookList(webhooks=health))
