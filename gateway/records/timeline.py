"""An incident's records in words: an entry for each thing that a message did."""

import re
from collections import defaultdict
from copy import copy
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from typing import Any, Literal

from gateway.incident import describe, events
from gateway.incident.log import Record
from gateway.incident.state import Incident, Patient
from gateway.records.case import Case
from gateway.records.tables import Row
from gateway.values import fields_of

Sort = Literal["retriage", "correction", "escalation", "note"]

_CORRECTIONS = (
    events.PatientRetagged, events.PatientVoided, events.PatientUnloaded, events.MessageUndone
)  # fmt: skip


@dataclass
class Entry:
    record: Record  # the first of those that it tells of
    patient: Patient | None  # as they were just then
    phrases: list[str] = field(default_factory=list)
    sorts: set[Sort] = field(default_factory=set)
    text: str = ""

    @property
    def at(self) -> datetime:
        return self.record.at

    def row(self, case: Case) -> Row:
        return {"time": self.at, "by": case.speaker(self.record), "activity": self.text}


def entries(case: Case) -> list[Entry]:
    """In order of time."""
    teller = _Teller(case)
    for record in case.incident.records[1:]:
        teller.tell(record)
    for entry in teller.entries:
        entry.text = teller.sentence(entry, undone=not case.stands(entry.record))
    return sorted(teller.entries, key=lambda entry: entry.at)


class _Teller:
    """Folds the incident over again, to see each record against what was known before it."""

    def __init__(self, case: Case) -> None:
        self.case = case
        opening = case.incident.records[0]
        self.incident = Incident(opening)
        self.entries = [Entry(opening, None, [self._phrase(opening, {})])]
        self._said: dict[int, dict[object, Entry]] = defaultdict(dict)  # by message and subject

    def tell(self, record: Record) -> None:
        event = record.event
        patient_id = event.patient if isinstance(event, events.PatientEvent) else None
        before = copy(self.incident.patients.everyone.get(patient_id or -1))
        self.incident.apply(record)
        if phrase_name(event.kind) not in self.case.forms.phrases:
            return
        patient = None if patient_id is None else self.incident.patients[patient_id]
        facts = self._of_patient(before or patient, patient) if patient else {}
        if phrase := self._phrase(record, facts | self._in_words(record)):
            entry = self._entry(record, before or copy(patient))
            entry.phrases.append(phrase)
            if sort := _sort(record, facts):
                entry.sorts.add(sort)

    def sentence(self, entry: Entry, *, undone: bool = False) -> str:
        tag = entry.patient.tag if entry.patient else None
        return self.case.forms.say("entry", tag=tag, phrases=entry.phrases, undone=undone)

    def _entry(self, record: Record, patient: Patient | None) -> Entry:
        subject = (patient.id, record.by) if patient else record.seq
        said = self._said[record.message]
        if subject not in said:
            said[subject] = Entry(record, patient)
            self.entries.append(said[subject])
        return said[subject]

    def _phrase(self, record: Record, facts: dict[str, Any]) -> str:
        return self.case.forms.say(
            phrase_name(record.event.kind), **fields_of(record.event) | facts
        )

    def _of_patient(self, before: Patient, after: Patient) -> dict[str, Any]:
        site, census = self.case.site, self.incident.patients

        def color(patient: Patient) -> str | None:
            return patient.color and describe.color_word(site, patient.color, patient.expectant)

        return {
            "color": color(after),
            "was_color": color(before),
            "who": describe.who(after),
            "was_who": describe.who(before),
            "redescribed": _redescribed(before, after),
            "was_complaint": before.complaint,
            "was_destination": before.destination,
            "destination": after.destination,
            "same_as": None if after.same_as is None else census[after.same_as].tag,
        }

    def _in_words(self, record: Record) -> dict[str, Any]:
        """What the event holds as an ID, a time or a structure."""
        case, plan = self.case, self.case.site.plan
        match record.event:
            case events.EtaGiven(due=due) | events.UnitStatusChanged(due=due):
                return {"due": due and case.clock(due)}
            case events.SizeUpChanged(changes=changes):
                labels = case.forms.words["size_up"]
                given = ((key, said) for key, said in vars(changes).items() if said is not None)
                return {"changes": [(labels[key], said) for key, said in given]}
            case events.LevelChanged():
                return {"name": describe.level_name(case.site, self.incident)}
            case events.TriggerMet(trigger=met):
                return {"name": next((each.name for each in plan.trigger if each.id == met), met)}
            case events.PositionTaken(position=position):
                return {"position": case.position(position)}
            case events.ChecklistTicked(position=position, items=items):
                found = plan.position_named(position)
                checklist = dict(enumerate(found.checklist if found else (), start=1))
                return {"items": [checklist.get(item, item) for item in items]}
            case events.MessageUndone(message=message):
                theirs = (e for e in self._said[message].values() if e.record.by is not None)
                return {"said": [self.sentence(entry) for entry in theirs]}
            case events.NoticeEvent() as event:
                about = about_notice(case, self.incident.notices.all[event.number].raised)
                return {"about": about} | _asked_next(case, event)
        return {}


def _asked_next(case: Case, event: events.NoticeEvent) -> dict[str, Any]:
    if not isinstance(event, events.NoticeClimbed):
        return {}
    members = filter(None, map(case.site.roster.at, event.addresses))
    people = list(dict.fromkeys(member.name for member in members))
    return {"to": event.party and case.party(event.party), "people": people}


def about_notice(case: Case, raised: events.NoticeRaised) -> str:
    census = case.incident.patients.everyone
    tags = [census[patient].tag for patient in raised.patients if patient in census]
    purpose = case.forms.words["purposes"][raised.purpose]
    return case.forms.say("notice", purpose=purpose, unit=raised.data.get("unit"), tags=tags)


def _redescribed(before: Patient, after: Patient) -> bool:
    """Filling a gap corrects nothing."""
    known = ("sex", "age_years")
    return any(getattr(before, key) not in (None, getattr(after, key)) for key in known)


def _sort(record: Record, facts: dict[str, Any]) -> Sort | None:
    match record.event:
        case events.PatientTriaged() if facts["was_color"] not in (None, facts["color"]):
            return "retriage"
        case events.PatientDescribed(complaint=complaint):
            replaced = complaint and facts["was_complaint"] not in (None, complaint)
            return "correction" if facts["redescribed"] or replaced else None
        case events.DestinationAssigned() | events.PatientArrived():
            moved = facts["was_destination"] not in (None, facts["destination"])
            return "correction" if moved else None
        case events.NoticeClimbed():
            return "escalation"
        case events.Noted():
            return "note"
    return "correction" if isinstance(record.event, _CORRECTIONS) else None


@cache
def phrase_name(kind: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", "_", kind).lower()
