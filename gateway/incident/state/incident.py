"""One incident. It folds from its own records alone, so any past moment can be shown."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime
from typing import Literal

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.state.census import Census
from gateway.incident.state.hospitals import Hospitals
from gateway.incident.state.notices import Notices
from gateway.incident.state.resources import Resources
from gateway.incident.state.staff import Staff
from parsers.commands import Color, SizeUp

# What a person's message records on the side: none of it is what they would mean by UNDO.
_BY_THE_WAY = (events.NoticeEvent, events.EditableTextApplied, events.MessageUndone)


class Incident:
    def __init__(self, record: Record) -> None:
        assert isinstance(record.event, events.IncidentOpened)
        assert record.incident is not None
        self.id = record.incident
        self.drill = record.event.drill
        self.join_code = record.event.join_code
        self.opened_at = self.active_at = record.at
        self.opened_by = record.by
        self.declared_at: datetime | None = None  # until then it is provisional
        self.declared_by: str | None = None
        self.cleared_at: datetime | None = None
        self.merged_into: int | None = None

        self.size_up = SizeUp()
        self.head_count: dict[Color, int] = {}
        self.level: str | None = None
        self.level_by_size: str | None = None
        self.triggers_met: list[str] = []
        self.officials_told: list[str] = []

        self.patients = Census()
        self.hospitals = Hospitals(self.patients)
        self.notices = Notices()
        self.resources = Resources()
        self.staff = Staff()
        self.contamination = False
        self.red_units: dict[str, None] = {}  # in the order in which they took a red

        self.records = [record]
        self.said: dict[int, list[Record]] = defaultdict(list)  # by message
        self.last_said: dict[str, list[int]] = defaultdict(list)  # each person's messages
        self.undone: set[int] = set()
        self.editable: dict[str, Record] = {}  # each text's latest EditableTextApplied
        self.reminded: dict[str, datetime] = {}
        self.counts_sent: dict[str, int] = {}
        self.counts_sent_at: datetime | None = None
        self.count_update_scheduled = False

    @classmethod
    def fold(cls, records: Iterable[Record]) -> "Incident":
        remaining = iter(records)
        incident = cls(next(remaining))
        for record in remaining:
            incident.apply(record)
        return incident

    @property
    def name(self) -> str:
        return self.size_up.name or f"Incident {self.id}"

    @property
    def open(self) -> bool:
        return self.cleared_at is None

    @property
    def status(self) -> Literal["open", "clear"]:
        return "open" if self.open else "clear"

    @property
    def size(self) -> int:
        """The largest of the estimate, the head count and the tags, the dead included."""
        return max(self.size_up.estimate or 0, sum(self.head_count.values()), len(self.patients))

    def apply(self, record: Record) -> None:
        self.records.append(record)
        event = record.event
        if record.by is not None:
            self._note_speaker(record, record.by)
        if isinstance(event, events.PatientEvent):
            self.patients.apply(record, event)
            self._note_patient(record, event)
        elif isinstance(event, events.NoticeEvent):
            self.notices.apply(record, event)
        else:
            self._describe(record)
            self._progress(record)
            self._keep_track(record)
            self.hospitals.apply(record)
            self.staff.apply(record)

    def _note_speaker(self, record: Record, person: str) -> None:
        self.active_at = max(self.active_at, record.at)
        if not isinstance(record.event, _BY_THE_WAY):
            if record.message not in self.said:
                self.last_said[person].append(record.message)
            self.said[record.message].append(record)

    def _note_patient(self, record: Record, event: events.PatientEvent) -> None:
        if isinstance(event, events.PatientLoaded):
            self.resources.commit(event.unit, record.at)
            if self.patients[event.patient].color == "red":
                self.red_units[event.unit] = None
        elif isinstance(event, events.ContaminationNoted):
            self.contamination = True

    def _describe(self, record: Record) -> None:
        match record.event:
            case events.SizeUpChanged(changes=changes):
                given = {key: value for key, value in vars(changes).items() if value is not None}
                self.size_up = replace(self.size_up, **given)
            case events.HeadsCounted(counts=counts):
                self.head_count = self.head_count | counts

    def _progress(self, record: Record) -> None:
        match record.event:
            case events.IncidentDeclared():
                self.declared_at, self.declared_by = record.at, record.by
            case events.ThresholdCrossed(level=level):
                self.level_by_size = level
            case events.LevelChanged(level=level):
                self.level = level
            case events.TriggerMet(trigger=trigger):
                self.triggers_met.append(trigger)
            case events.ResourceRequested() as request:
                self.resources.request(record, request)
            case events.UnitStatusChanged() as change:
                self.resources.change(record, change)
            case events.IncidentCleared():
                self.cleared_at = record.at
            case events.IncidentMerged(into=into):
                self.cleared_at, self.merged_into = record.at, into

    def _keep_track(self, record: Record) -> None:
        match record.event:
            case events.OfficialsTold(people=people):
                self.officials_told.extend(people)
            case events.CountUpdateScheduled():
                self.count_update_scheduled = True
            case events.CountUpdateSent(counts=counts):
                self.counts_sent, self.counts_sent_at = counts, record.at
                self.count_update_scheduled = False
            case events.ReminderGiven(about=about):
                self.reminded[about] = record.at
            case events.EditableTextApplied(ref=ref):
                self.editable[ref] = record
            case events.MessageUndone(message=message):
                self._undo(message, record)

    def patients_in(self, message: int) -> list[int]:
        said = (record.event for record in self.said.get(message, ()))
        return list(dict.fromkeys(e.patient for e in said if isinstance(e, events.PatientEvent)))

    def _undo(self, message: int, record: Record) -> None:
        self.undone.add(message)
        for patient_id in self.patients_in(message):
            self.patients.undo(patient_id, self.undone, record)
        self.resources.withdraw(message)
        sizing = (events.SizeUpChanged, events.HeadsCounted)
        if any(isinstance(said.event, sizing) for said in self.said.get(message, ())):
            self.size_up, self.head_count = SizeUp(), {}
            for earlier in self.records:
                if earlier.by is None or earlier.message not in self.undone:
                    self._describe(earlier)
