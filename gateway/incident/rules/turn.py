"""One message's pass through the rules: who speaks, of which incident, and what comes of it."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from gateway.inbound import Message, Text, Timer
from gateway.incident import describe, events
from gateway.incident.log import Event, Record
from gateway.incident.outcome import Outcome
from gateway.incident.state import Incident, Patient
from gateway.incident.state.people import Presence
from gateway.incident.world import World
from gateway.site.members import Member
from gateway.site.site import Site
from gateway.views import PatientView, SceneView


class Refused(Exception):
    """The command cannot be done. Raised before it records anything; the sender is told why."""

    def __init__(self, why: str, /, **data: Any) -> None:
        super().__init__(why)
        self.template = f"refusals.{why}"
        self.data = data


class NotYetSeen(Exception):
    """The command names a tag, or a unit's load, that may still be on its way in another text."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name


@dataclass
class Changes:
    """What the message has touched, for the follow-up."""

    # By incident and patient: the patient before the message, or None if new.
    before: dict[int, dict[int, Patient | None]] = field(default_factory=dict)
    correcting: bool = False
    repeats_last: bool = False  # it is the sender's last report again, so UNDO means that
    # By tag: the patient whom an edited text had made, and whom its new wording now means.
    heirs: dict[str, int] = field(default_factory=dict)


@dataclass(kw_only=True)
class Turn:
    world: World
    site: Site
    now: datetime
    randbelow: Callable[[int], int]
    outcome: Outcome
    changes: Changes
    message: int
    said_at: datetime
    text: Text | None = None
    sender: Member | None = None  # None for a timer, a carrier's news, or a stranger
    entered_by: Member | None = None
    scope: Incident | None = None
    said_of: Incident | None = None  # stands for the sender's own: an edit's, or DRILL's

    @classmethod
    def begin(
        cls, world: World, site: Site, message: Message, now: datetime, rand: Callable[[int], int]
    ) -> "Turn":
        return cls(
            world=world, site=site, now=now, randbelow=rand, outcome=Outcome(), changes=Changes(),
            message=message.id, said_at=min(now, message.received_at),
        )  # fmt: skip

    def but(self, **differences: Any) -> "Turn":
        turn = Turn.__new__(Turn)
        turn.__dict__ = self.__dict__ | differences
        return turn

    def within(self, incident: Incident | None) -> "Turn":
        return self if incident is self.scope else self.but(scope=incident)

    @property
    def incident(self) -> Incident:
        assert self.scope is not None
        return self.scope

    @property
    def speaker(self) -> Member:
        assert self.sender is not None
        return self.sender

    @property
    def presence(self) -> Presence:
        return self.world.people[self.speaker.name]

    @property
    def touched(self) -> list[Incident]:
        """The incidents in which this message has recorded anything, short of archiving them."""
        incidents = self.world.incidents
        return [incidents[each] for each in self.changes.before if each in incidents]

    @property
    def next_seq(self) -> int:
        return self.world.seq + 1

    def record(self, event: Event) -> None:
        """What the sender said or did."""
        self.record_in(self._home(event), event)

    def record_in(self, incident: int | None, event: Event) -> None:
        by = self.sender.name if self.sender else None
        entered_by = self.entered_by.name if self.entered_by else None
        self.append(Record(self.next_seq, incident, self.now, by, entered_by, self.message, event))

    def conclude(self, event: Event) -> None:
        """What the gateway did of itself. UNDO never takes it back."""
        self.append(
            Record(self.next_seq, self._home(event), self.now, None, None, self.message, event)
        )

    def append(self, record: Record) -> None:
        if record.incident is not None:
            before = self.changes.before.setdefault(record.incident, {})
            if isinstance(record.event, events.PatientEvent) and record.event.patient not in before:
                self.touch(record.event.patient)
        self.world.apply(record)
        self.outcome.records.append(record)

    def touch(self, patient_id: int) -> None:
        before = self.changes.before.setdefault(self.incident.id, {})
        if patient_id not in before:
            patient = self.incident.patients.everyone.get(patient_id)
            before[patient_id] = copy(patient) if patient and patient.counted else None

    def set_timer(self, name: str, after: timedelta, subject: object = "") -> None:
        incident = self.scope.id if self.scope else None
        timer = Timer(name=name, incident=incident, subject=str(subject))
        self.outcome.timers.append((self.now + after, timer))

    def view(self, patient: Patient) -> PatientView:
        return describe.patient(self.site, self.incident, patient)

    def scene(self) -> SceneView:
        return describe.scene(self.site, self.incident, self.now)

    def _home(self, event: Event) -> int | None:
        return None if self.scope is None or isinstance(event, events.SiteEvent) else self.scope.id
