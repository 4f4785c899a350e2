"""Renders screens. Within one pass, a panel is rendered once for all who would see the same."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from gateway.outbound import Urgency
from gateway.service.gateway import Gateway
from gateway.store.feed import Standing
from gateway.store.message_log import Posted, Traffic
from gateway.web.board.look import Data, Look
from gateway.web.board.pages import Pages
from gateway.web.board.panels import DATA, alarms, attention
from gateway.web.board.rows import Rows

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


@dataclass(frozen=True)
class Stored:
    """What the panels show that is in the database, and not in the world."""

    posted: Sequence[Posted]
    traffic: Traffic | None = None
    webhooks: Mapping[str, Standing] = field(default_factory=dict)


class Pass:
    def __init__(self, gateway: Gateway, pages: Pages, stored: Stored) -> None:
        self._gateway, self._pages, self._stored = gateway, pages, stored
        self._posted: dict[str, list[Posted]] = defaultdict(list)
        for each in stored.posted:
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
        key = name, look.incident, look.pinned, self._audience(name, look)
        if key not in self._panels:
            try:
                self._panels[key] = self.render(name, look)
            except Exception as error:  # the rest of the screen is still of use
                self._gateway.report(f"rendering the panel {name}", error)
                self._panels[key] = self._pages.render("panels/broken.html")
        return self._panels[key]

    def _audience(self, name: str, look: Look) -> Hashable:
        """All of the screen that a panel may depend on."""
        if name in _THE_SAME_FOR_ALL:
            return look.view == "wall"
        letters = tuple(each.id for each in self._letters(look, name))
        if name in ("letters", "scripts"):
            return letters
        numbers = tuple(notice.number for _, notice in look.own_notices)
        return look.view, look.member.role, look.member.facility, numbers, letters

    def render(self, name: str, look: Look) -> Markup:
        data: Data = {"view": look.view, "incident": look.incident, "now": look.now}
        data |= {"pinned": look.pinned, "current": look.is_current, **self._data(name, look)}
        return self._pages.render(f"panels/{name}.html", **data)

    def _data(self, name: str, look: Look) -> Data:
        match name:
            case "attention":
                return attention.items(look, self._gateway, self._stored.webhooks)
            case "alarms":
                return alarms.sounding(look) | {"letters": self._letters(look, name)}
            case "log":
                return {"traffic": self._stored.traffic}
            case "letters" | "scripts":
                return {"letters": self._letters(look, name)}
        return DATA[name](look)

    def _letters(self, look: Look, panel: str) -> list[Posted]:
        if panel not in _OF_LETTERS or "letters" not in PANELS[look.view]:
            return []
        return list(filter(_OF_LETTERS[panel], self._posted[look.member.name]))
