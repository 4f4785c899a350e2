"""All that can happen. Who said so, and when, is on the record that carries the event."""

from datetime import datetime
from typing import Any, Literal

from gateway.addresses import Address
from gateway.inbound import Text
from gateway.incident.log import Event
from gateway.incident.proposals import Proposal
from parsers.commands import AgeGroup, Color, Command, Findings, Sex, SizeUp, Untagged

UnitState = Literal["sent", "staged", "committed", "available", "out_of_service"]
HoldReason = Literal["stranger", "which_incident", "no_tag", "not_yet_seen"]
Purpose = Literal["alert", "first_notice", "all_call", "call_in", "incoming", "warning", "question"]


class PatientEvent(Event):
    patient: int  # never reused, and the same whatever becomes of the tag


class PatientTagged(PatientEvent):
    tag: str


class PatientRetagged(PatientEvent):
    tag: str


class PatientTriaged(PatientEvent):
    color: Color
    observed_at: datetime
    expectant: bool = False


class PatientDescribed(PatientEvent):
    """What is None stays as it was."""

    sex: Sex | None = None
    age_years: float | None = None
    age_approximate: bool = False
    age_group: AgeGroup | None = None
    complaint: str | None = None


class FindingsNoted(PatientEvent):
    findings: Findings


class PatientVoided(PatientEvent):
    same_as: int | None = None


class FamilyLinked(PatientEvent):
    family: int


class ContaminationNoted(PatientEvent):
    cleaned: bool = False


class PatientMoved(PatientEvent):
    place: str


class PatientLoaded(PatientEvent):
    unit: str


class PatientUnloaded(PatientEvent): ...


class DestinationRequested(PatientEvent):
    facility: str


class PatientCalledIn(PatientEvent):
    notice: int
    suggested: str
    to: str | None = None  # the hospital that is asked, and so briefed; None if the field assigns


class DestinationAssigned(PatientEvent):
    facility: str
    confirmed: bool = True


class EtaGiven(PatientEvent):
    due: datetime


class PatientDeparted(PatientEvent):
    left_at: datetime  # when the crew said so, which may be long before the gateway heard


class PatientArrived(PatientEvent):
    facility: str
    walked_in: bool = False


class PatientReleased(PatientEvent):
    refused_care: bool = False


class HospitalBriefed(PatientEvent):
    """From now on this hospital hears of every correction to the patient."""

    facility: str


# The incident as a whole


class IncidentOpened(Event):
    drill: bool
    join_code: str


class IncidentDeclared(Event): ...


class SizeUpChanged(Event):
    changes: SizeUp


class HeadsCounted(Event):
    counts: dict[Color, int]


class ThresholdCrossed(Event):
    """The number of patients now lies in this level's range, whatever the level is."""

    level: str | None


class LevelChanged(Event):
    level: str
    by_hand: bool = False


class TriggerMet(Event):
    trigger: str


class HospitalsAlerted(Event):
    facilities: tuple[str, ...]


class OfficialsTold(Event):
    people: tuple[str, ...]


class ControlPassed(Event):
    facility: str
    by_hand: bool = False


class BedsReported(Event):
    facility: str
    beds: dict[Color, int]


class DiversionChanged(Event):
    facility: str
    diverting: bool


class ResourceRequested(Event):
    request: int
    what: str
    count: int
    notice: int | None = None


class UnitStatusChanged(Event):
    unit: str
    status: UnitState
    due: datetime | None = None
    request: int | None = None


class PositionTaken(Event):
    position: str


class ChecklistTicked(Event):
    position: str
    items: tuple[int, ...]


class CheckedIn(Event): ...


class CheckedOut(Event): ...


class Noted(Event):
    text: str
    sort: Literal["note", "warning", "broadcast"] = "note"


class CountUpdateScheduled(Event): ...


class CountUpdateSent(Event):
    counts: dict[str, int]


class ReminderGiven(Event):
    about: str


class EditableTextApplied(Event):
    ref: str
    digest: str  # of what it was read as, to pass over an edit that changes nothing
    said_at: datetime


class MessageUndone(Event):
    message: int


class IncidentCleared(Event):
    reason: str | None = None


class IncidentMerged(Event):
    into: int


class IncidentArchived(Event):
    """Long over: it is no longer kept in memory."""


# Numbered notices


class NoticeEvent(Event):
    number: int


class NoticeRaised(NoticeEvent):
    party: str  # "dispatch", "facility:RMC" or "person:Medic 305"
    purpose: Purpose
    template: str
    urgency: int
    data: dict[str, Any]
    patients: tuple[int, ...] = ()
    proposal: Proposal | None = None
    addresses: tuple[Address, ...] = ()  # where it was sent, unless it is a question


class NoticePassed(NoticeEvent):
    """After a hand-over, it is another party's to answer."""

    party: str
    addresses: tuple[Address, ...] = ()


class NoticeClimbed(NoticeEvent):
    step: int
    party: str | None  # None once there is nobody left to ask
    addresses: tuple[Address, ...] = ()


class NoticeHeard(NoticeEvent):
    """A person took the phone call about it."""


class NoticeAnswered(NoticeEvent): ...


class NoticeClosed(NoticeEvent):
    """Events have overtaken it."""


# People and their messages, whatever the incident


class SiteEvent(Event): ...


class SenderHeard(SiteEvent):
    address: Address | None  # None for voice radio, through whoever entered it


class SenderJoined(SiteEvent):
    person: str
    incident: int | None


class CallPlaced(SiteEvent):
    person: str
    drill: bool = False


class CallEnded(SiteEvent):
    person: str
    taken: bool


class FindingAsked(SiteEvent):
    patient: int


class FindingsComplete(SiteEvent):
    patient: int


class TextChangedNothing(SiteEvent):
    """So that an UNDO meant for it does not take back the text before."""

    person: str


class TextUnread(SiteEvent):
    body: str


class TextsReadableAgain(SiteEvent): ...


class TextPurged(SiteEvent):
    """Stands where an event that quoted a text was, once retention has removed it."""


class MessageSetAside(SiteEvent):
    sender: str
    body: str


class MessageHeld(SiteEvent):
    reason: HoldReason
    text: Text
    said_at: datetime
    command: Command | None = None
    untagged: Untagged | None = None
    awaits: str | None = None  # the tag or unit that has not been seen
    urgent: bool = False  # a stranger's red or declaration


class HoldEnded(SiteEvent):
    hold: int  # the `seq` of its MessageHeld


class StrangerKnocked(SiteEvent):
    address: Address
    number: int
    name: str | None = None


class CodeGuessedWrong(SiteEvent):
    address: Address


class GuestAdmitted(SiteEvent):
    address: Address
    name: str
    drill_only: bool = False


class AddressForgotten(SiteEvent):
    """A guest's or a stranger's time is up."""

    address: Address


class AddressLinked(SiteEvent):
    address: Address
    rostered: Address  # whose owner proved to own `address` too


class GroupRenumbered(SiteEvent):
    old: Address
    new: Address


class ReachChanged(SiteEvent):
    address: Address
    person: str
    problem: str | None
