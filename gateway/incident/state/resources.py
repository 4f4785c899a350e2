"""The units of an incident, and the requests that they answer."""

from dataclasses import dataclass, field
from datetime import datetime

from gateway.incident import events
from gateway.incident.log import Record


@dataclass(slots=True, kw_only=True)
class Responder:
    unit: str
    status: events.UnitState
    since: datetime
    due: datetime | None = None
    sent_at: datetime | None = None
    arrived_at: datetime | None = None
    first_loaded_at: datetime | None = None

    @property
    def responding(self) -> bool:
        """On its way, at the scene, or carrying from it."""
        return self.status in ("sent", "staged", "committed")


@dataclass(slots=True, kw_only=True)
class Request:
    number: int
    what: str
    count: int
    asked_at: datetime
    asked_by: str | None
    message: int
    notice: int | None
    units: dict[str, Responder] = field(default_factory=dict)

    @property
    def missing(self) -> int:
        coming = [u for u in self.units.values() if u.arrived_at or u.responding]
        return max(0, self.count - len(coming))

    @property
    def arrived(self) -> int:
        return sum(unit.arrived_at is not None for unit in self.units.values())


class Resources:
    def __init__(self) -> None:
        self.units: dict[str, Responder] = {}
        self.requests: dict[int, Request] = {}

    def request(self, record: Record, event: events.ResourceRequested) -> None:
        self.requests[event.request] = Request(
            number=event.request,
            what=event.what,
            count=event.count,
            asked_at=record.at,
            asked_by=record.by,
            message=record.message,
            notice=event.notice,
        )

    def withdraw(self, message: int) -> None:
        self.requests = {n: asked for n, asked in self.requests.items() if asked.message != message}

    def change(self, record: Record, event: events.UnitStatusChanged) -> None:
        unit = self._set(event.unit, event.status, record.at)
        unit.due = event.due
        if event.request in self.requests:
            self.requests[event.request].units[unit.unit] = unit

    def commit(self, unit_id: str, at: datetime) -> None:
        unit = self._set(unit_id, "committed", at)
        unit.first_loaded_at = unit.first_loaded_at or at

    def _set(self, unit_id: str, status: events.UnitState, at: datetime) -> Responder:
        if unit_id not in self.units:
            self.units[unit_id] = Responder(unit=unit_id, status=status, since=at)
        unit = self.units[unit_id]
        if unit.status != status:
            unit.status, unit.since = status, at
        if status == "sent":
            unit.sent_at = unit.sent_at or at
        elif status in ("staged", "committed"):
            unit.arrived_at = unit.arrived_at or at
        return unit
