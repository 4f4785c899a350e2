"""Makes the frames of many screens, in slices, so that incoming texts never wait long."""

import asyncio
import time
from collections.abc import Sequence

from gateway.incident.state import Incident
from gateway.incident.world import World
from gateway.service.gateway import Gateway
from gateway.store import message_log
from gateway.web import webhooks
from gateway.web.archive import Archive
from gateway.web.board.frames import PANELS, WITH_PATIENTS, Frame, Pass, Stored
from gateway.web.board.look import Look, Screen, current_incident
from gateway.web.board.pages import Pages
from gateway.web.board.rows import Rows

LOG_ENTRIES = 40
OWN_LETTERS = 6
INCIDENTS_KEPT = 8  # archived ones, and those whose rows are remembered
SLICE_SECONDS = 0.015


class Painter:
    def __init__(self, gateway: Gateway, pages: Pages) -> None:
        self._gateway, self._pages = gateway, pages
        self._compiled = False
        self.incidents = Archive(gateway, lambda incident: incident, INCIDENTS_KEPT)
        self._rows: dict[int, Rows] = {}
        gateway.after_purge.append(self._rows.clear)

    def look(self, world: World, screen: Screen, named: Incident | None) -> Look:
        """`named` is the incident that the screen names; the world has it fresher, if at all."""
        site, member, now = self._gateway.site, screen.member, self._gateway.clock.now()
        incident = world.incidents.get(named.id, named) if named else None
        incident = incident or current_incident(world, member, now)
        return Look(site, world, now, member, screen.view, incident, pinned=named is not None)

    async def frames(self, screens: Sequence[Screen]) -> list[Frame]:
        painting = await self._begin(screens)
        named = {n: await self.incidents.get(n) for n in {each.incident for each in screens} if n}
        frames: dict[Screen, Frame] = {}
        waiting = list(dict.fromkeys(screens))
        while waiting:
            world = await self._gateway.settled_world()
            end = time.thread_time() + SLICE_SECONDS
            while waiting and time.thread_time() < end:
                look = self.look(world, waiting[-1], named.get(waiting[-1].incident or 0))
                rows = self._rows_for(look)
                if not (rows and look.incident) or rows.catch_up(look.incident):
                    frames[waiting.pop()] = painting.frame(look, rows)
            await asyncio.sleep(0)
        return [frames[screen] for screen in screens]

    async def _begin(self, screens: Sequence[Screen]) -> Pass:
        if not self._compiled:  # in a thread, since it takes longer than a text should wait
            await asyncio.to_thread(self._pages.compile)
            self._compiled = True
        return Pass(self._gateway, self._pages, await self._read(screens))

    async def _read(self, screens: Sequence[Screen]) -> Stored:
        """Only what these screens show."""
        db = self._gateway.db
        readers = {each.member.name for each in screens if "letters" in PANELS[each.view]}
        posted = await db.read(message_log.posted_for, readers, OWN_LETTERS)
        if not any(each.view == "dispatch" for each in screens):
            return Stored(posted)
        traffic = await db.read(message_log.latest, LOG_ENTRIES)
        return Stored(posted, traffic, await webhooks.standings(self._gateway))

    def _rows_for(self, look: Look) -> Rows | None:
        if look.incident is None or look.view not in WITH_PATIENTS:
            return None
        number = look.incident.id
        rows = self._rows.pop(number) if number in self._rows else Rows(self._pages)
        self._rows[number] = rows
        if len(self._rows) > INCIDENTS_KEPT:
            del self._rows[next(iter(self._rows))]  # the one that was looked at longest ago
        return rows
