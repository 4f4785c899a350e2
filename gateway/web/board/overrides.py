"""Finds the mistakes in a site's board templates at start-up, not mid-incident.

Each is compiled, and then every view is rendered: with no incident, and with a made-up one.
"""

import traceback
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from jinja2 import TemplateError, TemplateNotFound, TemplateSyntaxError

from gateway.addresses import Medium
from gateway.errors import SetupError
from gateway.files.text import read_text
from gateway.inbound import Message, Text
from gateway.incident.world import World
from gateway.names import nearest
from gateway.records import catalog
from gateway.service.gateway import Gateway
from gateway.site.members import Member, Roster
from gateway.site.site import Site
from gateway.store.feed import Standing
from gateway.store.message_log import Entry, Posted, Result, Traffic
from gateway.web.board import fragments
from gateway.web.board.fragments import Summary
from gateway.web.board.frames import PANELS, Frame, Pass, Stored
from gateway.web.board.look import Data, Look, Screen, current_incident, usual_control
from gateway.web.board.pages import BUNDLED, Pages, files_in, own_folder

_TEXT_FILES = (".html", ".css", ".js")
_REPORT = "FROM M1: RED 1 M45 chest, M1"
_REHEARSAL = (
    ("sms:1", "MCI crash at Main Street, 30 pts, hazard fuel"),
    ("sms:1", "NEED 2 ambulances\nROLE command\nYELLOW 2 F30 arm, M2\nGREEN F9"),
    ("sms:2", "BEDS R1 Y2 G3\nDEST M2 {hospital}"),
    ("sms:1", "DEPART M2 eta 5"),
    ("sms:3", _REPORT),
    ("sms:4", "GREEN 3"),
)


def check(gateway: Gateway) -> None:
    folder = own_folder(gateway.site)
    if folder is None:
        return
    _check_names(folder)
    pages = Pages(gateway.site, gateway.wording, gateway.report, strict=True)
    try:
        pages.compile()
        _rehearse(gateway, pages)
    except TemplateSyntaxError as error:
        raise SetupError(f"{error.filename}, line {error.lineno}: {error.message}") from None
    except (TemplateError, ArithmeticError, LookupError, TypeError, ValueError) as error:
        fault = f"there is no template {error}" if isinstance(error, TemplateNotFound) else error
        raise SetupError(f"{_place(folder, error)}: {fault}") from None


def _check_names(folder: Path) -> None:
    """A file that replaces none, and that no other mentions, is a misspelt one."""
    names, bundled = files_in(folder), files_in(BUNDLED)
    texts = {name: read_text(folder / name) for name in names if name.endswith(_TEXT_FILES)}
    for name in names:
        used = any(Path(name).name in text for other, text in texts.items() if other != name)
        if name not in bundled and not used:
            meant = nearest(name, bundled)
            mend = f"Did you mean {meant}?" if meant else f"It has: {', '.join(bundled)}."
            raise SetupError(f"{folder / name}: the board has no such file. {mend}")


def _place(folder: Path, error: Exception) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if Path(frame.filename).is_relative_to(folder)]
    return f"{own[-1].filename}, line {own[-1].lineno}" if own else str(folder)


def _rehearse(gateway: Gateway, pages: Pages) -> None:
    site, now = _with_made_up_roster(gateway.site), gateway.clock.now()
    world, posted = World(), list[Posted]()
    _render_views(gateway, pages, list(_looks(gateway, site, world)), posted)
    for number, (sender, body) in enumerate(_REHEARSAL, start=1):
        text = Text(sender=sender, body=body.format(hospital=usual_control(site)))
        outcome = gateway.rules.handle(world, site, Message(number, now, text), now, lambda _: 0)
        posted += [Posted(number, now, letter, False) for letter in outcome.letters]
    looks = list(_looks(gateway, site, world))
    _render_views(gateway, pages, looks, posted)

    look = looks[0]
    for patient in look.patients_in(look.incident):
        pages.render("row.html", incident=look.incident, patient=patient, conflict=False)
        pages.render("patient.html", **fragments.history(look, patient))
    pages.render("preview.html", **fragments.preview(look, _REPORT))
    pages.render("reply.html", text=_REPORT, results=[Result(1, posted, False)], elsewhere=None)
    pages.render("outside_drill.html", text=_REPORT, incident=look.incident)
    pages.render("sign_in.html", name=look.member.name, root="")
    pages.render("refusal.html", why="signed_out", root="")
    pages.render("panels/broken.html")


def _with_made_up_roster(site: Site) -> Site:
    control = usual_control(site)
    members = [
        Member(name="field", role="field", addresses=("sms:1",)),
        Member(name="hospital", role="hospital", addresses=("sms:2",), facility=control),
        Member(name="dispatch", role="dispatch", addresses=("sms:3",)),
    ]
    return replace(site, roster=Roster(members), media=frozenset({Medium.SMS}))


def _looks(gateway: Gateway, site: Site, world: World) -> Iterator[Look]:
    now = gateway.clock.now()
    for member in site.roster:
        look = Look(site, world, now, member, "", current_incident(world, member, now))
        yield from (replace(look, view=view) for view in look.views)


def _records(look: Look) -> Data:
    incidents = [Summary.of(each) for each in look.world.incidents.values()]
    return fragments.records(look, catalog(look.records_role), incidents, older=1, at=None)


def _render_views(gateway: Gateway, pages: Pages, looks: list[Look], posted: list[Posted]) -> None:
    entry = Entry(
        id=1, incoming=True, at=looks[0].now, address="sms:1", person=None, text="", state="done"
    )
    failing = {"cad": Standing(waiting=1, problem="It answered 500.", failing_since=entry.at)}
    painting = Pass(gateway, pages, Stored(posted, Traffic([entry], 1), failing))
    for look in looks:
        rendered = {name: painting.render(name, look) for name in PANELS[look.view]}
        more = _records(look) if look.view == "records" else {}
        frame, screen = Frame(look.views, None, rendered), Screen(look.member, look.view)
        pages.render(f"{look.view}.html", root="", screen=screen, frame=frame, csrf="", **more)
