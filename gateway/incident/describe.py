"""An incident's state in the shapes that templates are given."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from gateway.incident.state import Incident, Notice, Patient
from gateway.incident.tags import last_four
from gateway.site.site import Site
from gateway.views import CountsView, LoadView, PatientView, SceneView
from parsers.commands import Color, Details

CHILD_UNDER = 15
LONGEST_COMPLAINT = 100  # in a message; the record keeps all of it
_PRIORITY = {"red": 1, "yellow": 2, "green": 3, "black": 4}


def color_word(site: Site, color: Color | None, expectant: bool = False) -> str:
    if color is None:
        return "UNTRIAGED"
    name = "expectant" if expectant else color
    return site.vocabulary.colors.get(name, (name,))[0].upper()


def who(person: Patient | Details) -> str:
    """Sex and age as a medic would text them."""
    sex = person.sex or ""
    if person.age_years is None:
        return f"{sex} {person.age_group or ''}".strip()
    number, unit = _age(person.age_years)
    age = f"{number}{_SHORT[unit]}" if sex or unit != "year" else f"{number}yo"
    return f"{sex}{age}ish" if person.age_approximate else f"{sex}{age}"


def who_spoken(person: Patient | Details) -> str:
    age: str = person.age_group or ""
    if person.age_years is not None:
        number, unit = _age(person.age_years)
        age = f"{'about ' * person.age_approximate}{number} {unit} old"
    return f"{age} {_SEX.get(person.sex or '', '')}".strip()


_SHORT = {"year": "", "month": "mo", "week": "wk", "day": "d"}
_SEX = {"M": "male", "F": "female"}


def _age(years: float) -> tuple[int, str]:
    months = years * 12
    if years >= 3 or (years >= 1 and years == int(years)):
        return int(years), "year"
    if months >= 3 or (months > 0.99 and abs(months - round(months)) < 0.02):
        return round(months), "month"
    days = round(years * 365)
    return (round(days / 7), "week") if days >= 7 else (days, "day")


def is_child(person: Patient | Details) -> bool | None:
    if person.age_years is not None:
        return person.age_years < CHILD_UNDER
    return person.age_group != "adult" if person.age_group else None


def excerpt(text: str, length: int = LONGEST_COMPLAINT) -> str:
    return text if len(text) <= length else text[: length - 3].rstrip() + "..."


def clock(site: Site, moment: datetime) -> str:
    return f"{moment.astimezone(site.timezone):%H:%M}"


def minutes_until(moment: datetime, now: datetime) -> int:
    return max(0, math.ceil(round((moment - now).total_seconds() / 60, 1)))


def minutes_since(moment: datetime, now: datetime) -> int:
    return int((now - moment).total_seconds() // 60)


def counts(by_color: Mapping[Any, int]) -> CountsView:
    return {
        "red": by_color.get("red", 0),
        "yellow": by_color.get("yellow", 0),
        "green": by_color.get("green", 0),
        "black": by_color.get("black", 0),
        "untriaged": by_color.get("untriaged", 0),
        "total": sum(by_color.values()),
    }


def waiting(incident: Incident) -> CountsView:
    """The living who are on no unit yet."""
    on_scene = incident.patients.by_status["on_scene"]
    return counts(Counter(person.category for person in on_scene if person.alive))


def patient(site: Site, incident: Incident, person: Patient) -> PatientView:
    return {
        "tag": person.tag,
        "last_four": _short_tag(incident, person),
        "number": incident.patients.numbers.get(person.id, ""),
        "color": color_word(site, person.color, person.expectant),
        "priority": _PRIORITY.get(person.category),
        "who": who(person),
        "who_spoken": who_spoken(person),
        "pediatric": is_child(person),
        "complaint": excerpt(person.complaint or ""),
        "unit": person.unit,
        "destination": person.destination,
        "confirmed": person.confirmed,
        "status": person.status,
        "place": person.place,
        "contaminated": person.contaminated,
        "decontaminated": person.decontaminated,
        "conflict": incident.patients.in_conflict(person),
    }


def _short_tag(incident: Incident, person: Patient) -> str:
    digits = last_four(person.tag)
    return digits if digits and incident.patients.find(digits) == [person] else person.tag


def most_urgent_first(patients: Iterable[Patient]) -> list[Patient]:
    return sorted(patients, key=lambda person: (person.priority, person.id))


def load(site: Site, incident: Incident, patients: Iterable[Patient], now: datetime) -> LoadView:
    """These patients, who share a unit."""
    ordered = most_urgent_first(patients)
    first = ordered[0]
    unit = first.unit or ""
    return {
        "unit": unit,
        "unit_type": unit_type(site, unit),
        "patients": [patient(site, incident, person) for person in ordered],
        "aboard": counts(incident.patients.by_unit.counts((unit, first.status))),
        "destination": first.destination,
        "requested": next((person.requested for person in ordered if person.requested), None),
        "departed": clock(site, first.departed_at) if first.departed_at else None,
        "eta_minutes": minutes_until(first.due, now) if first.due else None,
    }


def unit_type(site: Site, unit: str | None) -> str | None:
    return site.units[unit].type if unit in site.units else None


def level_name(site: Site, incident: Incident) -> str | None:
    level = site.plan.level_named(incident.level)
    return level.name if level else incident.level


def scene(site: Site, incident: Incident, now: datetime) -> SceneView:
    size_up, tagged = incident.size_up, incident.patients.counts
    name = incident.declared_by or incident.opened_by or ""
    member = site.roster.named(name)
    unit = member.unit if member else None
    larger = counts(
        tagged if tagged.total() >= sum(incident.head_count.values()) else incident.head_count
    )
    reds_due = [
        p.due for p in incident.patients.by_status["en_route"] if p.color == "red" and p.due
    ]
    asked = incident.resources.requests.values()
    return {
        "name": incident.name,
        "drill": incident.drill,
        "reporter": unit or name,
        "reporter_type": unit_type(site, unit),
        "level": level_name(site, incident),
        "nature": size_up.nature,
        "location": size_up.location,
        "estimate": size_up.estimate,
        "patients": incident.size,
        "counts": larger if larger["total"] else None,
        "zone": size_up.zone,
        "hazard": size_up.hazard,
        "agent": size_up.agent,
        "staging": size_up.staging,
        "access": size_up.access,
        "channel": size_up.channel,
        "tac": size_up.tac,
        "elevation": size_up.elevation,
        "control": incident.hospitals.control,
        "needs": [f"{request.missing} {request.what}" for request in asked if request.missing],
        "red_eta_minutes": minutes_until(min(reds_due), now) if reds_due else None,
    }


def subjects(incident: Incident, notice: Notice) -> list[Patient]:
    """The patients of a call-in or an incoming report who are still on its unit."""
    patients = [incident.patients[patient_id] for patient_id in notice.raised.patients]
    unit = notice.raised.data.get("unit")
    return [p for p in patients if p.aboard and p.unit == unit] or patients


def notice(site: Site, incident: Incident, asked: Notice, now: datetime) -> dict[str, Any]:
    """The data for a notice's template. What it proposes is fixed; what it describes is as now."""
    data = {**asked.raised.data, "number": asked.number}
    if asked.raised.purpose in ("call_in", "incoming"):
        data["load"] = load(site, incident, subjects(incident, asked), now)
    elif asked.raised.purpose in ("alert", "first_notice", "all_call"):
        data["scene"] = scene(site, incident, now)
    return data
