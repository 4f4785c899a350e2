"""The data for those templates that are fetched once, and not kept live."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import datetime

import parsers
from gateway.incident.state import Incident, Patient
from gateway.records.listing import PAPERS, Listed
from gateway.web.board import placing
from gateway.web.board.look import Data, Look


@dataclass(frozen=True)
class Summary:
    id: int
    name: str
    drill: bool
    open: bool
    opened_at: datetime

    @classmethod
    def of(cls, incident: Incident) -> "Summary":
        return cls(incident.id, incident.name, incident.drill, incident.open, incident.opened_at)


def history(look: Look, patient: Patient) -> Data:
    relatives = look.incident.patients.by_family[patient.family or 0] if look.incident else ()
    is_hospital = look.is_current and look.member.role == "hospital"
    return {
        "incident": look.incident,
        "patient": patient,
        "family": [kin for kin in relatives if kin is not patient and look.may_see(kin)],
        "may_assign": is_hospital and look.has_control(look.incident),
        "receives": is_hospital and look.member.facility == patient.destination,
    }


def preview(look: Look, text: str) -> Data:
    reading = parsers.parse(text, look.site.vocabulary)
    return {
        "reading": reading,
        "commands": [(each, _said(asdict(each))) for each in reading.commands],
        "outside_drill": placing.place(look, reading).outside_drill,
    }


def _said(fields: Data) -> Data:
    unsaid = (None, (), "")
    return {name: it for name, it in fields.items() if it not in unsaid and it is not False}


def records(
    look: Look,
    catalog: Iterable[Listed],
    incidents: Iterable[Summary | None],
    older: int,
    at: datetime | None,
) -> Data:
    logs: dict[str, list[Listed]] = defaultdict(list)  # the formats of each, by title
    papers: dict[str, list[Listed]] = defaultdict(list)
    for each in catalog:
        (papers if each.name in PAPERS else logs)[each.title].append(each)
    return {
        "incident": look.incident,
        "limit": look.limit,
        "records": logs,
        "papers": papers,
        "incidents": [each for each in incidents if each],
        "older": older,
        "at": at,
    }
