"""Renders screens. Within one pass, a panel is rendered once for all who would see the same."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from markupsafe import Markup

from gateway.incident.state import Incident
from gateway.incident.world import World
from gateway.outbound import Urgency
from gateway.service.gateway import Gateway
from gateway.store import message_log
from gateway.store.message_log import Posted, Traffic
from gateway.web.board import attention, panels
from gateway.web.board.look import Look, Screen, current_incident
from gateway.web.board.pages import Pages
from gateway.web.board.rows import AT_ONCE, Rows

LOG_ENTRIES = 40
OWN_LETTERS = 6
INCIDENTS_KEPT = 8  # archived ones, and those whose rows are remembered

_ALWAYS = ("nav", "heading", "alarms")
_AT_WORK = (*_ALWAYS, "attention", "letters")
PANELS = {
    "command": (*_AT_WORK, "call_ins", "counts", "hospitals", "units", "positions"),
    "wall": (*_ALWAYS, "attention", "counts", "hospitals", "reds", "units", "positions"),
    "control": (*_AT_WORK, "call_ins", "counts", "hospitals"),
    "hospital": (*_AT_WORK, "call_ins", "incoming", "capacity"),
    "dispatch": (*_AT_WORK, "counts", "scripts", "run_card", "requests", "senders", "units", "log"),
    "records": _ALWAYS,
}
WITH_PATIENTS = ("command", "control", "hospital")
_THE_SAME_FOR_ALL = ("counts", "hospitals", "reds", "units", "positions", "log")
_OF_LETTERS: dict[str, Callable[[Posted], bool]] = {
    "letters": lambda it: not it.letter.read_to,
    "scripts": lambda it: bool(it.letter.read_to),
    "alarms": lambda it: it.letter.urgency <= Urgency.RED and not (it.outdated or it.letter.number),
}


@dataclass(frozen=True)
class Frame:
    """All that is live on a screen. It has no panels if the view is not open to the member."""

    views: tuple[str, ...]
    incident: int | None
    panels: Mapping[str, Markup] = field(default_factory=dict)
    rows: Mapping[int, Markup] = field(default_factory=dict)  # by patient


class Pass:
    def __init__(
        self, gateway: Gateway, pages: Pages, traffic: Traffic, posted: Sequence[Posted]
    ) -> None:
        self._gateway, self._pages = gateway, pages
        self._traffic = traffic
        self._posted: dict[str, list[Posted]] = defaultdict(list)
        for each in posted:
            self._posted[each.letter.person].append(each)
        self._panels: dict[Hashable, Markup] = {}
        self._rows: dict[Hashable, dict[int, Markup]] = {}

    def frame(self, look: Look, rows: Rows | None) -> Frame:
        shown = look.incident.id if look.incident else None
        if look.view not in look.views:
            return Frame(look.views, shown)
        rendered = {name: self._panel(name, look) for name in PANELS[look.view]}
        if rows is None or look.view not in WITH_PATIENTS:
            return Frame(look.views, shown, rendered)
        if (key := (shown, look.limit)) not in self._rows:
            self._rows[key] = {each.id: rows[each.id] for each in look.patients_in(look.incident)}
        return Frame(look.views, shown, rendered, self._rows[key])

    def _panel(self, name: str, look: Look) -> Markup:
        key = name, look.view, look.incident, look.pinned, self._audience(name, look)
        if key not in self._panels:
            try:
                self._panels[key] = self.render(name, look)
            except Exception as error:  # the rest of the screen is still of use
                self._gateway.report(f"rendering the panel {name}", error)
                self._panels[key] = self._pages.render("panels/broken.html")
        return self._panels[key]

    def _audience(self, name: str, look: Look) -> Hashable:
        """All that a panel may depend on of the member. Templates are given no more of them."""
        if name in _THE_SAME_FOR_ALL:
            return None
        letters = (
            tuple(each.id for each in self._letters(look, name)) if name in _OF_LETTERS else ()
        )
        if name in ("letters", "scripts"):
            return letters
        numbers = tuple(notice.number for _, notice in look.own_notices)
        return look.member.role, look.member.facility, numbers, letters

    def render(self, name: str, look: Look) -> Markup:
        data: dict[str, Any] = {"view": look.view, "incident": look.incident, "now": look.now}
        data |= {"pinned": look.pinned, "current": look.is_current, **self._data(name, look)}
        return self._pages.render(f"panels/{name}.html", **data)

    def _data(self, name: str, look: Look) -> dict[str, Any]:
        match name:
            case "nav":
                return {"views": look.views, "facility": look.member.facility}
            case "attention":
                return attention.items(look, self._gateway)
            case "alarms":
                return attention.alarms(look) | {"letters": self._letters(look, name)}
            case "log":
                return {"traffic": self._traffic}
            case "letters" | "scripts":
                return {"letters": self._letters(look, name)}
        build: Callable[[Look], dict[str, Any]] | None = getattr(panels, name, None)
        return build(look) if build else {}

    def _letters(self, look: Look, panel: str) -> list[Posted]:
        own = self._posted.get(look.member.name, ()) if "letters" in PANELS[look.view] else ()
        return list(filter(_OF_LETTERS[panel], own))


class Painter:
    def __init__(self, gateway: Gateway, pages: Pages) -> None:
        self._gateway, self._pages = gateway, pages
        self._archived: dict[int, Incident] = {}
        self._rows: dict[int, Rows] = {}

    async def incident(self, number: int) -> Incident | None:
        if number in self._archived:
            return self._archived[number]
        incident = await self._gateway.incident(number)
        if incident and number not in (await self._gateway.settled_world()).incidents:
            _keep(self._archived, number, incident)
        return incident

    def look(self, world: World, screen: Screen, named: Incident | None) -> Look:
        """`named` is the incident that the screen names; the world has it fresher, if at all."""
        site, member, now = self._gateway.site, screen.member, self._gateway.clock.now()
        incident = world.incidents.get(named.id, named) if named else None
        incident = incident or current_incident(world, member, now)
        return Look(site, world, now, member, screen.view, incident, pinned=named is not None)

    async def frames(self, screens: Sequence[Screen]) -> list[Frame]:
        gateway = self._gateway
        traffic, posted = await self._messages(screens)
        named = {n: await self.incident(n) for n in {each.incident for each in screens} if n}
        while True:
            world = await gateway.settled_world()
            looks = {s: self.look(world, s, named.get(s.incident or 0)) for s in set(screens)}
            listed = {it.incident for it in looks.values() if it.view in WITH_PATIENTS}
            rows = {each: self._rows_of(each) for each in listed if each}
            if all(_catch_up(each, incident) for incident, each in rows.items()):
                break
            await asyncio.sleep(0)
        painting = Pass(gateway, self._pages, traffic, posted)
        frames = {
            screen: painting.frame(look, rows.get(look.incident) if look.incident else None)
            for screen, look in looks.items()
        }
        for incident, each in rows.items():
            _keep(self._rows, incident.id, each)
        return [frames[screen] for screen in screens]

    async def _messages(self, screens: Sequence[Screen]) -> tuple[Traffic, list[Posted]]:
        db, traffic = self._gateway.db, Traffic([], 0)
        if any("log" in PANELS[each.view] for each in screens):
            traffic = await db.read(message_log.latest, LOG_ENTRIES)
        readers = {each.member.name for each in screens if "letters" in PANELS[each.view]}
        return traffic, await db.read(message_log.posted_for, readers, OWN_LETTERS)

    def _rows_of(self, incident: Incident) -> Rows:
        return self._rows.setdefault(incident.id, Rows(self._pages))


def _catch_up(rows: Rows, incident: Incident) -> bool:
    """A first sight is rendered in slices. Later changes are not, or a flood would never end."""
    is_first_sight = len(incident.patients) - len(rows) > 2 * AT_ONCE
    return rows.refresh(incident, AT_ONCE if is_first_sight else None)


def _keep(kept: dict[int, Any], key: int, value: object) -> None:
    kept.pop(key, None)
    kept[key] = value
    while len(kept) > INCIDENTS_KEPT:
        del kept[next(iter(kept))]
