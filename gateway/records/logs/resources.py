"""Resource requests, and the units at staging."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime
from itertools import groupby
from typing import NamedTuple

from gateway.incident import events
from gateway.incident.state import Patient
from gateway.incident.state.resources import Responder
from gateway.records.case import Case
from gateway.records.tables import Row

# What a unit is doing, by the status of its patients. The first that applies counts.
_DOING = {"loaded": "loading", "en_route": "transporting", "arrived": "delivered"}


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
    promised, rides = _promised(case), _rides(case)
    for unit in case.incident.resources.units.values():
        status, since = _doing(unit, rides[unit.unit].values())
        yield {
            "unit": unit.unit,
            "unit_type": case.unit_type(unit.unit),
            "dispatched": unit.sent_at,
            "eta": promised.get(unit.unit),
            "at_scene": unit.arrived_at,
            "first_loaded": unit.first_loaded_at,
            "carried": len(rides[unit.unit]),
            "status": case.label(status),
            "since": since,
        }


class _Ride(NamedTuple):
    """How far a unit has taken a patient."""

    status: str
    since: datetime


def _rides(case: Case) -> dict[str, dict[int, _Ride]]:
    """By unit and patient. One that was delivered counts even after a second journey."""
    rides: dict[str, dict[int, _Ride]] = defaultdict(dict)
    for patient in case.patients:
        latest: dict[str, _Ride] = {}
        for (unit, status), steps in groupby(case.relived(patient), key=_unit_and_status):
            if unit:
                latest[unit] = _Ride(status, since=next(steps)[0])
        for unit, ride in latest.items():
            if ride.status == "arrived" or unit == patient.unit:
                rides[unit][patient.id] = ride
    return rides


def _unit_and_status(step: tuple[datetime, Patient]) -> tuple[str | None, str]:
    return step[1].unit, step[1].status


def _doing(unit: Responder, rides: Collection[_Ride]) -> tuple[str, datetime]:
    """The incident has a unit as committed from its first load on. Its patients tell the rest."""
    if unit.status == "committed":
        for status, doing in _DOING.items():
            latest = max((ride.since for ride in rides if ride.status == status), default=None)
            if latest and (status != "arrived" or latest >= unit.since):
                return doing, latest
    return unit.status, unit.since


def _promised(case: Case) -> dict[str, datetime]:
    """Each unit's last ETA, which the incident forgets once the unit is there."""
    said = (record.event for record in case.incident.records)
    return {e.unit: e.due for e in said if isinstance(e, events.UnitStatusChanged) and e.due}
