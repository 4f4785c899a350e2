"""Calling a unit's patients in, with a suggested hospital."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import chain, islice

from gateway.incident import describe, destinations, events
from gateway.incident.destinations import Option, Suggestion
from gateway.incident.proposals import Transport
from gateway.incident.rules.evacuation import control
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.outbound import Urgency

FULLEST_UNIT = 50  # more than this is a unit that never says DEPART, and its older loads are gone


def call_in(turn: Turn, patients: Sequence[Patient]) -> None:
    """One notice for these patients; and for the others aboard too, if their hospital changes."""
    bound = _where_the_rest_go(turn, patients)
    suggestion = _suggest(turn, patients, bound)
    if bound not in (None, suggestion.facility):  # alone they would go elsewhere, so weigh everyone
        suggestion = _suggest(turn, whole_load(turn, patients), bound)
    aboard = _companions(turn, patients[0]) if bound not in (None, suggestion.facility) else ()
    moved = [patient for patient in aboard if patient.bound_for != suggestion.facility]
    called = [p for p in notices.replace(turn, [*patients, *moved], "call_in") if p.alive]
    _raise(turn, patients[0].unit or "", called, suggestion)


def still_suits(turn: Turn, patient: Patient) -> bool:
    bound = patient.bound_for
    return _suggest(turn, whole_load(turn, [patient]), bound).facility == bound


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
    asked = None if assigner else at_control
    for patient in patients:
        turn.conclude(events.PatientCalledIn(patient.id, notice.number, suggestion.facility, asked))
    has_red = notice.raised.urgency == Urgency.RED
    if assigner and has_red and not turn.site.plan.transport.sole_contact:
        inform(turn, at_control, "transport.being_assigned", patients)


def reconsider(turn: Turn, facility: str) -> None:
    """A hospital can take less than was thought: suggest anew for those not yet promised to it."""
    waiting = [p for p in turn.incident.patients.by_bed[facility] if p.aboard and not p.confirmed]
    # The least urgent give up their beds first.
    for patient in reversed(describe.most_urgent_first(waiting)):
        if patient.suggested == facility and not still_suits(turn, patient):
            call_in(turn, list(_companions(turn, patient)))


def go_unconfirmed(turn: Turn, patients: Iterable[Patient]) -> None:
    """No patient waits on a text: their unit gets a hospital now, marked unconfirmed."""
    waiting = [patient for patient in patients if patient.aboard and patient.alive]
    if not waiting:
        return
    aboard = describe.most_urgent_first(whole_load(turn, waiting))
    facility = _unconfirmed_choice(turn, aboard)
    for patient in aboard:
        waits_its_turn = patient not in waiting and patient.bound_for == facility
        if patient.destination != facility and not waits_its_turn:
            turn.conclude(events.DestinationAssigned(patient.id, facility, confirmed=False))


def _unconfirmed_choice(turn: Turn, aboard: list[Patient]) -> str:
    for patient in aboard:
        if patient.destination and (patient.confirmed or patient.status == "en_route"):
            return patient.destination
    rule = turn.site.plan.transport.no_contact
    if rule and (given := next((p.destination for p in aboard if p.destination), None)):
        return given
    if rule:
        options = _options(turn, aboard, promised_only=True)
        if by_rule := destinations.without_contact(aboard, options, rule, control.chain(turn)[0]):
            return by_rule
    latest = max(aboard, key=lambda patient: patient.call_in or 0)
    return latest.suggested or _suggest(turn, aboard, None).facility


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


def let_reds_leave(turn: Turn, patients: Sequence[Patient]) -> None:
    """Some plans send the first units with reds off before their call-in is answered."""
    unit = patients[0].unit or ""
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
    minutes = _drives(turn).get(facility) or turn.site.facilities[facility].minutes
    return turn.now + timedelta(minutes=minutes)


def _companions(turn: Turn, patient: Patient) -> Iterator[Patient]:
    """The living who travel with this patient, the patient too; the latest loaded first."""
    aboard = turn.incident.patients.by_unit[patient.unit or "", patient.status]
    return (p for p in reversed(aboard) if p.alive and p.departed_at == patient.departed_at)


def whole_load(turn: Turn, patients: Sequence[Patient]) -> list[Patient]:
    return list(dict.fromkeys([*patients, *islice(_companions(turn, patients[0]), FULLEST_UNIT)]))


def _where_the_rest_go(turn: Turn, new: Sequence[Patient]) -> str | None:
    others = (patient for patient in _companions(turn, new[0]) if patient not in new)
    # A unit that cannot have reached its hospital yet is not back for another load.
    gone = islice(reversed(turn.incident.patients.by_unit[new[0].unit or "", "en_route"]), 1)
    driving = (patient for patient in gone if patient.due and patient.due > turn.now)
    return next((p.bound_for for p in chain(others, new, driving) if p.bound_for), None)


def _suggest(turn: Turn, patients: Sequence[Patient], bound: str | None) -> Suggestion:
    decided = all(p.confirmed and p.destination == bound and _is_news(turn, p) for p in patients)
    if bound and (decided or bound not in (hospital.id for hospital in turn.site.hospitals)):
        return Suggestion(bound, "assigned")
    # A unit keeps its hospital while that will do, unless someone has a reason to move it.
    asked = any(p.requested not in (None, bound) and not p.confirmed for p in patients)
    family = any(p.family for p in patients) and not any(p.confirmed for p in patients)
    staying = None if asked or family else bound
    spread = turn.site.plan.transport.spread
    return destinations.suggest(patients, _options(turn, patients), spread=spread, staying=staying)


def _is_news(turn: Turn, patient: Patient) -> bool:
    """Control has yet to hear of their hospital: it was not asked, or is asked about another."""
    being_asked = patient.call_in in turn.incident.notices.open
    return not patient.call_in or (being_asked and patient.suggested != patient.destination)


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
    drives = _drives(turn)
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
                children_only=hospital.children_only,
                minutes=drives.get(name) or hospital.minutes,
                diverting=known.diverting,
                beds=known.beds,
                left=left,
                sent=census.by_destination.counts(name) if promised_only else sent,
                has_family=name in family_at,
            )
        )
    return options


def _drives(turn: Turn) -> Mapping[str, float]:
    """In minutes, where the incident's zone has its own."""
    zone = turn.site.zone(turn.incident.size_up.zone)
    return zone.minutes if zone else {}
