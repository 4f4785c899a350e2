"""The transportation log and the triage list."""

from collections.abc import Iterator
from dataclasses import replace

from gateway.incident import describe, events
from gateway.incident.state import Patient
from gateway.records.case import Case
from gateway.records.tables import Cell, Column, Row, Swatch
from gateway.records.terms import stage
from gateway.site.site import Site

# eScene.08. Its black means dead, so the expectant, who are alive, take its code for gray.
NEMSIS = {"red": "2708001", "yellow": "2708003", "green": "2708005", "black": "2708009"}
NEMSIS_EXPECTANT = "2708007"


def plan_columns(site: Site) -> list[Column]:
    return [Column(column.field, column.heading) for column in site.plan.papers.transport_log]


def tagged(case: Case) -> Iterator[Row]:
    return (row(case, patient) for patient in case.patients)


def carried(case: Case) -> Iterator[Row]:
    """Everyone who has a unit or a destination, in the order in which they left."""
    going = [patient for patient in case.patients if patient.unit or patient.destination]
    going.sort(key=lambda p: (p.at_scene, p.departed_at or p.arrived_at or p.tagged_at))
    return (row(case, patient) for patient in going)


def row(case: Case, patient: Patient) -> Row:
    by_air = describe.unit_type(case.site, patient.unit) == "air"
    word = describe.color_word(case.site, patient.color, patient.expectant)
    return {
        "number": case.incident.patients.numbers.get(patient.id),
        "tag": patient.tag,
        "color": Swatch(word, patient.category),
        "age": describe.who(replace(patient, sex=None)).replace("yo", ""),
        "sex": patient.sex,
        "age_and_sex": describe.who(patient),
        "complaint": patient.complaint,
        "unit": patient.unit,
        "unit_type": case.unit_type(patient.unit),
        "air": case.label("by_air") if by_air else None,
        "destination": patient.destination,
        "tagged": patient.tagged_at,
        "tagged_by": case.speaker(patient.history[0]),
        "departed": patient.departed_at,
        "eta": patient.due,
        "arrived": patient.arrived_at,
        "status": case.label(stage(patient)),
        "remarks": _remarks(case, patient),
        "nemsis": NEMSIS_EXPECTANT if patient.expectant else NEMSIS.get(patient.category),
    }


def _remarks(case: Case, patient: Patient) -> list[Cell]:
    flags = {
        "contaminated": patient.contaminated,
        "decontaminated": patient.decontaminated,
        "conflict": case.incident.patients.in_conflict(patient),
        "unconfirmed": patient.destination and not patient.confirmed,
        "walked_in": patient.walked_in and patient.status == "arrived",
        "refused_care": patient.refused_care,
    }
    remarks = case.labels(flags)
    if patient.place and patient.status == "on_scene":
        remarks.append(case.forms.say("place", place=patient.place))
    if stops := _earlier_stops(case, patient):
        remarks.append(case.forms.say("earlier_stops", stops=stops))
    return remarks


def _earlier_stops(case: Case, patient: Patient) -> list[str]:
    said = (record.event for record in case.story(patient))
    reached = dict.fromkeys(e.facility for e in said if isinstance(e, events.PatientArrived))
    return [facility for facility in reached if facility != patient.destination]
