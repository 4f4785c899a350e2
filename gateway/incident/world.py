"""All that the gateway keeps in memory: a fold over the event log."""

from bisect import bisect_left
from collections.abc import Iterable
from operator import attrgetter

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.state import Incident
from gateway.incident.state.people import People


class World:
    def __init__(self) -> None:
        self.seq = 0
        self.last_incident = 0
        self.incidents: dict[int, Incident] = {}  # all but the archived, oldest first
        self.people = People()
        # The latest word on beds, diversion and units out of service, for the next incident.
        self.standing: dict[tuple[str, str], Record] = {}

    @classmethod
    def fold(cls, records: Iterable[Record]) -> "World":
        world = cls()
        for record in records:
            world.apply(record)
        return world

    @property
    def open_incidents(self) -> list[Incident]:
        return [incident for incident in self.incidents.values() if incident.open]

    def record(self, incident: int | None, seq: int) -> Record | None:
        """That entry of the log, if an incident has it in memory."""
        records = self.incidents[incident].records if incident in self.incidents else []
        place = bisect_left(records, seq, key=attrgetter("seq"))
        return records[place] if place < len(records) and records[place].seq == seq else None

    def apply(self, record: Record) -> None:
        self.seq = record.seq
        if record.by is not None:
            presence = self.people.presences[record.by]
            if presence.active_at is None or presence.active_at < record.at:
                presence.active_at = record.at
        if record.incident is None:
            self._apply_to_site(record)
        elif isinstance(record.event, events.IncidentOpened):
            self.incidents[record.incident] = Incident(record)
            self.last_incident = max(self.last_incident, record.incident)
        elif isinstance(record.event, events.IncidentArchived):
            self.incidents.pop(record.incident, None)
            self.last_incident = max(self.last_incident, record.incident)
        else:
            self.incidents[record.incident].apply(record)

    def _apply_to_site(self, record: Record) -> None:
        match record.event:
            case events.BedsReported(facility=name) | events.DiversionChanged(facility=name):
                self.standing[record.event.kind, name] = record
            case events.UnitStatusChanged(unit=name):
                self.standing[record.event.kind, name] = record
            case _:
                self.people.apply(record)
