"""Telling the crew where to go, and each hospital who is coming and who no longer is."""

from gateway.incident import describe, events
from gateway.incident.log import Event
from gateway.incident.rules.change import Change, loads
from gateway.incident.rules.evacuation import call_ins
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.outbound import Urgency


def announce(turn: Turn, changes: list[Change]) -> None:
    counted = [change for change in changes if change.after.counted and _has_had_a_hospital(change)]
    if not counted:
        return
    for change in counted:
        _stand_down_old_hospital(turn, change)
    directed = [change for change in counted if _has_new_directions(change)]
    before = {change.after.id: change.before for change in directed}
    for patients in loads(directed):
        _direct_crew(turn, patients, [was for p in patients if (was := before[p.id])])
    for patients in loads(
        c for c in directed if c.after.destination and c.of("destination", "unit")
    ):
        _tell_hospitals(turn, patients)
    _announce_departures(turn, [change for change in counted if change.after.destination])


def _has_had_a_hospital(change: Change) -> bool:
    return bool(change.after.destination or (change.before and change.before.destination))


def _has_new_directions(change: Change) -> bool:
    patient = change.after
    if not patient.aboard:
        return False
    came_with_a_hospital = change.of("unit") and patient.destination == patient.suggested
    return came_with_a_hospital or change.of("destination", "confirmed")


def _stand_down_old_hospital(turn: Turn, change: Change) -> None:
    before, after = change.before, change.after
    if before is None or before.destination in (None, after.destination):
        return
    told = [facility for facility in before.briefed if facility == before.destination]
    if after.status == "arrived":
        told.append(turn.incident.hospitals.control)
    elif change.of("unit"):
        return  # they have had the correction
    data = {"patient": turn.view(after), "facility": before.destination}
    news = News("transport.not_coming", data, Urgency.PROMPT)
    post.tell_others(turn, audiences.hospitals(turn, told), news)


def _direct_crew(turn: Turn, patients: list[Patient], before: list[Patient]) -> None:
    lead = max(patients, key=lambda patient: (patient.confirmed, bool(patient.destination)))
    unit = lead.unit or ""
    earlier = next((p.destination for p in before if p.destination and p.unit == unit), None)
    if lead.destination is None and earlier is None:
        return
    told = (p for p in call_ins.whole_load(turn, patients) if p.confirmed)
    if (
        not lead.confirmed
        and earlier is None
        and any(p.destination == lead.destination for p in told)
    ):
        return  # they have that hospital from control already
    facility = turn.site.facilities.get(lead.destination or "")
    load = describe.load(turn.site, turn.incident, patients, turn.now)
    data = {
        "load": load | {"destination": lead.destination},
        "at_last": lead.confirmed and earlier == lead.destination,
        "name": facility.name if facility else "",
        "confirmed": lead.confirmed,
        "instead_of": earlier if earlier != lead.destination else None,
        "ask_eta": turn.site.plan.transport.confirm_with_eta and lead.status == "loaded",
    }
    has_red = turn.incident.patients.by_unit.counts((unit, lead.status))["red"]
    urgency = Urgency.RED if has_red else Urgency.PROMPT
    crew = audiences.crew(turn, unit, patients)
    if _just(turn, lead, events.DestinationAssigned, by_sender=True):
        crew = audiences.besides_speaker(turn, crew)  # who chose it, and has had it read back
    post.tell(turn, crew, News("transport.destination", data, urgency, f"destination {unit}"))


def _tell_hospitals(turn: Turn, patients: list[Patient]) -> None:
    """The receiving hospital and control, unless they decided it or are being asked to."""
    lead, control = patients[0], turn.incident.hospitals.control
    assert lead.destination is not None
    knowing = {turn.sender.facility} if turn.sender and turn.sender.role == "hospital" else set()
    if _just(turn, lead, events.PatientCalledIn) and not audiences.assigner(turn):
        knowing.add(control)
    if lead.status == "loaded" and lead.destination not in knowing:
        call_ins.inform(turn, lead.destination, "transport.expect", patients)
    call_ins.brief(turn, lead.destination, patients)
    if control != lead.destination and control not in knowing:
        call_ins.inform(turn, control, "transport.going", patients)


def _announce_departures(turn: Turn, changes: list[Change]) -> None:
    leaving, delayed, held_back = [], [], []
    for change in changes:
        was, now = change.before and change.before.status, change.after.status
        if now == "en_route" and (change.of("status", "destination", "unit") or change.became_red):
            leaving.append(change)
            _revise_eta(turn, change)
        elif now == "en_route" and change.of("due"):
            delayed.append(change)
        elif (was, now) == ("en_route", "loaded") and not change.of("unit"):
            held_back.append(change)
    for patients in loads(leaving):
        _report_incoming(turn, patients)
    for template, group in (("transport.new_eta", delayed), ("transport.not_left", held_back)):
        for patients in loads(group):
            call_ins.inform(turn, patients[0].destination or "", template, patients)


def _revise_eta(turn: Turn, change: Change) -> None:
    redirected = change.of("destination") and not change.of("due")
    due = call_ins.usual_arrival(turn, [change.after]) if redirected else None
    if due and due > (change.after.due or turn.now):  # a crew that said longer knows better
        turn.conclude(events.EtaGiven(change.after.id, due))


def _report_incoming(turn: Turn, patients: list[Patient]) -> None:
    facility, unit = patients[0].destination or "", patients[0].unit
    is_hospital = any(hospital.id == facility for hospital in turn.site.hospitals)
    if not is_hospital and not audiences.hospital(turn, facility):
        return  # a field site need not have anyone on the roster
    patients = [p for p in notices.replace(turn, patients, "incoming") if p.destination == facility]
    notices.raise_notice(
        turn,
        audiences.facility_party(facility),
        "incoming",
        "transport.incoming",
        {"unit": unit},
        urgency=notices.urgency_of(patients),
        patients=patients,
    )
    call_ins.brief(turn, facility, patients)


def _just(turn: Turn, patient: Patient, kind: type[Event], *, by_sender: bool = False) -> bool:
    """Whether this very message did that to the patient."""
    return any(
        record.message == turn.message and isinstance(record.event, kind)
        for record in patient.history
        if record.by is not None or not by_sender
    )
