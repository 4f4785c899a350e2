"""Turns the log into public events, a whole message at a time. No I/O."""

from collections.abc import Iterator
from dataclasses import dataclass

from gateway.feed import events as public
from gateway.feed.changes import Changes, News
from gateway.feed.shapes import IncidentName, Unit
from gateway.incident import events
from gateway.incident.log import Event, Record
from gateway.incident.state import Incident
from gateway.incident.world import World

# Nothing public depends on these, so they are passed over.
PRIVATE = frozenset(
    name
    for name, kind in Event.kinds.items()
    if issubclass(kind, events.SiteEvent | events.NoticeEvent)
    or kind in (events.HospitalBriefed, events.PatientCalledIn)
)

_FIRST_COPIES = (events.PatientTagged, events.ResourceRequested, events.UnitStatusChanged)


@dataclass(frozen=True)
class Published:
    seq: int  # of the last record that went into it
    event: public.AnyEvent


class Translator:
    def __init__(self, world: World, last_id: int) -> None:
        self._world = world
        self._last_id = last_id
        self._latest: Record | None = None
        self._changes: dict[int, Changes] = {}
        self._direct: list[tuple[bool, News]] = []  # told as reported, with whether it is a drill's
        self._site_units: list[str] = []
        self._merging = False

    def take(self, record: Record) -> list[Published]:
        """Returns the events of the message before, once this record shows that it is over."""
        is_next = self._latest and self._latest.message != record.message
        begins_merge = not self._merging and self._is_copy(record, is_next=bool(is_next))
        finished = self.finish() if begins_merge or (is_next and not self._merging) else []
        self._merging |= begins_merge
        self._apply(record)
        self._latest = record
        return finished

    def finish(self) -> list[Published]:
        """The events of the message in hand. Call it where the log ends."""
        latest, news = self._latest, [*self._direct, *self._of_incidents()]
        self._changes, self._direct, self._site_units, self._merging = {}, [], [], False
        return [self._numbered(latest, drill, each) for drill, each in news] if latest else []

    def _is_copy(self, record: Record, *, is_next: bool) -> bool:
        """A merge begins by copying one incident's records, messages and all, into the other."""
        if not isinstance(record.event, _FIRST_COPIES) or record.incident is None:
            return False
        if self._site_units and not is_next:  # AVAIL and OOS are recorded in every incident
            return False
        return any(
            (original.at, original.event.kind) == (record.at, record.event.kind)
            for other in self._world.open_incidents
            if other.id != record.incident
            for original in other.said.get(record.message, ())
        )

    def _apply(self, record: Record) -> None:
        incident = self._world.incidents.get(record.incident or 0)
        if incident:
            self._changes_in(incident).expect(record)
        self._world.apply(record)
        match record.event:
            case events.IncidentOpened() if record.incident:
                opened = self._world.incidents[record.incident]
                self._changes[opened.id] = Changes(opened, is_new=True)
            case events.IncidentMerged(into=into) if incident:
                self._merged(incident, self._world.incidents[into])
            case events.UnitStatusChanged(unit=unit_id, status=status) if not incident:
                unit = Unit(id=unit_id, status=status, eta=None, request=None)
                data = public.UnitData(incident=None, unit=unit)
                self._direct.append((False, ("unit.status_changed", data)))
                self._site_units.append(unit_id)
            case _ if not incident or (incident.drill and record.by):  # else the site's, repeated
                self._direct += [(bool(incident), each) for each in _of_hospital(record, incident)]

    def _changes_in(self, incident: Incident) -> Changes:
        if incident.id not in self._changes:
            self._changes[incident.id] = Changes(incident)
        return self._changes[incident.id]

    def _merged(self, incident: Incident, into: Incident) -> None:
        data = public.MergeData(
            incident=IncidentName.of(incident),
            into=IncidentName.of(into),
            requests=self._changes_in(into).absorb(incident),
        )
        self._direct.append((incident.drill, ("incident.merged", data)))
        self._merging = False

    def _of_incidents(self) -> Iterator[tuple[bool, News]]:
        for changes in self._changes.values():
            for unit in self._site_units:
                changes.forget_unit(unit)
            yield from ((changes.incident.drill, news) for news in changes.news())

    def _numbered(self, latest: Record, drill: bool, news: News) -> Published:
        self._last_id += 1
        kind, data = news
        fields = {"id": self._last_id, "type": kind, "timestamp": latest.at, "drill": drill}
        return Published(latest.seq, public.TYPES[kind].model_validate(fields | {"data": data}))


def _of_hospital(record: Record, incident: Incident | None) -> Iterator[News]:
    name = IncidentName.of(incident) if incident else None
    match record.event:
        case events.BedsReported(facility=hospital, beds=beds):
            yield (
                "hospital.beds_reported",
                public.BedsData(incident=name, hospital=hospital, beds=beds),
            )
        case events.DiversionChanged(facility=hospital, diverting=diverting):
            data = public.DiversionData(incident=name, hospital=hospital, diverting=diverting)
            yield "hospital.diversion_changed", data
