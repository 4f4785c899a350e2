"""All that the gateway keeps in memory: a fold over the event log."""

from collections import deque
from itertools import islice

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.state import Incident
from gateway.incident.state.people import People

LATEST_KEPT = 100_000  # incidents hold most of these anyway


class World:
    def __init__(self) -> None:
        self.seq = 0
        self._latest: deque[Record] = deque(maxlen=LATEST_KEPT)
        self.last_incident = 0
        self.incidents: dict[int, Incident] = {}  # all but the archived, oldest first
        self.people = People()
        # The latest word on beds, diversion and units out of service, for the next incident.
        self.standing: dict[tuple[str, str], Record] = {}

    @property
    def open_incidents(self) -> list[Incident]:
        return [incident for incident in self.incidents.values() if incident.open]

    def records_after(self, seq: int, most: int) -> list[Record] | None:
        """For a reader that follows the log closely. None where it must read the log itself."""
        first = len(self._latest) - (self.seq - seq)
        found = list(islice(self._latest, first, first + most)) if first >= 0 else []
        return found if seq == self.seq or (found and found[0].seq == seq + 1) else None

    def apply(self, record: Record) -> None:
        self.seq = record.seq
        self._latest.append(record)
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
