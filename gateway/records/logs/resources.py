"""Resource requests, staging, and radio channels."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from gateway.incident import describe, events
from gateway.incident.log import Record
from gateway.records.case import Case
from gateway.records.tables import Row


def requests(case: Case) -> Iterator[Row]:
    incident, promised = case.incident, _promised(case)
    asking = {
        record.event.request: record
        for record in incident.records
        if isinstance(record.event, events.ResourceRequested)
    }
    for request in sorted(incident.resources.requests.values(), key=lambda each: each.asked_at):
        notice = incident.notices.all.get(request.notice or 0)
        yield {
            "number": request.number,
            "asked": request.asked_at,
            "asked_by": case.speaker(asking[request.number]),
            "count": request.count,
            "request": request.what,
            "answered": notice.ended_at if notice and notice.answered_by else None,
            "units": list(request.units),
            "eta": [promised[unit] for unit in request.units if unit in promised],
            "arrived_total": request.arrived,
            "missing": request.missing,
        }


def staging(case: Case) -> Iterator[Row]:
    carried = Counter(patient.unit for patient in case.patients)
    promised = _promised(case)
    for unit in case.incident.resources.units.values():
        unit_type = describe.unit_type(case.site, unit.unit)
        yield {
            "unit": unit.unit,
            "unit_type": unit_type and case.label(unit_type),
            "dispatched": unit.sent_at,
            "eta": promised.get(unit.unit),
            "at_scene": unit.arrived_at,
            "first_loaded": unit.first_loaded_at,
            "carried": carried[unit.unit],
            "status": case.label(unit.status),
            "since": unit.since,
        }


def _promised(case: Case) -> dict[str, datetime]:
    """Each unit's last ETA, which the incident forgets once the unit is there."""
    said = (record.event for record in case.incident.records)
    return {e.unit: e.due for e in said if isinstance(e, events.UnitStatusChanged) and e.due}


def channels(case: Case) -> Iterator[Row]:
    for use in ("channel", "tac"):
        named = _assignments(case, use)
        ends = [*(record.at for _, record in named[1:]), case.incident.cleared_at]
        for (channel, record), ended in zip(named, ends, strict=False):
            yield {
                "use": case.forms.words["size_up"][use],
                "channel": channel,
                "began": record.at,
                "ended": ended,
                "by": case.speaker(record),
            }


def _assignments(case: Case, use: str) -> list[tuple[str, Record]]:
    named: list[tuple[str, Record]] = []
    for record in filter(case.stands, case.incident.records):
        if isinstance(record.event, events.SizeUpChanged):
            channel = getattr(record.event.changes, use)
            if channel and not (named and named[-1][0] == channel):
                named.append((channel, record))
    return named
