"""What each hospital has been told of an incident, and what it can take."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.state.census import Census
from parsers.commands import Color


@dataclass(slots=True)
class Hospital:
    alerted_at: datetime | None = None
    reported_at: datetime | None = None
    beds: dict[Color, int] = field(default_factory=dict)  # as last reported
    already_had: Counter[str] = field(default_factory=Counter)  # when it reported them
    diverting: bool = False


_UNHEARD_OF = Hospital()


class Hospitals:
    def __init__(self, census: Census) -> None:
        self.control = ""
        self.control_by_hand = False
        self.all_called = False
        self.known: dict[str, Hospital] = defaultdict(Hospital)
        self._census = census

    def __getitem__(self, facility: str) -> Hospital:
        return self.known.get(facility, _UNHEARD_OF)

    def taken_since_report(self, facility: str, color: Color) -> int:
        taken = self._census.by_bed.counts(facility)[color]
        return max(0, taken - self[facility].already_had[color])

    def beds_left(self, facility: str) -> dict[Color, int]:
        """Only the colors that it has reported. Below zero, it has been sent too many."""
        beds = self[facility].beds
        return {color: beds[color] - self.taken_since_report(facility, color) for color in beds}

    def apply(self, record: Record) -> None:
        match record.event:
            case events.ControlPassed(facility=facility, by_hand=by_hand):
                self.control, self.control_by_hand = facility, by_hand
                self._alert(facility, record.at)
            case events.HospitalsAlerted(facilities=facilities):
                self.all_called = True
                for facility in facilities:
                    self._alert(facility, record.at)
            case events.BedsReported(facility=facility, beds=beds):
                hospital = self.known[facility]
                hospital.beds, hospital.reported_at = hospital.beds | beds, record.at
                sent = self._census.by_destination.counts(facility)
                for color in beds:
                    hospital.already_had[color] = sent[color]
            case events.DiversionChanged(facility=facility, diverting=diverting):
                self.known[facility].diverting = diverting

    def _alert(self, facility: str, at: datetime) -> None:
        self.known[facility].alerted_at = self.known[facility].alerted_at or at
