"""The things that public JSON speaks of. These names are promises: add, but never rename."""

from datetime import datetime
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

from gateway.incident import state
from gateway.incident.events import UnitState
from gateway.incident.state import resources
from gateway.incident.state.patient import Status
from parsers.commands import AgeGroup, Color, Sex


class Shape(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    @classmethod
    def _from(cls, source: object, **own: Any) -> Self:
        """Each field that is not given is the source's attribute of that name."""
        same = {name: getattr(source, name) for name in cls.model_fields if name not in own}
        return cls(**same, **own)


class Counts(Shape):
    """Of tagged patients."""

    red: int
    yellow: int
    green: int
    black: int
    untriaged: int
    total: int

    @classmethod
    def of(cls, incident: state.Incident) -> Self:
        counts = {name: incident.patients.counts[name] for name in cls.model_fields}
        return cls(**counts | {"total": len(incident.patients)})


class IncidentName(Shape):
    id: int
    name: str

    @classmethod
    def of(cls, incident: state.Incident) -> Self:
        return cls._from(incident)


class IncidentSummary(IncidentName):
    status: Literal["open", "clear"]
    drill: bool
    level: str | None
    """An ID from the site's plan."""
    estimate: int | None
    counts: Counts

    @classmethod
    def of(cls, incident: state.Incident, **own: Any) -> Self:
        estimate, counts = incident.size_up.estimate, Counts.of(incident)
        return cls._from(incident, estimate=estimate, counts=counts, **own)


class Scene(Shape):
    """The size-up, in the words of whoever gave it."""

    nature: str | None
    location: str | None
    zone: str | None
    hazard: str | None
    agent: str | None
    staging: str | None
    access: str | None
    channel: str | None
    tac: str | None
    elevation: str | None
    head_count: dict[Color, int]
    """Before tags. Only the colors that were counted."""
    control: str | None
    """The ID of the hospital that has control."""

    @classmethod
    def of(cls, incident: state.Incident) -> Self:
        control = incident.hospitals.control or None
        return cls._from(incident.size_up, head_count=incident.head_count, control=control)


class PatientSummary(Shape):
    tag: str
    color: Color | None
    """Null until triaged."""
    sex: Sex | None
    age_years: int | float | None
    complaint: str | None
    unit: str | None
    destination: str | None
    status: Status

    @classmethod
    def _of(cls, patient: state.Patient, **own: Any) -> Self:
        age = patient.age_years
        whole = age is not None and age == int(age)
        return cls._from(patient, age_years=int(age or 0) if whole else age, **own)


class Patient(PatientSummary):
    id: int
    """The same through a change of tag or a merge of incidents, and never reused."""
    expectant: bool
    """Black, but alive."""
    age_group: AgeGroup | None
    contaminated: bool
    destination_confirmed: bool
    eta: datetime | None

    @classmethod
    def of(cls, patient: state.Patient) -> Self:
        return cls._of(patient, destination_confirmed=patient.confirmed, eta=patient.due)


class Request(Shape):
    number: int
    """Within its incident."""
    what: str
    count: int

    @classmethod
    def of(cls, request: resources.Request) -> Self:
        return cls._from(request)


class Unit(Shape):
    id: str
    status: UnitState
    eta: datetime | None
    """At the scene."""
    request: int | None
    """The number of the request that it answers."""
