"""A made-up incident with one of everything in it, on which a site's own forms are tried."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from gateway.incident import events
from gateway.incident.log import Event, Record
from gateway.records.case import Case
from gateway.records.forms import Forms
from gateway.site.site import Site
from gateway.store.events import row
from gateway.store.history import History
from parsers.commands import SizeUp

_START = datetime(2026, 1, 1, 12, tzinfo=UTC)


def cases(site: Site, forms: Forms) -> Iterator[Case]:
    everything = _everything(site)
    for happened in (everything[:1], everything[:-1], everything):
        log = [
            Record(seq, 1, _START + timedelta(minutes=seq), "Medic", None, seq, event)
            for seq, event in enumerate(happened, start=1)
        ]
        stored = [tuple(row(record).values()) for record in log]
        yield Case(site, forms, History(stored, holds=(), first_sent=()), log[-1].at)


def _everything(site: Site) -> list[Event]:
    hospital = site.settings.facility[0].id
    position = site.plan.position[0].id if site.plan.position else "command"
    size_up = SizeUp(nature="crash", location="Main", estimate=9, hazard="fuel", channel="Red 1")
    return [
        events.IncidentOpened(drill=True, join_code="000000"),
        events.HeadsCounted({"red": 1}),
        events.MessageUndone(2),
        events.IncidentDeclared(),
        events.SizeUpChanged(size_up),
        events.LevelChanged(site.plan.level[0].id),
        events.TriggerMet("hazmat"),
        events.ControlPassed(hospital),
        events.HospitalsAlerted((hospital,)),
        events.OfficialsTold(("Medical director",)),
        events.BedsReported(hospital, {"red": 2}),
        events.DiversionChanged(hospital, diverting=True),
        events.CheckedIn(),
        events.PositionTaken(position),
        events.ChecklistTicked(position, (1,)),
        events.ResourceRequested(1, "ambulances", 2),
        events.UnitStatusChanged("M1", "sent", _START, 1),
        *(events.PatientTagged(patient, f"{patient}") for patient in (1, 2, 3, 4)),
        events.PatientTriaged(1, "yellow", _START),
        events.PatientTriaged(1, "red", _START),
        events.PatientDescribed(1, sex="M", age_years=45, complaint="chest"),
        events.PatientRetagged(1, "0853"),
        events.ContaminationNoted(1),
        events.PatientMoved(2, "treatment"),
        events.PatientLoaded(2, "M1"),
        events.PatientUnloaded(2),
        events.PatientLoaded(1, "M1"),
        events.NoticeRaised(1, f"facility:{hospital}", "call_in", "", 1, {"unit": "M1"}, (1,)),
        events.NoticeClimbed(1, 1, None),
        events.NoticeHeard(1),
        events.NoticeAnswered(1),
        events.DestinationRequested(1, hospital),
        events.DestinationAssigned(1, hospital),
        events.EtaGiven(1, _START),
        events.PatientDeparted(1, _START + timedelta(minutes=15)),
        events.PatientArrived(1, hospital),
        events.PatientReleased(3),
        events.PatientVoided(4),
        events.Noted("Road closed"),
        events.CheckedOut(),
        events.IncidentCleared("exercise over"),
        events.IncidentMerged(2),
    ]
