"""Calling a unit's patients in, with a suggested hospital."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import islice

from gateway.incident import describe, destinations, events
from gateway.incident.destinations import Option, Suggestion
from gateway.incident.proposals import Transport
from gateway.incident.rules import audiences, control, notices, post
from gateway.incident.rules.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.outbound import Urgency

FULLEST_UNIT = 50  # a longer list is a unit that never said DEPART; its older entries are history


def call_in(turn: Turn, unit: str, patients: Sequence[Patient]) -> None:
    """One notice for these patients; and for the others aboard too, if their hospital changes."""
    called = {patient.id: patient for patient in patients}
    others = [p for p in _companions(turn, unit, patients[0]) if p.id not in called and p.alive]
    suggestion = _suggest(turn, patients, others)
    called |= {p.id: p for p in others if p.bound_for not in (None, suggestion.facility)}
    # A notice that this one replaces may never be sent, so all of its patients come along.
    for patient in list(called.values()):
        for older in turn.incident.notices.open_about(patient.id):
            if older.raised.purpose == "call_in":
                still = describe.subjects(turn.incident, older)
                called |= {p.id: p for p in still if p.aboard and p.unit == unit and p.alive}
                notices.close(turn, older)
    _raise(turn, unit, list(called.values()), suggestion)


def _raise(turn: Turn, unit: str, patients: list[Patient], suggestion: Suggestion) -> None:
    assigner = audiences.assigner(turn)
    at_control = turn.incident.hospitals.control
    notice = notices.raise_notice(
        turn,
        audiences.person_party(assigner.name) if assigner else audiences.facility_party(at_control),
        "call_in",
        "transport.call_in",
        {"unit": unit, "facility": suggestion.facility, "reason": suggestion.reason},
        urgency=notices.urgency_of(patients),
        patients=patients,
        proposal=Transport(
            unit=unit, patients=tuple(p.id for p in patients), facility=suggestion.facility
        ),
    )
    for patient in patients:
        turn.conclude(events.PatientCalledIn(patient.id, notice.number, suggestion.facility))
    if assigner is None:
        brief(turn, at_control, patients)
    elif not turn.site.plan.transport.sole_contact:
        inform(turn, at_control, "transport.being_assigned", patients)


def reconsider(turn: Turn, facility: str) -> None:
    """A hospital can take less than was thought: suggest anew for those not yet promised to it."""
    census = turn.incident.patients
    waiting = [p for p in census.by_bed[facility] if p.aboard and not p.confirmed]
    for unit, status in dict.fromkeys((p.unit or "", p.status) for p in waiting):
        patients = [p for p in census.by_unit[unit, status] if p.alive]
        if _suggest(turn, [], patients).facility != facility:
            call_in(turn, unit, patients)


def go_unconfirmed(turn: Turn, patients: Iterable[Patient]) -> None:
    """No patient waits on a text: whoever has no hospital yet gets one, marked unconfirmed."""
    waiting = [p for p in patients if p.aboard and p.alive and p.destination is None]
    if not waiting:
        return
    aboard = [p for p in _companions(turn, waiting[0].unit or "", waiting[0]) if p.alive]
    facility = next((p.destination for p in aboard if p.destination), None)
    if facility is None and (rule := turn.site.plan.transport.no_contact):
        options = _options(turn, aboard, promised_only=True)
        facility = destinations.without_contact(aboard, options, rule, control.chain(turn)[0])
    facility = facility or waiting[0].suggested or _suggest(turn, waiting, []).facility
    for patient in {p.id: p for p in (*waiting, *aboard)}.values():
        if patient.destination is None and (patient in waiting or patient.suggested != facility):
            turn.conclude(events.DestinationAssigned(patient.id, facility, confirmed=False))


def inform(
    turn: Turn, facility: str, template: str, patients: Sequence[Patient], **data: object
) -> None:
    """Tell a hospital of a unit's patients, wanting no answer."""
    load = describe.load(turn.site, turn.incident, patients, turn.now)
    about = {"load": load, "confirmed": all(patient.confirmed for patient in patients), **data}
    news = News(template, about, notices.urgency_of(patients))
    post.tell_others(turn, audiences.hospital(turn, facility), news)
    brief(turn, facility, patients)


