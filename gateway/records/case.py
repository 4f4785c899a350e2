"""What a record is written from: a site, and one incident as it stood at one moment."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from gateway.incident import describe, events
from gateway.incident.log import Record
from gateway.incident.state import Incident, Patient
from gateway.records import times
from gateway.records.forms import Forms
from gateway.site.settings import Facility
from gateway.site.site import Site
from gateway.store.events import records
from gateway.store.history import History


@dataclass(frozen=True)
class Case:
    site: Site
    forms: Forms
    history: History
    moment: datetime
    facility: str | None = None  # a receiving hospital, which sees only its own patients
    latest: bool = True  # all of the history counts, even what another clock put a little ahead

    @cached_property
    def incident(self) -> Incident:
        everything = records(self.history.events)
        return Incident.fold(everything if self.latest else _until(self.moment, everything))

    @cached_property
    def patients(self) -> list[Patient]:
        """Those who count, in order of tagging."""
        seen = (p for p in self.incident.patients if self.facility in (None, p.destination))
        return sorted(seen, key=lambda patient: patient.tagged_at)

    @cached_property
    def facilities(self) -> list[Facility]:
        """The site's, and any that took patients but have since left the site file."""
        named = [*self.incident.hospitals.known, *self.incident.patients.by_destination]
        gone = {each: Facility(id=each) for each in named if each not in self.site.facilities}
        everywhere = (self.site.facilities | gone).values()
        return [place for place in everywhere if self.facility in (None, place.id)]

    @cached_property
    def receivers(self) -> list[Facility]:
        """Every hospital, and those field sites that took anyone."""
        sent = self.incident.patients.by_destination
        return [place for place in self.facilities if place.kind == "hospital" or sent[place.id]]

    @cached_property
    def began(self) -> datetime:
        """Before it was opened, where an older incident has been merged into it."""
        return min(record.at for record in self.incident.records)

    def has_passed(self, moment: datetime) -> bool:
        return self.latest or moment <= self.moment

    def stands(self, record: Record) -> bool:
        return record.by is None or record.message not in self.incident.undone

    def story(self, patient: Patient) -> list[Record]:
        """Their history, without what was taken back."""
        return list(filter(self.stands, patient.history))

    def relived(self, patient: Patient) -> Iterator[tuple[datetime, Patient]]:
        """The patient after each step of their story. Each step changes the one before."""
        then = Patient(id=patient.id, tag=patient.tag, tagged_at=patient.tagged_at, tagged_by=None)
        at = patient.tagged_at
        for record in self.story(patient):
            then.apply(record)
            at = max(at, record.at)
            yield at, then

    def label(self, key: str) -> str:
        return self.forms.words["labels"][key]

    def labels(self, flags: Mapping[str, object]) -> list[Any]:
        """Of those that apply."""
        return [self.label(key) for key, applies in flags.items() if applies]

    def unit_type(self, unit: str | None) -> str | None:
        kind = describe.unit_type(self.site, unit)
        return kind and self.label(kind)

    def clock(self, moment: datetime, *, seconds: bool = False) -> str:
        return times.clock(moment, self.site.timezone, self.incident.opened_at, seconds=seconds)

    def speaker(self, record: Record) -> str:
        return self.forms.say("speaker", by=record.by, entered_by=record.entered_by)

    def position(self, position_id: str) -> str:
        position = self.site.plan.position_named(position_id)
        return position.name if position else position_id

    def party(self, party: str) -> str:
        return party.partition(":")[2] or self.label("dispatch")

    @cached_property
    def heading(self) -> dict[str, Any]:
        """What stands at the top of every page."""
        incident, zone = self.incident, self.site.timezone
        return {
            "id": incident.id,
            "name": incident.name,
            "drill": incident.drill,
            "nature": incident.size_up.nature,
            "location": incident.size_up.location,
            "level": describe.level_name(self.site, incident),
            "control": incident.hospitals.control,
            "opened": times.dated(incident.opened_at, zone),
            "cleared": incident.cleared_at and times.dated(incident.cleared_at, zone),
            "merged_into": incident.merged_into,
            "as_of": times.dated(self.moment, zone),
            "only": self.facility,
        }


def _until(moment: datetime, log: Iterable[Record]) -> Iterator[Record]:
    """A merge copies records with their own times, so the log is sifted and not cut short.

    Once a patient's or a notice's record is left out, so is the rest of their story: a clock that
    was set back must not leave a record without the one that it builds on.
    """
    left_out: set[tuple[str, int] | None] = set()
    for record in log:
        subject = _subject(record)
        if record.at <= moment and subject not in left_out:
            yield record
        elif subject:
            left_out.add(subject)


def _subject(record: Record) -> tuple[str, int] | None:
    match record.event:
        case events.PatientEvent(patient=patient):
            return "patient", patient
        case events.NoticeEvent(number=number):
            return "notice", number
    return None
