"""What each panel's template is given, beyond the `look` itself."""

from collections import Counter, defaultdict
from datetime import datetime
from typing import Any

from gateway.incident import describe, response
from gateway.incident.proposals import Transport
from gateway.incident.state import Incident, Notice, Patient
from gateway.incident.state.census import Census
from gateway.incident.state.hospitals import Hospital
from gateway.site.settings import Facility
from gateway.web.board.look import Look

CARDS = 20  # the most urgent; others come up as these are dealt with
BED_COLORS = ("red", "yellow", "green")

Data = dict[str, Any]


def heading(look: Look) -> Data:
    incident = look.incident
    waiting = Counter(each.id for each, _ in look.own_notices)
    return {
        "level": describe.level_name(look.site, incident) if incident else None,
        "others": [(it, waiting[it.id]) for it in look.world.open_incidents if it is not incident],
    }


def counts(look: Look) -> Data:
    """Only for the views that show every patient."""
    census = look.incident.patients if look.incident else Census()
    stages: Counter[str] = Counter(
        {status: len(census.by_status[status]) for status in census.by_status}
    )
    blacks = [each for each in census.everyone.values() if each.color == "black" and each.counted]
    morgue = sum(each.status == "on_scene" and not each.alive for each in blacks)
    stages.update(on_scene=-morgue, morgue=morgue)
    return {
        "total": len(census),
        "colors": census.counts,
        "at_scene": census.by_status.counts("on_scene") + census.by_status.counts("loaded"),
        "stages": stages,
        "expectant": sum(each.expectant for each in blacks),
    }


def reds(look: Look) -> Data:
    """Those not yet in a hospital, the least far along first."""
    order = ("on_scene", "loaded", "en_route")
    found = [p for p in look.patients_in(look.incident) if p.color == "red" and p.status in order]
    return {"patients": sorted(found, key=lambda patient: order.index(patient.status))}


def hospitals(look: Look) -> Data:
    used = look.incident.patients.by_destination if look.incident else ()
    places = [p for p in look.site.facilities.values() if p.kind == "hospital" or p.id in used]
    return {"hospitals": [_hospital(look, place) for place in places]}


def capacity(look: Look) -> Data:
    return {"hospital": _hospital(look, look.site.facilities[look.member.facility or ""])}


def _hospital(look: Look, place: Facility) -> Data:
    incident = look.incident
    if incident and (incident.open or look.pinned):
        known, left = incident.hospitals[place.id], incident.hospitals.beds_left(place.id)
    else:
        known = _standing(look, place.id)
        left = known.beds
    sent = incident.patients.by_destination[place.id] if incident else ()
    return {
        "place": place,
        "control": bool(incident and incident.hospitals.control == place.id),
        "diverting": known.diverting,
        "reported_at": known.reported_at,
        "beds": [(color, left[color], known.beds[color]) for color in left if color in BED_COLORS],
        "coming": sum(patient.status != "arrived" for patient in sent),
        "arrived": sum(patient.status == "arrived" for patient in sent),
    }


def _standing(look: Look, facility: str) -> Hospital:
    """Between incidents, a hospital's last word."""
    beds = look.world.standing.get(("BedsReported", facility))
    diversion = look.world.standing.get(("DiversionChanged", facility))
    return Hospital(
        reported_at=beds.at if beds else None,
        beds=getattr(beds and beds.event, "beds", {}),
        diverting=getattr(diversion and diversion.event, "diverting", False),
    )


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


def units(look: Look) -> Data:
    """Those that carry someone, by what they are doing; the rest, by what was last said."""
    by_state = defaultdict(list)
    if incident := look.incident:
        for unit in incident.resources.units.values():
            doing = [s for s in ("loaded", "en_route") if incident.patients.by_unit[unit.unit, s]]
            by_state[doing[0] if doing else unit.status].append(unit)
    return {"by_state": by_state}


def run_card(look: Look) -> Data:
    incident = look.incident
    if incident is None or not incident.open:
        return {"due": None, "level": None, "scene": None}
    return {
        "due": response.due(look.site, incident),
        "level": describe.level_name(look.site, incident),
        "scene": describe.scene(look.site, incident, look.now),
    }


def senders(look: Look) -> Data:
    strangers = sorted(
        look.world.people.strangers.values(),
        key=lambda each: (not any(hold.held.urgent for hold in each.holds), -each.number),
    )
    return {"strangers": strangers[:CARDS], "total": len(strangers)}
