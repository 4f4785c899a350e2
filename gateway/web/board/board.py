"""What the board's routes share."""

from functools import cache, partial
from typing import Any

from aiohttp import web

from gateway import records
from gateway.incident.state import Incident
from gateway.service.gateway import Gateway
from gateway.web.archive import Archive, as_number
from gateway.web.board import overrides
from gateway.web.board.fragments import Summary
from gateway.web.board.live import Live
from gateway.web.board.pages import Pages
from gateway.web.board.painter import Painter


class Board:
    def __init__(self, gateway: Gateway) -> None:
        overrides.check(gateway)
        self.gateway = gateway
        self.pages = Pages(gateway.site, gateway.wording, gateway.report)
        self.painter = Painter(gateway, self.pages)
        self.live = Live(gateway, self.painter)
        self.catalog = cache(partial(records.catalog, site=gateway.site))  # by role
        self.summaries = Archive(gateway, Summary.of)

    def respond(self, template: str, /, **data: Any) -> web.Response:
        return web.Response(text=self.pages.render(template, **data), content_type="text/html")

    def refusal(self, error: type[web.HTTPError], why: str, /, **data: Any) -> web.HTTPError:
        """`why` is a case in refusal.html."""
        page = self.pages.render("refusal.html", why=why, **{"root": ""} | data)
        return error(text=page, content_type="text/html")

    async def incident(self, given: str) -> Incident | None:
        """The incident that a request names, if it names one."""
        if not given:
            return None
        if incident := await self.painter.incidents.get(as_number(given)):
            return incident
        last = (await self.gateway.settled_world()).last_incident
        raise self.refusal(web.HTTPNotFound, "no_incident", last=last)


BOARD = web.AppKey("board", Board)
