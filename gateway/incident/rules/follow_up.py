"""After a message's commands: compare each patient before and after, and tell whoever must know.

So a report, a FIX, an UNDO and an edit all reach the same people in the same way.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from gateway.incident import describe, events
from gateway.incident.rules import alarms, audiences, call_ins, counts, notices, post
from gateway.incident.rules.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Notice, Patient
from gateway.outbound import Urgency


@dataclass(frozen=True)
class Change:
    before: Patient | None
    after: Patient

    def of(self, *names: str) -> bool:
        before = self.before
        return before is None or any(getattr(before, n) != getattr(self.after, n) for n in names)

    @property
    def became_red(self) -> bool:
        return self.after.counted and self.after.color == "red" and self.of("color")


def all_changes(turn: Turn) -> None:
    for incident_id, before in list(turn.changes.before.items()):
        incident = turn.world.incidents.get(incident_id)
        if incident and incident.merged_into is None:
            changes = [Change(was, incident.patients[id_]) for id_, was in before.items()]
            _follow(turn.within(incident), changes)


def _follow(turn: Turn, changes: list[Change]) -> None:
    for change in changes:
        _drop_stale_journey(turn, change)
        _correct(turn, change)
    for unit, patients in _by_unit(c.after for c in changes if _wants_call_in(turn, c)):
        call_ins.call_in(turn, unit, patients)
        call_ins.let_reds_leave(turn, unit, patients)
    for change in changes:
        for notice in turn.incident.notices.open_about(change.after.id):
            if _is_overtaken(turn, notice):
                notices.close(turn, notice)
    _announce_destinations(turn, changes)
    _announce_departures(turn, changes)
    if turn.incident.open:
        alarms.review(turn)
        recounted = [c.after for c in changes if c.of("category", "counted")]
        counts.update(turn, recounted, [c.after for c in changes if c.became_red])


def _by_unit(patients: Iterable[Patient]) -> list[tuple[str, list[Patient]]]:
    loads: dict[tuple[str, str, str | None], list[Patient]] = defaultdict(list)
    for patient in patients:
        trip = patient.destination if patient.status == "en_route" else None
        loads[patient.unit or "", patient.status, trip].append(patient)
    return [(unit, aboard) for (unit, _, _), aboard in loads.items()]


def _drop_stale_journey(turn: Turn, change: Change) -> None:
    """Undoing a load leaves what others added to it: a suggestion, a hospital, a departure."""
    patient = change.after
    was_loaded = change.before and change.before.unit
    stranded = patient.unit is None and patient.status in ("on_scene", "en_route")
    if patient.counted and was_loaded and stranded and patient.bound_for:
        turn.conclude(events.PatientUnloaded(patient.id))


_DESCRIPTION = ("tag", "sex", "age_years", "age_group", "complaint")
_CONDITION = ("color", "expectant", "contaminated")


def _correct(turn: Turn, change: Change) -> None:
    before, after = change.before, change.after
    if before is None:
        _reinstate(turn, after)
        return
    taken_off = before.aboard and (before.unit != after.unit or not after.counted)
    if not (taken_off or change.of("counted", *_DESCRIPTION, *_CONDITION)):
        return
    overwritten = any(getattr(before, n) not in (None, getattr(after, n)) for n in _DESCRIPTION)
    same_as = turn.incident.patients[after.same_as] if after.same_as else None
    data = {
        "before": turn.view(before),
        "patient": turn.view(after) if after.counted else None,
        "same_as": same_as.tag if same_as else None,
        "mistake": turn.changes.correcting or overwritten or taken_off,
    }
    # Only news of a new red may overtake the call-in that it corrects, which is then replaced.
    urgency = Urgency.RED if change.became_red else Urgency.PROMPT
    news = News("patients.changed", data, urgency)
    hospitals = [member for name in before.briefed for member in audiences.hospital(turn, name)]
    post.tell_others(turn, hospitals, news)
    if before.aboard and before.unit:
        for_crew = News(news.template, data, urgency, f"change {after.id}")
        post.tell_others(turn, audiences.crew(turn, before.unit), for_crew)
    if same_as:
        for facility in before.briefed:
            call_ins.brief(turn, facility, [same_as])


def _reinstate(turn: Turn, patient: Patient) -> None:
    if patient.counted and patient.briefed:
        hospitals = [
            member for name in patient.briefed for member in audiences.hospital(turn, name)
        ]
        news = News(
            "patients.reinstated", {"patient": turn.view(patient)}, notices.urgency_of([patient])
        )
        post.tell_others(turn, hospitals, news)


def _wants_call_in(turn: Turn, change: Change) -> bool:
    before, after = change.before, change.after
    if not (after.aboard and after.alive):
        return False
    just_decided = after.confirmed and change.of("destination", "confirmed")
    if just_decided and turn.sender and turn.sender == audiences.assigner(turn):
        return False
    if before is None or change.of("unit", "alive") or change.became_red:
        return True
    asking = any(n.raised.purpose == "call_in" for n in turn.incident.notices.open_about(after.id))
    lost_its_hospital = before.confirmed and not after.confirmed and not asking
    return lost_its_hospital or (change.of("requested") and after.requested != after.bound_for)


def _is_overtaken(turn: Turn, notice: Notice) -> bool:
    patients = [turn.incident.patients[patient_id] for patient_id in notice.raised.patients]
    if notice.raised.purpose == "question":
        return not any(patient.counted for patient in patients)
    aboard = [p for p in patients if p.aboard and p.unit == notice.raised.data["unit"]]
    if notice.raised.purpose == "incoming":
        return not any(
            p.status == "en_route" and audiences.facility_party(p.destination or "") == notice.party
            for p in aboard
        )
    return not any(patient.alive for patient in aboard)


def _announce_destinations(turn: Turn, changes: list[Change]) -> None:
    moved = [c for c in changes if c.after.counted and c.of("destination", "confirmed")]
    for change in moved:
        _release_old_hospital(turn, change)
    for _, patients in _by_unit(c.after for c in moved if c.after.aboard):
        was = {c.after.id: c.before for c in moved if c.before}
        _direct_crew(turn, patients, [was[p.id] for p in patients if p.id in was])
    rerouted = [c.after for c in moved if c.of("destination") and c.after.destination]
    for _, patients in _by_unit(p for p in rerouted if p.aboard):
        _tell_hospitals(turn, patients)


def _release_old_hospital(turn: Turn, change: Change) -> None:
    before, after = change.before, change.after
    if before is None or before.destination in (None, after.destination):
        return
    told = [name for name in before.briefed if name == before.destination]
    if after.status == "arrived":
        told.append(turn.incident.hospitals.control)
    elif change.of("unit"):
        return  # they have had the correction
    members = [member for name in dict.fromkeys(told) for member in audiences.hospital(turn, name)]
    data = {"patient": turn.view(after), "facility": before.destination}
    post.tell_others(turn, members, News("transport.not_coming", data, Urgency.PROMPT))


def _direct_crew(turn: Turn, patients: list[Patient], before: list[Patient]) -> None:
    lead = max(patients, key=lambda patient: patient.confirmed)
    unit = lead.unit or ""
    earlier = next((p.destination for p in before if p.destination and p.unit == unit), None)
    if lead.destination is None and earlier is None:
        return
    aboard = turn.incident.patients.by_unit.counts((unit, lead.status))
    facility = turn.site.facilities.get(lead.destination or "")
    data = {
        "load": describe.load(turn.site, turn.incident, patients, turn.now),
        "name": facility.name if facility else "",
        "confirmed": lead.confirmed,
        "instead_of": earlier if earlier != lead.destination else None,
        "ask_eta": turn.site.plan.transport.confirm_with_eta and lead.status == "loaded",
    }
    urgency = Urgency.RED if aboard["red"] else Urgency.PROMPT
    crew = audiences.crew(turn, unit, patients)
    if all(
        person.destination == lead.destination and _named_it(turn, person) for person in patients
    ):
        crew = audiences.besides_speaker(turn, crew)
    post.tell(turn, crew, News("transport.destination", data, urgency, f"destination {unit}"))


def _named_it(turn: Turn, patient: Patient) -> bool:
    """The sender chose this hospital, and has had it read back."""
    return any(
        isinstance(record.event, events.DestinationAssigned) and record.by is not None
        for record in patient.history
        if record.message == turn.message
    )


def _tell_hospitals(turn: Turn, patients: list[Patient]) -> None:
    """The receiving hospital and control, unless they decided it or are being asked to."""
    lead = patients[0]
    at_control = turn.incident.hospitals.control
    decided_at = turn.sender.facility if turn.sender and turn.sender.role == "hospital" else None
    just_called_in = any(
        record.message == turn.message and isinstance(record.event, events.PatientCalledIn)
        for record in lead.history
    ) and not audiences.assigner(turn)
    assert lead.destination is not None
    if lead.status == "loaded" and lead.destination != decided_at:
        if not (just_called_in and lead.destination == at_control):
            call_ins.inform(turn, lead.destination, "transport.expect", patients)
    elif lead.status == "loaded":
        call_ins.brief(turn, lead.destination, patients)
    if at_control not in (decided_at, lead.destination) and not just_called_in:
        call_ins.inform(turn, at_control, "transport.going", patients)


def _announce_departures(turn: Turn, changes: list[Change]) -> None:
    moving = [c for c in changes if c.after.counted and c.after.status == "en_route"]
    for change in moving:
        redirected = change.of("destination") and not change.of("due")
        if redirected and (due := call_ins.usual_arrival(turn, [change.after])):
            turn.conclude(events.EtaGiven(change.after.id, due))
    fresh = [c for c in moving if c.of("status", "destination", "unit") or c.became_red]
    for unit, patients in _by_unit(c.after for c in fresh if c.after.destination):
        _report_incoming(turn, unit, patients)
    for _, patients in _by_unit(c.after for c in moving if c not in fresh and c.of("due")):
        if patients[0].destination:
            call_ins.inform(turn, patients[0].destination, "transport.new_eta", patients)
    turned_back = [c for c in changes if c.before and c.before.status == "en_route"]
    for _, patients in _by_unit(
        c.after for c in turned_back if c.after.status == "loaded" and not c.of("unit")
    ):
        if patients[0].destination:
            call_ins.inform(turn, patients[0].destination, "transport.not_left", patients)


def _report_incoming(turn: Turn, unit: str, patients: list[Patient]) -> None:
    facility = patients[0].destination
    assert facility is not None
    if not audiences.hospital(turn, facility) and turn.site.facilities[facility].kind != "hospital":
        return  # a field site need not have anyone on the roster
    everyone = {patient.id: patient for patient in patients}
    for older in {
        n.number: n for p in patients for n in turn.incident.notices.open_about(p.id)
    }.values():
        if older.raised.purpose == "incoming":
            everyone |= {
                p.id: p
                for p in describe.subjects(turn.incident, older)
                if p.destination == facility
            }
            notices.close(turn, older)
    patients = list(everyone.values())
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
