"""How the outgoing webhooks are doing, for the API and for dispatch's board."""

from gateway.feed.receivers import types_for
from gateway.service.gateway import Gateway
from gateway.store import feed


async def standings(gateway: Gateway) -> dict[str, feed.Standing]:
    return {
        each.id: await gateway.db.read(feed.standing, each.id, types_for(each))
        for each in gateway.site.settings.webhook
    }
