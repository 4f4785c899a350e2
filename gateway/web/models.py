"""The JSON of the API. These names are promises: add to them, but never rename one."""

from typing import Literal, Self

from pydantic import BaseModel

from gateway.incident.state import Incident, Patient
from gateway.incident.state.patient import Status
from parsers.commands import Color, Sex


class Counts(BaseModel):
    """Of tagged patients."""

    red: int
    yellow: int
    green: int
    black: int
    untriaged: int
    total: int


class PatientDetail(BaseModel):
    tag: str
    color: Color | None
    sex: Sex | None
    age_years: int | float | None
    complaint: str | None
    unit: str | None
    destination: str | None
    status: Status
    conflict: bool

    @classmethod
    def of(cls, patient: Patient, incident: Incident) -> Self:
        age = patient.age_years
        return cls(
            tag=patient.tag,
            color=patient.color,
            sex=patient.sex,
            age_years=int(age) if age is not None and age == int(age) else age,
            complaint=patient.complaint,
            unit=patient.unit,
            destination=patient.destination,
            status=patient.status,
            conflict=incident.patients.in_conflict(patient),
        )


class IncidentSummary(BaseModel):
    id: int
    name: str
    status: Literal["open", "clear"]
    drill: bool
    level: str | None
    estimate: int | None
    counts: Counts

    @classmethod
    def of(cls, incident: Incident) -> "IncidentSummary":
        counts = {name: incident.patients.counts[name] for name in Counts.model_fields}
        return cls(
            id=incident.id,
            name=incident.name,
            status=incident.status,
            drill=incident.drill,
            level=incident.level,
            estimate=incident.size_up.estimate,
            counts=Counts(**counts | {"total": len(incident.patients)}),
        )


class IncidentDetail(IncidentSummary):
    patients: list[PatientDetail]

    @classmethod
    def of(cls, incident: Incident) -> "IncidentDetail":
        patients = [PatientDetail.of(patient, incident) for patient in incident.patients]
        return cls(**dict(IncidentSummary.of(incident)), patients=patients)


class IncidentList(BaseModel):
    incidents: list[IncidentSummary]
