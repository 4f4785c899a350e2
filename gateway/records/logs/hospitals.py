"""What each hospital said it could take, and what it was sent."""

from collections.abc import Iterator

from gateway.records.case import Case
from gateway.records.tables import Cell, Row
from gateway.records.terms import BED_COLORS
from gateway.site.settings import Facility


def capability(case: Case) -> Iterator[Row]:
    return (_row(case, place) for place in case.receivers)


def _row(case: Case, place: Facility) -> Row:
    hospitals, census = case.incident.hospitals, case.incident.patients
    hospital, left = hospitals[place.id], hospitals.beds_left(place.id)
    sent = census.by_destination.counts(place.id)
    flags = {
        "control": hospitals.control == place.id,
        "diverting": hospital.diverting,
        "silent": hospital.alerted_at and not hospital.reported_at,
        "over": any(beds < 0 for beds in left.values()),
        "field_site": place.kind == "field_site",
    }
    row: dict[str, Cell] = {
        "hospital": case.forms.say("facility", id=place.id, name=place.name),
        "capabilities": [case.label(each) for each in place.capabilities],
        "reported": hospital.reported_at,
        "sent_total": sent.total(),
        "arrived_total": sum(p.status == "arrived" for p in census.by_destination[place.id]),
        "remarks": case.labels(flags),
    }
    for color in BED_COLORS:
        row[f"beds_{color}"] = hospital.beds.get(color)
        row[f"sent_{color}"] = sent[color]
        row[f"left_{color}"] = left.get(color)
    return row
