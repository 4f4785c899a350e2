"""What one message has changed in one incident: how things stood before it, against now.

Comparing states is what makes an undo, an edit or a late report show its true effect.
"""

from collections import defaultdict
from collections.abc import Iterator

from gateway.feed import events as public
from gateway.feed.shapes import IncidentName, IncidentSummary, Patient, Request, Scene, Shape, Unit
from gateway.incident import events
from gateway.incident.log import Event, Record
from gateway.incident.state import Incident

News = tuple[str, Shape]  # a public event's type and data

# A step is told only if it was reported and has changed one of its fields: so an undone arrival
# is not a second departure. A change that no step explains is `patient.updated`.
_STEPS: dict[type[Event], tuple[str, set[str]]] = {
    events.PatientLoaded: ("patient.loaded", {"unit"}),
    events.DestinationAssigned: (
        "patient.destination_assigned",
        {"destination", "destination_confirmed"},
    ),
    events.PatientDeparted: ("patient.departed", {"status"}),
    events.PatientArrived: ("patient.arrived", {"status", "destination"}),
    events.PatientReleased: ("patient.released", {"status"}),
}
_JOURNEY = {"status", "unit", "destination", "destination_confirmed", "eta"}


class Changes:
    def __init__(self, incident: Incident, *, is_new: bool = False) -> None:
        self.incident = incident
        self._is_new = is_new
        self._declared, self._level, self._open = (
            incident.declared_at,
            incident.level,
            incident.open,
        )
        self._description = _description(incident)
        self._patients: dict[int, Patient | None] = {}
        self._reported: dict[int, set[type[Event]]] = defaultdict(set)
        self._requests = dict(incident.resources.requests)
        self._units: dict[str, Unit | None] = {}

    def expect(self, record: Record) -> None:
        """Note how things stand that this record is about to change."""
        event = record.event
        if isinstance(event, events.PatientEvent):
            self._note_patient(event.patient)
            self._reported[event.patient].add(type(event))
        elif isinstance(event, events.MessageUndone):
            for patient_id in self.incident.patients_in(event.message):
                self._note_patient(patient_id)
        is_inherited = self._is_new and record.by is None  # told already, for the whole site
        if isinstance(event, events.PatientLoaded | events.UnitStatusChanged) and not is_inherited:
            self._units.setdefault(event.unit, self._unit(event.unit))

    def forget_unit(self, unit: str) -> None:
        self._units.pop(unit, None)

    def absorb(self, other: Incident) -> list[Request]:
        """What came over in a merge is no news. Returns its requests, with their new numbers."""
        for patient_id in other.patients.everyone:
            self._patients.pop(patient_id, None)
        for unit in other.resources.units:
            self.forget_unit(unit)
        asked_in = {request.message for request in other.resources.requests.values()}
        requests = self.incident.resources.requests
        moved = {number: each for number, each in requests.items() if each.message in asked_in}
        self._requests |= moved
        return [Request.of(each) for each in moved.values()]

    def news(self) -> Iterator[News]:
        incident, name = self.incident, IncidentName.of(self.incident)
        yield from map(self._of_incident, self._incident_types())
        for patient_id, before in self._patients.items():
            yield from self._of_patient(name, patient_id, before)
        yield from self._of_requests(name)
        for unit_id, was in self._units.items():
            if (unit := self._unit(unit_id)) and unit != was:
                yield "unit.status_changed", public.UnitData(incident=name, unit=unit)
        if self._open and not incident.open and incident.merged_into is None:
            yield self._of_incident("incident.cleared")

    def _incident_types(self) -> Iterator[str]:
        incident = self.incident
        if self._is_new:
            yield "incident.opened"
        if incident.declared_at and not self._declared:
            yield "incident.declared"
        elif not self._is_new and _description(incident) != self._description:
            yield "incident.updated"
        if incident.level != self._level:
            yield "incident.level_changed"

    def _of_incident(self, kind: str) -> News:
        summary, scene = IncidentSummary.of(self.incident), Scene.of(self.incident)
        return kind, public.IncidentData(incident=summary, scene=scene)

    def _of_patient(
        self, name: IncidentName, patient_id: int, before: Patient | None
    ) -> Iterator[News]:
        if after := self._patient(patient_id):
            data = public.PatientData(incident=name, patient=after, previous=before)
            for kind in _patient_types(before, after, self._reported[patient_id]):
                yield kind, data
        elif before:
            same_as = self.incident.patients[patient_id].same_as
            yield (
                "patient.removed",
                public.RemovalData(incident=name, patient=before, same_as=same_as),
            )

    def _of_requests(self, name: IncidentName) -> Iterator[News]:
        before, after = self._requests, self.incident.resources.requests
        for kind, these, those in (("withdrawn", before, after), ("requested", after, before)):
            for number, request in these.items():
                if those.get(number) is not request:  # a withdrawn one's number is used again
                    data = public.RequestData(incident=name, request=Request.of(request))
                    yield f"resource.{kind}", data

    def _note_patient(self, patient_id: int) -> None:
        if patient_id not in self._patients:
            self._patients[patient_id] = self._patient(patient_id)

    def _patient(self, patient_id: int) -> Patient | None:
        patient = self.incident.patients.everyone.get(patient_id)
        return Patient.of(patient) if patient and patient.counted else None

    def _unit(self, unit_id: str) -> Unit | None:
        resources = self.incident.resources
        if (unit := resources.units.get(unit_id)) is None:
            return None
        answered = [n for n, request in resources.requests.items() if unit_id in request.units]
        eta = unit.due if unit.status == "sent" else None
        return Unit(id=unit_id, status=unit.status, eta=eta, request=max(answered, default=None))


def _description(incident: Incident) -> object:
    return incident.size_up, incident.head_count, incident.hospitals.control


def _patient_types(before: Patient | None, after: Patient, reported: set[type[Event]]) -> list[str]:
    was = vars(before) if before else {}
    changed = {field for field, value in vars(after).items() if value != was.get(field)}
    steps = [kind for step, (kind, own) in _STEPS.items() if step in reported and own & changed]
    if before is None:
        return ["patient.recorded", *steps]
    unexplained = changed - _JOURNEY if steps else changed
    return ["patient.updated", *steps] if unexplained else steps
