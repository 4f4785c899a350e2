"""The JSON of the API. These names are promises: add to them, but never rename one."""

from datetime import datetime
from typing import Literal, Self

from pydantic import ConfigDict, Field

from gateway.feed.events import Event
from gateway.feed.shapes import IncidentSummary, PatientSummary, Shape
from gateway.incident.state import Incident, Patient
from parsers.text import LONGEST_TEXT


class Error(Shape):
    error: str
    """The cause, in words for a person."""


class PatientDetail(PatientSummary):
    conflict: bool
    """Another patient has the same tag."""

    @classmethod
    def of(cls, patient: Patient, incident: Incident) -> Self:
        return cls._of(patient, conflict=incident.patients.in_conflict(patient))


class IncidentDetail(IncidentSummary):
    patients: list[PatientDetail]

    @classmethod
    def of(cls, incident: Incident, **own: object) -> Self:
        patients = [PatientDetail.of(patient, incident) for patient in incident.patients]
        return super().of(incident, patients=patients, **own)


class IncidentList(Shape):
    incidents: list[IncidentSummary]
    """Newest first."""


class EventQuery(Shape):
    model_config = ConfigDict(extra="forbid")

    after: int = Field(default=0, ge=0, le=2**53 - 1)
    """The ID of the last event that you have."""
    limit: int = Field(default=100, ge=1, le=1000)
    """The most events to give."""


class EventPage(Shape):
    events: list[Event]
    """Oldest first."""
    next: int
    """The `after` for the next request."""
    latest: int
    """The ID of the newest event. There are more while `next` is below it."""


class Command(Shape):
    model_config = ConfigDict(extra="forbid")

    member: str = Field(min_length=1, examples=["Dispatch"])
    """A name on the roster. The text is held to that member's role."""
    text: str = Field(min_length=1, max_length=LONGEST_TEXT, examples=["STATUS"])
    """What the member would text."""


class Reply(Shape):
    text: str
    """For a person to read. Its wording may change."""
    problem: bool
    """It says that some of the text was refused, not understood, or is being held."""
    notice: int | None
    """The number to answer with `OK`, where it wants that."""


class CommandResult(Shape):
    status: Literal["handled", "pending", "failed"]
    """`failed`: the gateway's rules broke on it, and it is kept for a person to see."""
    incident: int | None
    replies: list[Reply]


class WebhookHealth(Shape):
    id: str
    status: Literal["up", "down"]
    """`down` while an event is waiting and the last try failed."""
    waiting: int
    """Events that it has yet to take."""
    problem: str | None
    failing_since: datetime | None


class WebhookList(Shape):
    webhooks: list[WebhookHealth]
