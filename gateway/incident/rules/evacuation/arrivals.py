"""Patients reaching a hospital, by ambulance or on their own."""

from collections.abc import Sequence

from gateway.incident import events
from gateway.incident.rules.evacuation import transport
from gateway.incident.rules.patients import identity, namesakes, reports, retriage, times
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from gateway.outbound import Urgency
from parsers import commands


def arrived(turn: Turn, said: commands.Arrived) -> None:
    refs = said.refs or (commands.Ref(unit=transport.own_unit(turn, None, "ARRIVED")),)
    for ref in refs:
        try:
            patients = _arriving(turn, ref)
            facility = _where(turn, said, patients)
        except Refused as refusal:
            post.refuse(turn, refusal)
            continue
        expected = {p.destination for p in patients} - {facility, None}
        for patient in patients:
            _arrive(turn, patient, facility)
        post.reply(
            turn,
            "transport.arrived",
            patients=[turn.view(patient) for patient in patients],
            facility=facility,
            expected=min(filter(None, expected), default=None),
        )


def as_walk_ins(turn: Turn, said: Sequence[commands.Command]) -> Sequence[commands.Command]:
    """A hospital says WALKIN once, for all the reports that follow it."""
    if turn.speaker.role != "hospital" or not any(isinstance(c, commands.WalkIn) for c in said):
        return said
    return [
        commands.WalkIn(tag=c.tag, color=c.color, **identity.details_of(c))
        if isinstance(c, commands.Patient)
        else c
        for c in said
    ]


def walk_in(turn: Turn, said: commands.WalkIn) -> None:
    facility = turn.speaker.facility
    assert facility is not None
    patient = namesakes.identify(turn, said.tag, said, said.color)
    if patient is None:
        return
    known = None if namesakes.is_new(turn, patient) else turn.view(patient)
    elsewhere = known and patient.destination != facility
    if (
        elsewhere
        and said.color
        and retriage.is_doubtful(turn, patient, reports.as_report(said, said.tag, said.color))
    ):
        raise Refused("walk_in_known", patient=known)
    reports.note_details(turn, patient, said)
    if said.color:
        retriage.set_color(turn, patient, said.color, said.expectant, times.observed_at(turn, said))
    _arrive(turn, patient, facility, walked_in=not patient.aboard)
    post.reply(turn, "transport.walked_in", patient=turn.view(patient), known=known)
    namesakes.point_out(turn, patient)


def _arriving(turn: Turn, ref: commands.Ref) -> list[Patient]:
    census = turn.incident.patients
    # A unit that is loading again has its earlier patients to hand over, not the new ones.
    if ref.unit and not (ref.tag and census.find(ref.tag)):
        if carried := list(census.by_unit[ref.unit, "en_route"]):
            here = [p for p in carried if p.destination == turn.speaker.facility]
            last_trip = max(patient.departed_at or turn.now for patient in carried)
            return here or [p for p in carried if p.departed_at == last_trip]
        if not census.by_unit[ref.unit, "loaded"]:
            delivered = [p for p in census.by_status["arrived"] if p.unit == ref.unit]
            if delivered:  # the crew and the hospital have both said it
                return [p for p in delivered if p.arrived_at == delivered[-1].arrived_at]
    return transport.referred_to(turn, ref)


def _where(turn: Turn, said: commands.Arrived, patients: list[Patient]) -> str:
    own = turn.speaker.facility if turn.speaker.role == "hospital" else None
    if facility := said.facility or own or patients[0].destination:
        return facility
    raise Refused("arrived_where", name=patients[0].unit or patients[0].tag)


def _arrive(turn: Turn, patient: Patient, facility: str, walked_in: bool = False) -> None:
    if (patient.status, patient.destination) == ("arrived", facility):
        return
    missing_from_scene = patient.status == "on_scene" and patient.tagged_by != turn.speaker.name
    for notice in notices.open_about(turn, [patient], "incoming"):
        if audiences.may_answer(turn.speaker, notice):
            notices.answered(turn, notice)
    turn.record(events.PatientArrived(patient.id, facility, walked_in))
    if missing_from_scene:
        news = News("transport.left_unseen", {"patient": turn.view(patient)}, Urgency.PROMPT)
        post.tell_others(turn, audiences.command(turn), news)
