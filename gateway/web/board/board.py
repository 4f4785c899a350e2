"""What the board's routes share."""

from functools import cache, partial
from typing import Any

from aiohttp import web

from gateway import records
from gateway.incident.state import Incident
from gateway.service.gateway import Gateway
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
        self._archived: dict[int, Summary] = {}
        gateway.after_purge.append(self._archived.clear)

    def respond(self, template: str, /, **data: Any) -> web.Response:
        return web.Response(text=self.pages.render(template, **data), content_type="text/html")

    def refusal(self, error: type[web.HTTPError], why: str, /, **data: Any) -> web.HTTPError:
        """`why` is a case in refusal.html."""
        page = self.pages.render("refusal.html", why=why, **{"root": ""} | data)
        return error(text=page, content_type="text/html")

    async def incident(self, given: str | None) -> Incident | None:
        """The incident that a request names, if it names one."""
        if not given:
            return None
        if (number := as_number(given)) and (incident := await self.painter.incident(number)):
            return incident
        last = (await self.gateway.settled_world()).last_incident
        raise self.refusal(web.HTTPNotFound, "no_incident", last=last)

    async def summary(self, number: int) -> Summary | None:
        """An archived incident never changes, so it is folded for this only once."""
        if number in self._archived or not (it := await self.gateway.incident(number)):
            return self._archived.get(number)
        summary = Summary.of(it)
        if number not in (await self.gateway.settled_world()).incidents:
            self._archived[number] = summary
        return summary


def as_number(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 19 else None


BOARD = web.AppKey("board", Board)
