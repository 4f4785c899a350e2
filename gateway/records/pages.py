"""The logs and forms as pages to print."""

from dataclasses import replace
from functools import partial
from typing import Any

from gateway.records import logs, times
from gateway.records.case import Case
from gateway.records.forms import Forms
from gateway.records.logs import people
from gateway.records.tables import Log, as_text
from gateway.site.site import Site

# What the gateway works out, and nobody would write in by hand.
_NOT_BY_HAND = {"nemsis", "status", "since", "tagged_by", "checklist", "carried", "capabilities"}


def page(site: Site, forms: Forms, case: Case | None, name: str, /, **facts: Any) -> bytes:
    return forms.render(name, _on_every_page(site, forms, case, name) | facts)


def _on_every_page(site: Site, forms: Forms, case: Case | None, name: str) -> dict[str, Any]:
    return {
        "title": forms.words["titles"][name.removesuffix(".html")],
        "plan": site.plan,
        "incident": case.heading if case else None,
        "show": partial(_show, case),
    }


def _show(case: Case | None, cell: Any, seconds: bool = False) -> str:
    return as_text(cell, partial(case.clock, seconds=seconds) if case else str)


def log_page(log: Log, case: Case) -> bytes:
    name = f"{log.name}.html"
    if log is logs.ACTIVITY:
        prepared = times.dated(case.moment, case.site.timezone)
        return page(case.site, case.forms, case, name, posts=people.posts(case), prepared=prepared)
    facts = _on_every_page(case.site, case.forms, case, name)
    return case.forms.render("log.html", facts | {"table": log.filled(case)})


def blank_logs(site: Site, forms: Forms, case: Case | None) -> bytes:
    by_hand = [log for log in logs.ALL if log not in (logs.ACTIVITY, logs.MESSAGES)]
    hospitals = [{"hospital": forms.say("facility", id=h.id, name=h.name)} for h in site.hospitals]
    tables = [log.blank(site, forms, hospitals if log is logs.HOSPITALS else ()) for log in by_hand]
    shown = [
        replace(table, columns=[each for each in table.columns if each.key not in _NOT_BY_HAND])
        for table in tables
    ]
    return page(site, forms, case, "blank-logs.html", tables=shown)