def brief(turn: Turn, facility: str, patients: Iterable[Patient]) -> None:
    for patient in patients:
        if facility not in patient.briefed:
            turn.conclude(events.HospitalBriefed(patient.id, facility))


def let_reds_leave(turn: Turn, unit: str, patients: Sequence[Patient]) -> None:
    """Some plans send the first units with reds off before their call-in is answered."""
    allowed = islice(turn.incident.red_units, turn.site.plan.transport.reds_leave_early)
    about = f"{unit} may leave"
    reds = [p for p in patients if p.color == "red" and p.status == "loaded" and not p.destination]
    if reds and unit in allowed and about not in turn.incident.reminded:
        turn.conclude(events.ReminderGiven(about))
        news = News("transport.may_leave", {"unit": unit}, Urgency.PROMPT, f"destination {unit}")
        post.tell(turn, audiences.crew(turn, unit, reds), news)


def usual_arrival(turn: Turn, patients: Sequence[Patient]) -> datetime | None:
    facility = next((patient.destination for patient in patients if patient.destination), None)
    if facility not in turn.site.facilities:
        return None
    return turn.now + timedelta(minutes=_minutes(turn, facility))


def _companions(turn: Turn, unit: str, patient: Patient) -> list[Patient]:
    aboard = turn.incident.patients.by_unit[unit, patient.status]
    return list(islice(reversed(aboard), FULLEST_UNIT))


def _suggest(turn: Turn, new: Sequence[Patient], others: Sequence[Patient]) -> Suggestion:
    decided = {p.destination for p in new if p.confirmed or p.status == "en_route"}
    if len(decided) == 1 and (facility := decided.pop()) and not any(p.call_in for p in new):
        return Suggestion(facility, "assigned")
    everyone = [*new, *others]
    bound = next((p.bound_for for p in (*others, *new) if p.bound_for), None)
    if bound and bound not in (hospital.id for hospital in turn.site.hospitals):
        return Suggestion(bound, "same_unit")
    asked = any(patient.requested not in (None, bound) for patient in new)
    spread = turn.site.plan.transport.spread
    staying = None if asked and not any(p.confirmed for p in others) else bound
    return destinations.suggest(everyone, _options(turn, everyone), spread=spread, staying=staying)


def _options(turn: Turn, patients: Sequence[Patient], promised_only: bool = False) -> list[Option]:
    incident = turn.incident
    census = incident.patients
    elsewhere = [
        i
        for i in turn.world.open_incidents
        if i is not incident and not (i.drill or incident.drill)
    ]
    own = Counter((patient.bound_for, patient.category) for patient in patients)
    ids = {patient.id for patient in patients}
    relatives = (kin for p in patients if p.family for kin in census.by_family[p.family])
    family_at = {kin.bound_for for kin in relatives if kin.id not in ids}
    options = []
    for hospital in turn.site.hospitals:
        name, known = hospital.id, incident.hospitals[hospital.id]
        left = incident.hospitals.beds_left(name)
        for color in left:
            taken = sum(other.hospitals.taken_since_report(name, color) for other in elsewhere)
            left[color] = min(known.beds[color], left[color] + own[name, color]) - taken
        sent = {color: n - own[name, color] for color, n in census.by_bed.counts(name).items()}
        options.append(
            Option(
                facility=name,
                capabilities=hospital.capabilities,
                minutes=_minutes(turn, name),
                diverting=known.diverting,
                beds=known.beds,
                left=left,
                sent=census.by_destination.counts(name) if promised_only else sent,
                has_family=name in family_at,
            )
        )
    return options


def _minutes(turn: Turn, facility: str) -> float:
    zone = turn.site.zone(turn.incident.size_up.zone)
    return (zone.minutes if zone else {}).get(facility) or turn.site.facilities[facility].minutes
