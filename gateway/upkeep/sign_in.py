"""Makes a link to the board at the terminal, for when no channel can carry one."""

from gateway.channels.base import Unavailable
from gateway.clock import SystemClock
from gateway.errors import SetupError
from gateway.names import suggestion
from gateway.site.site import Site
from gateway.site.urls import is_web_url
from gateway.store import links
from gateway.store.connect import open_database
from gateway.upkeep.words import say


async def sign_in_link(site: Site, database: str, name: str, url: str | None) -> str:
    """A near match for the name is only suggested, since a link is a key."""
    if (member := site.roster.called(name)) is None:
        mend = suggestion(name, (each.name for each in site.roster))
        raise SetupError(say("not_on_roster", name=name, mend=mend))
    if url and not is_web_url(url):
        raise SetupError(say("bad_link_url", url=url))
    db = await open_database(database, serving=False)
    try:
        token = await db.run(links.mint, member.name, SystemClock().now())
    except Unavailable as error:
        raise SetupError(say("link_not_stored", fault=error)) from None
    finally:
        await db.close()
    return links.url(url.rstrip("/") if url else site.settings.http.base_url, token)
