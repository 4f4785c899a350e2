"""Every record by name: who may have it, and what writes it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import partial

from gateway.records import cards, logs, pages, review, standards
from gateway.records.case import Case
from gateway.records.forms import Forms
from gateway.records.tables import Log, as_csv
from gateway.site.site import Site

CONTENT_TYPES = {
    "csv": "text/csv",
    "html": "text/html",
    "xml": "application/xml",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Unknown(LookupError):
    """No such incident or record. The message lists those that there are."""


@dataclass(frozen=True)
class Document:
    body: bytes  # UTF-8, unless it is a workbook
    content_type: str
    filename: str


@dataclass(frozen=True)
class Listed:
    name: str
    title: str  # the same for each format of one record


class Shows(IntEnum):
    """How much a record gives away."""

    OWN_PATIENTS = 1  # or can be limited to them
    THE_SCENE = 2
    MESSAGES = 3


_MAY_SEE = {
    None: Shows.MESSAGES,
    "dispatch": Shows.MESSAGES,
    "control": Shows.THE_SCENE,
    "field": Shows.THE_SCENE,
    "official": Shows.THE_SCENE,
    "hospital": Shows.OWN_PATIENTS,
}


def _csv(log: Log, case: Case) -> bytes:
    return as_csv(log.filled(case), case.site.timezone)


def _workbook(chosen: Sequence[Log], case: Case) -> bytes:
    from gateway.records.workbook import as_workbook  # openpyxl is slow to load, and large

    return as_workbook(case, [log.filled(case) for log in chosen])


def _form(name: str, site: Site, forms: Forms, case: Case | None) -> bytes:
    return pages.page(site, forms, case, name)


def _shown_by(log: Log) -> Shows:
    if log in logs.OF_PATIENTS:
        return Shows.OWN_PATIENTS
    return Shows.THE_SCENE if log in logs.OF_THE_SCENE else Shows.MESSAGES


OF_AN_INCIDENT: dict[str, tuple[Shows, Callable[[Case], bytes]]] = {
    "after-action.html": (Shows.THE_SCENE, review.after_action),
    **{
        f"{log.name}.{suffix}": (_shown_by(log), partial(write, log))
        for log in logs.ALL
        for suffix, write in (("html", pages.log_page), ("csv", _csv))
    },
    "logs.xlsx": (Shows.MESSAGES, partial(_workbook, logs.ALL)),
    "patient-logs.xlsx": (Shows.OWN_PATIENTS, partial(_workbook, logs.OF_PATIENTS)),
    "cap.xml": (Shows.THE_SCENE, standards.cap),
    "have.xml": (Shows.OWN_PATIENTS, standards.have),
}

# These need no incident and show no patient. Given an incident, a form has its name filled in.
PAPERS: dict[str, Callable[[Site, Forms, Case | None], bytes]] = {
    "pocket-cards.html": cards.pocket_cards,
    "blank-logs.html": pages.blank_logs,
    **{
        name: partial(_form, name)
        for name in ("debriefing-form.html", "critique-form.html", "good-samaritan-card.html")
    },
}


def names(role: str | None = None) -> list[str]:
    if role not in _MAY_SEE:
        return []
    allowed = (name for name, (shows, _) in OF_AN_INCIDENT.items() if shows <= _MAY_SEE[role])
    return [*allowed, *PAPERS]


def catalog(role: str | None = None, site: Site | None = None) -> list[Listed]:
    """The records that this role may have. With a site, their titles are in its own words."""
    titles = Forms(site).words["titles"]
    return [Listed(name, titles[name.partition(".")[0]]) for name in names(role)]


def needs_messages(name: str) -> bool:
    return name in OF_AN_INCIDENT and OF_AN_INCIDENT[name][0] is Shows.MESSAGES


def write(name: str, site: Site, forms: Forms, case: Case | None) -> Document:
    if name in PAPERS:
        body = PAPERS[name](site, forms, case)
    else:
        assert case is not None
        body = OF_AN_INCIDENT[name][1](case)
    prefix = f"{'drill' if case.incident.drill else 'incident'}-{case.incident.id}-" if case else ""
    return Document(body, CONTENT_TYPES[name.partition(".")[2]], prefix + name)
