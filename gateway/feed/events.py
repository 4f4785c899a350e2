"""The public events. Unlike the log's, each says how its subject now stands."""

from datetime import datetime
from typing import Annotated, Literal, get_args

from pydantic import Field

from gateway.feed.shapes import IncidentName, IncidentSummary, Patient, Request, Scene, Shape, Unit
from parsers.commands import Color


class IncidentData(Shape):
    incident: IncidentSummary
    scene: Scene


class MergeData(Shape):
    incident: IncidentName
    into: IncidentName
    requests: list[Request]
    """Those of `incident`, as they are numbered in `into`."""


class PatientData(Shape):
    incident: IncidentName
    patient: Patient
    previous: Patient | None
    """Before the text that caused this. Null if that text recorded the patient."""


class RemovalData(Shape):
    incident: IncidentName
    patient: Patient
    same_as: int | None
    """The ID of the patient whom this one turned out to be."""


class RequestData(Shape):
    incident: IncidentName
    request: Request


class UnitData(Shape):
    incident: IncidentName | None
    """Null where it holds for the whole site."""
    unit: Unit


class HospitalData(Shape):
    incident: IncidentName | None
    """Null, unless it holds only for a drill."""
    hospital: str


class BedsData(HospitalData):
    beds: dict[Color, int]
    """What it can take from now on. A color that is left out stays as it was."""


class DiversionData(HospitalData):
    diverting: bool


class Envelope(Shape):
    id: int
    """Counts up from 1. It is also the feed's cursor."""
    type: str
    timestamp: datetime
    drill: bool
    """An exercise: send nothing real."""


class IncidentEvent(Envelope):
    type: Literal[
        "incident.opened",
        "incident.declared",
        "incident.updated",
        "incident.level_changed",
        "incident.cleared",
    ]
    data: IncidentData


class MergeEvent(Envelope):
    """Two incidents were one scene. The patients and units of the first now belong to `into`."""

    type: Literal["incident.merged"]
    data: MergeData


class PatientEvent(Envelope):
    type: Literal[
        "patient.recorded",
        "patient.updated",
        "patient.loaded",
        "patient.destination_assigned",
        "patient.departed",
        "patient.arrived",
        "patient.released",
    ]
    data: PatientData


class RemovalEvent(Envelope):
    """The patient was voided, undone, or merged into another."""

    type: Literal["patient.removed"]
    data: RemovalData


class RequestEvent(Envelope):
    type: Literal["resource.requested", "resource.withdrawn"]
    data: RequestData


class UnitEvent(Envelope):
    type: Literal["unit.status_changed"]
    data: UnitData


class BedsEvent(Envelope):
    type: Literal["hospital.beds_reported"]
    data: BedsData


class DiversionEvent(Envelope):
    type: Literal["hospital.diversion_changed"]
    data: DiversionData


AnyEvent = (
    IncidentEvent
    | MergeEvent
    | PatientEvent
    | RemovalEvent
    | RequestEvent
    | UnitEvent
    | BedsEvent
    | DiversionEvent
)
Event = Annotated[AnyEvent, Field(discriminator="type")]

TYPES: dict[str, type[AnyEvent]] = {
    name: model
    for model in get_args(AnyEvent)
    for name in get_args(model.model_fields["type"].annotation)
}
