"""A card for each unit that a hospital must place or expect."""

from collections import defaultdict
from datetime import datetime

from gateway.incident import describe
from gateway.incident.proposals import Transport
from gateway.incident.state import Incident, Notice, Patient
from gateway.web.board.look import Data, Look

CARDS = 20  # the most urgent; others come up as these are dealt with


def call_ins(look: Look) -> Data:
    own = _own(look, "call_in")
    cards = [_call_in(look, look.incident, each) for each in own[:CARDS] if look.incident]
    return {"cards": cards, "total": len(own)}


def _own(look: Look, purpose: str) -> list[Notice]:
    here = (notice for incident, notice in look.own_notices if incident is look.incident)
    return [notice for notice in here if notice.raised.purpose == purpose]


def _call_in(look: Look, incident: Incident, notice: Notice) -> Data:
    proposal = notice.raised.proposal
    assert isinstance(proposal, Transport)
    patients = describe.most_urgent_first(describe.subjects(incident, notice))
    color = patients[0].color
    return {
        "notice": notice,
        "unit": proposal.unit,
        "patients": patients,
        "facility": proposal.facility,
        "data": describe.notice(look.site, incident, notice, look.now),
        "choices": [
            {
                "id": place.id,
                "diverting": incident.hospitals[place.id].diverting,
                "left": incident.hospitals.beds_left(place.id).get(color) if color else None,
            }
            for place in look.site.hospitals
            if place.id != proposal.facility
        ],
    }


def incoming(look: Look) -> Data:
    """By unit: those on the road by ETA, then those that have yet to leave."""
    loads: dict[tuple[object, ...], list[Patient]] = defaultdict(list)
    for patient in look.patients_in(look.incident):
        if patient.status in ("on_scene", "loaded", "en_route"):
            loads[patient.unit or patient.id, patient.status].append(patient)
    ordered = sorted(map(describe.most_urgent_first, loads.values()), key=_expected)
    unanswered: dict[int, list[int]] = defaultdict(list)
    for notice in _own(look, "incoming"):
        for patient_id in notice.raised.patients:
            unanswered[patient_id].append(notice.number)
    cards = [
        {
            "patients": load,
            "numbers": sorted({number for each in load for number in unanswered[each.id]}),
            "arrival": _arrival(look, load),
        }
        for load in ordered[:CARDS]
    ]
    return {"cards": cards, "total": len(ordered)}


def _expected(load: list[Patient]) -> tuple[bool, bool, datetime, int]:
    first = load[0]
    return first.status != "en_route", not first.due, first.due or first.tagged_at, first.priority


def _arrival(look: Look, load: list[Patient]) -> str:
    """By unit only where that can mean nobody else: it may be loading for another hospital."""
    unit, census = load[0].unit, look.incident and look.incident.patients
    if unit and census and load[0].status == "en_route" and not census.find(unit):
        return f"ARRIVED {unit}"
    return "ARRIVED " + " ".join(patient.tag for patient in load)
