"""CAP 1.2 for the declaration, its updates and the all clear; EDXL-HAVE 1.0 for beds."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from itertools import groupby
from typing import Any
from urllib.parse import urlsplit

from gateway.incident import describe, events
from gateway.incident.state import Incident
from gateway.records import times
from gateway.records.case import Case
from gateway.site.settings import Facility
from parsers.commands import SizeUp


@dataclass(frozen=True)
class _Situation:
    """All that an alert says. It knows no patient; each change of it is a new message."""

    name: str
    size_up: SizeUp
    head_count: int
    level: str | None
    declared: bool
    cleared: bool
    merged_into: int | None

    @classmethod
    def of(cls, incident: Incident) -> "_Situation":
        return cls(
            incident.name,
            replace(incident.size_up, channel=None, tac=None),
            sum(incident.head_count.values()),
            incident.level,
            incident.declared_at is not None,
            not incident.open,
            incident.merged_into,
        )


def cap(case: Case) -> bytes:
    """The latest message. Once made, a message reads the same whenever it is asked for."""
    *earlier, latest = _alerts(case)
    host = urlsplit(case.site.settings.http.base_url).hostname or ""
    sender = "mci-gateway@" + re.sub(r"[\s,<&]", "", host)
    references = [f"{sender},{each['identifier']},{each['sent']}" for each in earlier]
    return case.forms.render("cap.xml", latest | {"sender": sender, "references": references})


def _alerts(case: Case) -> Iterator[dict[str, Any]]:
    opening = case.incident.records[0]
    incident, last = Incident(opening), None
    key = f"{opening.at.astimezone(UTC):%Y%m%dT%H%M%SZ}-{incident.id}"
    for _, said in groupby(case.incident.records, key=lambda record: record.message):
        for record in said:
            if record is not opening:
                incident.apply(record)
        if (situation := _Situation.of(incident)) != last:
            last = situation
            yield vars(situation) | {
                "identifier": f"{key}-{record.message}",
                "incident": key,
                "sent": times.stamp(_next_second(record.at), case.site.timezone, "T"),
                "onset": times.stamp(opening.at, case.site.timezone, "T"),
                "drill": incident.drill,
                "level": describe.level_name(case.site, incident),
                "highest_level": incident.level == case.site.plan.level[-1].id,
                "patients": len(incident.patients),
            }


def _next_second(moment: datetime) -> datetime:
    """CAP has whole seconds. Rounding up lets `at` find a message again by its `sent`."""
    return moment + timedelta(microseconds=-moment.microsecond % 1_000_000)


def have(case: Case) -> bytes:
    places = [place for place in case.facilities if place.kind == "hospital"] or case.facilities
    diversions = {
        record.event.facility: record.at
        for record in case.incident.records
        if isinstance(record.event, events.DiversionChanged)
    }
    hospitals = [_status(case, place, diversions.get(place.id)) for place in places]
    return case.forms.render("have.xml", {"hospitals": hospitals, "incident": case.heading})


def _status(case: Case, place: Facility, diverted_at: datetime | None) -> dict[str, Any]:
    incident = case.incident
    hospital, theirs = incident.hospitals[place.id], incident.patients.by_bed[place.id]
    arrived = (p for p in incident.patients.by_destination[place.id] if p.status == "arrived")
    news = [incident.opened_at, hospital.reported_at, diverted_at]
    news += [patient.history[-1].at for patient in theirs]
    left = incident.hospitals.beds_left(place.id)
    return {
        "id": place.id,
        "name": place.name or place.id,
        "capabilities": place.capabilities,
        "heard_from": bool(hospital.reported_at or diverted_at),
        "diverting": hospital.diverting,
        "beds_left": {color: max(0, beds) for color, beds in left.items()},
        "arrived": Counter(patient.color for patient in arrived if patient.color),
        "updated": times.stamp(max(filter(None, news)), case.site.timezone, "T"),
    }
