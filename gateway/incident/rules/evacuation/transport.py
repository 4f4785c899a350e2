"""Loading, assigning and departing. Calling in and telling the crew are left to the follow-up."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import islice

from gateway.incident import describe, events
from gateway.incident.rules.evacuation import call_ins, control
from gateway.incident.rules.patients import identity, times
from gateway.incident.rules.senders import holds
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import NotYetSeen, Refused, Turn
from gateway.incident.state import Notice, Patient
from gateway.outbound import Urgency
from parsers import commands

ONE_LOAD = timedelta(minutes=20)  # patients loaded further apart are likely two trips
SEATS = {"als": 2, "bls": 2, "air": 1, "bus": 40}


def follow_report(turn: Turn, patient: Patient, said: commands.Details | commands.Load) -> None:
    """The unit, hospital and ETA that came with a report."""
    if said.unit and said.unit != patient.unit:
        if not patient.alive:
            post.ask(turn, "refusals.dead_stay", patient=turn.view(patient))
            return
        came_otherwise = _in_hospital(turn, patient) and (patient.unit or patient.walked_in)
        if came_otherwise and not isinstance(said, commands.Load):
            post.ask(turn, "transport.already_there", patient=turn.view(patient), unit=said.unit)
            return
        turn.record(events.PatientLoaded(patient.id, said.unit))
        if patient.status == "loaded" and (fellow := _left_since(turn, said.unit)):
            _join_trip(turn, patient, fellow)
        elif patient.aboard:
            _mention_earlier_load(turn, said.unit)
    if patient.status in ("arrived", "released"):
        return
    if said.destination and said.destination not in (patient.destination, patient.requested):
        if _may_name_destination(turn):
            _record_assignment(turn, _with_companions(turn, [patient]), said.destination)
        else:
            turn.record(events.DestinationRequested(patient.id, said.destination))
    if due := times.due(turn, said):
        turn.record(events.EtaGiven(patient.id, due))


def load(turn: Turn, said: commands.Load) -> None:
    first, *rest = said.tags
    known_units = (turn.speaker.unit, *turn.incident.resources.units)
    if not said.unit and rest and first in known_units and not turn.incident.patients.find(first):
        said = replace(said, unit=first, tags=tuple(rest))  # a unit whose ID looks like a tag
    said = replace(said, unit=own_unit(turn, said.unit, "LOAD"))
    loaded: list[Patient] = []

    def load_one(tag: str) -> None:
        patient = identity.the_patient(turn, tag)
        follow_report(turn, patient, said)
        if patient.unit == said.unit:
            loaded.append(patient)

    holds.for_each_tag(turn, said, load_one)
    if loaded:
        view = describe.load(turn.site, turn.incident, loaded, turn.now)
        listed = turn.site.units.get(view["unit"])
        seats = (listed.seats or SEATS[listed.type]) if listed else None
        urgency = Urgency.PROMPT if view["aboard"]["red"] else Urgency.REPLY
        post.answer(turn, News("transport.loaded", {"load": view, "seats": seats}, urgency))


def unload(turn: Turn, tag: str) -> None:
    patient = identity.the_patient(turn, tag)
    if not patient.aboard:
        raise Refused("not_aboard", patient=turn.view(patient))
    unit = patient.unit
    turn.changes.correcting = True
    turn.record(events.PatientUnloaded(patient.id))
    post.reply(turn, "transport.unloaded", patient=turn.view(patient), unit=unit)


def depart(turn: Turn, said: commands.Depart) -> None:
    unit = own_unit(turn, said.unit, "DEPART")
    patients = aboard(turn, unit)  # said again on the road, it is a new ETA
    if not patients:
        raise NotYetSeen(unit)
    if said.destination and _were_redirected(turn, patients, said.destination):
        load = describe.load(turn.site, turn.incident, patients, turn.now)
        news = News(
            "transport.redirected", {"load": load, "instead_of": said.destination}, Urgency.RED
        )
        post.answer(turn, news)
        return
    if said.destination and any(p.destination != said.destination for p in patients):
        # Where they are driving is a fact, whether or not it is theirs to decide.
        _record_assignment(turn, patients, said.destination, _may_name_destination(turn))
    call_ins.go_unconfirmed(turn, patients)
    given = [p.due for p in patients if p.due and p.due > turn.now]
    due = times.due(turn, said) or max(given, default=call_ins.usual_arrival(turn, patients))
    for patient in patients:
        if patient.status == "loaded":
            turn.record(events.PatientDeparted(patient.id, turn.said_at))
        if due and due != patient.due:
            turn.record(events.EtaGiven(patient.id, due))
    view = describe.load(turn.site, turn.incident, patients, turn.now)
    post.reply(turn, "transport.departed", load=view)


def dest(turn: Turn, said: commands.Dest) -> None:
    loads = [_with_companions(turn, referred_to(turn, ref)) for ref in said.refs]
    for patients in loads:
        _check_authority(turn, patients)
        if gone := [p for p in patients if p.status == "released" or _in_hospital(turn, p)]:
            raise Refused("journey_over", patient=turn.view(gone[0]))
        if not any(patient.alive for patient in patients):
            raise Refused("dead_stay", patient=turn.view(patients[0]))
    for patients in loads:
        post.answer(turn, assign(turn, patients, said.facility))


def assign(
    turn: Turn, patients: Sequence[Patient], facility: str, leaving_open: Sequence[Notice] = ()
) -> News:
    """The decision of whoever may make it. It is never overruled; its read-back names a snag."""
    _record_assignment(turn, patients, facility)
    for notice in notices.open_about(turn, patients, "call_in"):
        settled = all(patient.confirmed for patient in describe.subjects(turn.incident, notice))
        if settled and notice not in leaving_open:
            notices.answered(turn, notice)
    hospitals = turn.incident.hospitals
    left = hospitals.beds_left(facility)
    data = {
        "load": describe.load(turn.site, turn.incident, patients, turn.now),
        "diverting": hospitals[facility].diverting,
        "over": any(left.get(patient.color, 0) < 0 for patient in patients if patient.color),
    }
    return News("transport.assigned", data)


def has_snag(read_back: News) -> bool:
    return bool(read_back.data["diverting"] or read_back.data["over"])


def aboard(turn: Turn, unit: str) -> list[Patient]:
    """Those whom it is loading; else those whom it is carrying."""
    by_unit = turn.incident.patients.by_unit
    return list(by_unit[unit, "loaded"] or by_unit[unit, "en_route"])


def referred_to(turn: Turn, ref: commands.Ref) -> list[Patient]:
    carried = aboard(turn, ref.unit) if ref.unit else []
    tagged = bool(ref.tag and turn.incident.patients.find(ref.tag))
    if ref.tag and tagged:
        patient = identity.the_patient(turn, ref.tag)
        if carried and [patient] != carried:
            raise Refused("tag_or_unit", word=ref.tag)
        return [patient]
    if not carried:
        raise Refused("nobody_there", unit=ref.unit, tag=ref.tag)
    return carried


def own_unit(turn: Turn, unit: str | None, command: str) -> str:
    if found := unit or turn.speaker.unit:
        return found
    raise Refused("which_unit", command=command)


def _left_since(turn: Turn, unit: str) -> Patient | None:
    """Someone with whom the unit has left since this text was sent: its DEPART overtook it."""
    for fellow in islice(reversed(turn.incident.patients.by_unit[unit, "en_route"]), 1):
        told = max(r.message for r in fellow.history if isinstance(r.event, events.PatientDeparted))
        if fellow.departed_at and (turn.said_at, turn.message) < (fellow.departed_at, told):
            return fellow
    return None


def _join_trip(turn: Turn, patient: Patient, fellow: Patient) -> None:
    assert fellow.departed_at is not None
    turn.record(events.PatientDeparted(patient.id, fellow.departed_at))
    if fellow.due:
        turn.record(events.EtaGiven(patient.id, fellow.due))


def _were_redirected(turn: Turn, patients: Sequence[Patient], facility: str) -> bool:
    """Away from there, on the road and by someone else. So a DEPART for it is an old one."""
    patient = patients[0]
    if patient.status != "en_route" or not patient.confirmed or patient.destination == facility:
        return False
    orders = [r for r in patient.history if isinstance(r.event, events.DestinationAssigned)]
    was_bound_there = any(getattr(r.event, "facility", None) == facility for r in orders)
    last = orders[-1]
    is_since_leaving = patient.departed_at is not None and last.at >= patient.departed_at
    return was_bound_there and is_since_leaving and last.by != turn.speaker.name


def _mention_earlier_load(turn: Turn, unit: str) -> None:
    """A missed DEPART or ARRIVED would send an earlier patient along with this one."""
    by_unit = turn.incident.patients.by_unit
    oldest = next(iter(by_unit[unit, "en_route"] or by_unit[unit, "loaded"]))
    stale = oldest.status == "en_route" or turn.now - _loaded_at(oldest) > ONE_LOAD
    about = f"still aboard {oldest.id}"
    if stale and about not in turn.incident.reminded:
        turn.conclude(events.ReminderGiven(about))
        post.reply(turn, "transport.still_aboard", patient=turn.view(oldest))


def _loaded_at(patient: Patient) -> datetime:
    return max(r.at for r in patient.history if isinstance(r.event, events.PatientLoaded))


def _record_assignment(
    turn: Turn, patients: Sequence[Patient], facility: str, confirmed: bool = True
) -> None:
    for patient in patients:
        if (patient.destination, patient.confirmed) != (facility, confirmed):
            turn.record(events.DestinationAssigned(patient.id, facility, confirmed))


def _with_companions(turn: Turn, patients: list[Patient]) -> list[Patient]:
    """A unit's patients go to one hospital."""
    first = patients[0]
    if first.unit and first.aboard:
        return list(turn.incident.patients.by_unit[first.unit, first.status])
    return patients


def _in_hospital(turn: Turn, patient: Patient) -> bool:
    at = turn.site.facilities.get(patient.destination or "")
    return patient.status == "arrived" and (at is None or at.kind == "hospital")


def _may_name_destination(turn: Turn) -> bool:
    rules = turn.site.plan.transport
    return rules.field_names_destination or turn.speaker == audiences.assigner(turn)


def _check_authority(turn: Turn, patients: Sequence[Patient]) -> None:
    if control.is_speakers(turn) or (_may_name_destination(turn) and turn.speaker.role == "field"):
        return
    asked = (n for patient in patients for n in turn.incident.notices.about(patient.id))
    if not any(
        n.raised.purpose == "call_in" and audiences.may_answer(turn.speaker, n) for n in asked
    ):
        raise Refused("not_control", control=turn.incident.hospitals.control)
