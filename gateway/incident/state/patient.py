"""One patient: a fold over their own history, so that any message can be taken back."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from gateway.incident import events
from gateway.incident.log import Record
from parsers.commands import AgeGroup, Color, Findings, Sex

Status = Literal["on_scene", "loaded", "en_route", "arrived", "released"]

_PRIORITY = {"red": 1, "yellow": 2, None: 3, "green": 4, "black": 5}


def priority(color: Color | None, expectant: bool = False) -> int:
    """The lower leaves first. The expectant come after all others who live, and before the dead."""
    return _PRIORITY[color] + (color == "black" and not expectant)


@dataclass(slots=True, kw_only=True, eq=False)
class Patient:
    id: int
    tag: str
    tagged_at: datetime
    tagged_by: str | None
    history: list[Record] = field(default_factory=list)
    counted: bool = False  # false once voided, merged into another, or undone
    same_as: int | None = None

    color: Color | None = None
    expectant: bool = False
    triaged_at: datetime | None = None
    triaged_by: str | None = None  # who set the present color
    findings: Findings | None = None

    sex: Sex | None = None
    age_years: float | None = None
    age_approximate: bool = False
    age_group: AgeGroup | None = None
    complaint: str | None = None
    family: int | None = None
    contaminated: bool = False
    decontaminated: bool = False
    place: str | None = None

    status: Status = "on_scene"
    unit: str | None = None
    loaded_by: str | None = None
    requested: str | None = None
    suggested: str | None = None
    call_in: int | None = None
    destination: str | None = None
    confirmed: bool = False
    departed_at: datetime | None = None
    due: datetime | None = None
    arrived_at: datetime | None = None
    walked_in: bool = False
    refused_care: bool = False
    briefed: tuple[str, ...] = ()  # the hospitals that have been told of this patient

    @property
    def category(self) -> str:
        return self.color or "untriaged"

    @property
    def priority(self) -> int:
        return priority(self.color, self.expectant)

    @property
    def alive(self) -> bool:
        return self.color != "black" or self.expectant

    @property
    def aboard(self) -> bool:
        return self.counted and self.status in ("loaded", "en_route")

    @property
    def at_scene(self) -> bool:
        return self.counted and self.status in ("on_scene", "loaded")

    @property
    def bound_for(self) -> str | None:
        return self.destination or self.suggested

    def without(self, undone: set[int]) -> "Patient":
        """This patient, had those messages not been sent. What the gateway did about them stays."""
        first = self.history[0]
        assert isinstance(first.event, events.PatientTagged)
        patient = Patient(
            id=self.id, tag=first.event.tag, tagged_at=first.at, tagged_by=first.by,
            history=self.history,
        )  # fmt: skip
        for record in self.history:
            if record.by is None or record.message not in undone:
                patient.apply(record)
        return patient

    def apply(self, record: Record) -> None:
        self._identify(record) or self._assess(record) or self._carry(record)

    def _identify(self, record: Record) -> bool:
        match record.event:
            case events.PatientTagged(tag=tag):
                self.tag, self.counted = tag, True
            case events.PatientRetagged(tag=tag):
                self.tag = tag
            case events.PatientVoided(same_as=same_as):
                self.counted, self.same_as = False, same_as
            case events.PatientDescribed() as said:
                self.sex = said.sex or self.sex
                self.complaint = said.complaint or self.complaint
                if said.age_years is not None or said.age_group:
                    self.age_years, self.age_group = said.age_years, said.age_group
                    self.age_approximate = said.age_approximate
            case events.FamilyLinked(family=family):
                self.family = family
            case events.HospitalBriefed(facility=facility):
                self._brief(facility)
            case _:
                return False
        return True

    def _assess(self, record: Record) -> bool:
        match record.event:
            case events.PatientTriaged() as triage:
                self.counted = True  # even if the first report is undone, someone has seen them
                if self.triaged_at is None or triage.observed_at >= self.triaged_at:
                    if (triage.color, triage.expectant) != (self.color, self.expectant):
                        self.triaged_by = record.by
                    self.color, self.expectant = triage.color, triage.expectant
                    self.triaged_at = triage.observed_at
            case events.FindingsNoted(findings=findings):
                self.findings = findings
            case events.ContaminationNoted(cleaned=cleaned):
                self.contaminated, self.decontaminated = not cleaned, cleaned
            case events.PatientMoved(place=place):
                self.place = place
            case _:
                return False
        return True

    def _carry(self, record: Record) -> bool:
        match record.event:
            case events.PatientLoaded(unit=unit):
                self._load(unit, record.by)
            case events.PatientUnloaded():
                self._forget_journey()
            case events.DestinationRequested(facility=facility):
                self.requested = facility
            case events.PatientCalledIn(notice=notice, suggested=suggested, to=facility):
                self.call_in, self.suggested = notice, suggested
                self._brief(facility)
            case events.DestinationAssigned(facility=facility, confirmed=confirmed):
                self.destination, self.confirmed = facility, confirmed
            case events.EtaGiven(due=due):
                self.due = due
            case events.PatientDeparted(left_at=left_at):
                self.status, self.departed_at = "en_route", left_at
            case events.PatientArrived(facility=facility, walked_in=walked_in):
                self.status, self.arrived_at, self.walked_in = "arrived", record.at, walked_in
                self.destination, self.confirmed = facility, True
            case events.PatientReleased(refused_care=refused_care):
                self._forget_journey()
                self.status, self.refused_care = "released", refused_care
            case _:
                return False
        return True

    def _brief(self, facility: str | None) -> None:
        if facility and facility not in self.briefed:
            self.briefed += (facility,)

    def _load(self, unit: str, by: str | None) -> None:
        # Where only the unit that brought them was missing, this merely names it.
        journey_known = self.unit or self.walked_in or self.place == self.destination
        if self.status == "released" or (self.status == "arrived" and journey_known):
            self._forget_journey()  # a second journey, as from a field treatment site
        if self.status == "on_scene" or (self.status == "en_route" and self.unit):
            self.status, self.departed_at, self.due = "loaded", None, None
        self.unit, self.loaded_by = unit, by

    def _forget_journey(self) -> None:
        self.status, self.confirmed = "on_scene", False
        self.refused_care = self.walked_in = False
        self.unit = self.loaded_by = self.requested = self.suggested = self.destination = None
        self.call_in = self.departed_at = self.due = self.arrived_at = None
