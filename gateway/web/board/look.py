"""Who is looking at what, and how much of it they may see."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from gateway.incident.rules.telling import audiences
from gateway.incident.state import Incident, Notice, Patient
from gateway.incident.world import World
from gateway.site.members import Member
from gateway.site.site import Site

DRILL_LINGERS = timedelta(minutes=30)

Data = dict[str, Any]  # for a template


@dataclass(frozen=True)
class Screen:
    member: Member
    view: str
    incident: int | None = None  # None follows whichever is current


@dataclass(frozen=True)
class Look:
    """A screen at one moment. It holds only until the next `await`."""

    site: Site
    world: World
    now: datetime
    member: Member
    view: str
    incident: Incident | None
    pinned: bool = False

    @property
    def views(self) -> tuple[str, ...]:
        """Those open to this member, their own first."""
        match self.member.role:
            case "dispatch":
                return ("dispatch", "command", "wall", "records")
            case "hospital" if self.has_control(self.incident):
                return ("control", "hospital", "records")
            case "hospital":
                return ("hospital", "records")
        return ("command", "wall", "records")

    def has_control(self, incident: Incident | None) -> bool:
        control = incident.hospitals.control if incident else usual_control(self.site)
        return self.member.role == "hospital" and self.member.facility == control

    def limit_in(self, incident: Incident | None) -> str | None:
        """The one facility whose patients they see, unless they see all."""
        if self.member.role != "hospital":
            return None
        sees_all = self.view != "hospital" and self.has_control(incident)
        return None if sees_all else self.member.facility or ""

    @cached_property
    def limit(self) -> str | None:
        return self.limit_in(self.incident)

    @property
    def records_role(self) -> str:
        """Their role, as the records know it."""
        return "control" if self.has_control(self.incident) else self.member.role

    def patients_in(self, incident: Incident | None) -> list[Patient]:
        if incident is None:
            return []
        limit = self.limit_in(incident)
        return list(incident.patients if limit is None else incident.patients.by_destination[limit])

    def may_see(self, patient: Patient) -> bool:
        return patient.counted and self.limit in (None, patient.destination)

    @cached_property
    def own_notices(self) -> list[tuple[Incident, Notice]]:
        """Those that they may answer, in any incident, most urgent first."""
        parties = audiences.parties_of(self.member)
        own = [
            (incident, notice)
            for incident in self.world.incidents.values()
            if incident.merged_into is None
            for notice in incident.notices.open.values()
            if not parties.isdisjoint(notice.reached)
        ]
        return sorted(own, key=lambda pair: (pair[1].raised.urgency, pair[1].number))

    @property
    def is_current(self) -> bool:
        """The rules still take commands for it."""
        return self.incident is not None and self.incident.id in self.world.incidents


def usual_control(site: Site) -> str:
    return (*site.settings.control, *(each.id for each in site.hospitals), "")[0]


def current_incident(world: World, member: Member, now: datetime) -> Incident | None:
    """The one they joined; else the oldest, so that a new one never replaces what is being read."""
    everything = world.open_incidents
    joined = [each for each in everything if each.id == world.people[member.name].incident]
    real = [each for each in everything if not each.drill]
    ended = [each for each in reversed(world.incidents.values()) if _lingers(each, now)]
    still_moving = [
        each for each in ended if not each.drill and each.patients.by_status["en_route"]
    ]
    return next(iter(joined or real or everything or still_moving or ended), None)


def _lingers(incident: Incident, now: datetime) -> bool:
    """A screen left saying DRILL would make the next real report look like one."""
    is_stale_drill = incident.drill and now - (incident.cleared_at or now) > DRILL_LINGERS
    return incident.merged_into is None and not is_stale_drill
