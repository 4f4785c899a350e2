"""What dispatch has still to send: the run card or the plan's list, less what has gone."""

import math
from collections import Counter
from typing import Any

from gateway.incident.state import Incident
from gateway.incident.state.resources import Responder
from gateway.plans.model import Resource
from gateway.site.site import Site

_AMBULANCE = ("als", "bls")


def due(site: Site, incident: Incident) -> dict[str, Any]:
    """`units` come from the site's run card and `send` from the plan: only one has anything."""
    level = site.plan.level_named(incident.level)
    card = _run_card(site, incident)
    if level is None:
        return {"units": [], "send": [], "actions": [], "backfill": False}
    place = site.plan.level.index(level) + 1
    now = [unit for step in site.plan.level[:place] for unit in card.get(step.id, ())]
    later = [unit for step in site.plan.level[place:] for unit in card.get(step.id, ())]
    units = _from_card(incident, now, later)
    return {
        "units": units,
        "send": [] if now else _from_list(site, incident, level.resources),
        "actions": list(level.actions),
        "backfill": bool(units) and site.plan.backfill,
    }


def wanted(resource: Resource, incident: Incident, sent: int = 0) -> dict[str, Any]:
    count = resource.count
    if resource.per_patients:
        count = math.ceil(incident.size / resource.per_patients)
    firm = incident.head_count or len(incident.patients) >= incident.size
    if count and resource.until_counted and not firm:
        count = min(count, resource.until_counted)
    return {
        "name": resource.name,
        "count": None if count is None else max(0, count - sent),
        "up_to": resource.up_to and max(0, resource.up_to - sent),
        "more": sent > 0,
    }


def ambulances(site: Site, incident: Incident) -> int:
    return sum(_type(site, unit) in _AMBULANCE for unit in _responding(incident))


def _run_card(site: Site, incident: Incident) -> dict[str, tuple[str, ...]]:
    zone = site.zone(incident.size_up.zone)
    return (zone.run_card if zone else {}) or site.settings.run_card


def _from_card(incident: Incident, now: list[str], later: list[str]) -> list[dict[str, str | None]]:
    """A unit that is out of service is replaced by the first free one of the next alarms."""
    known = incident.resources.units
    out = {unit for unit, responder in known.items() if responder.status == "out_of_service"}
    gone = {responder.unit for responder in _responding(incident)}
    spares = iter(unit for unit in dict.fromkeys(later) if unit not in out and unit not in now)
    picks = [
        {"unit": next(spares, None), "instead_of": unit}
        if unit in out
        else {"unit": unit, "instead_of": None}
        for unit in dict.fromkeys(now)
    ]
    return [pick for pick in picks if pick["unit"] not in gone]


def _from_list(
    site: Site, incident: Incident, listed: tuple[Resource, ...]
) -> list[dict[str, Any]]:
    sent = Counter(_type(site, unit) for unit in _responding(incident))
    extra = [
        resource
        for trigger in site.plan.trigger
        if trigger.resources_add and trigger.id in incident.triggers_met
        for resource in trigger.resources
    ]
    still = []
    for resource in (*listed, *extra):
        whole = wanted(resource, incident)
        room, counted = whole["up_to"] or whole["count"] or 0, 0
        for unit_type in resource.unit_types:  # each unit counts against one line only
            taken = min(sent[unit_type], room - counted)
            sent[unit_type] -= taken
            counted += taken
        rest = wanted(resource, incident, counted)
        if rest["count"] != 0 or rest["up_to"]:
            still.append(rest)
    return still


def _responding(incident: Incident) -> list[Responder]:
    return [unit for unit in incident.resources.units.values() if unit.responding]


def _type(site: Site, responder: Responder) -> str | None:
    """A unit that the site does not list is taken for an ambulance once it carries someone."""
    if responder.unit in site.units:
        return site.units[responder.unit].type
    return "als" if responder.first_loaded_at else None
