"""The all-call, and what hospitals answer: beds and diversion."""

from gateway.incident import describe, events
from gateway.incident.log import Event
from gateway.incident.rules.evacuation import call_ins
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Incident
from gateway.outbound import Urgency
from parsers import commands
from parsers.commands import Color

LISTED = 8


def all_call(turn: Turn) -> None:
    incident = turn.incident
    if incident.hospitals.all_called:
        return
    facilities = [hospital.id for hospital in turn.site.hospitals]
    turn.conclude(events.HospitalsAlerted(tuple(facilities)))
    at_control = audiences.facility_party(incident.hospitals.control)
    notices.raise_notice(turn, at_control, "first_notice", "hospitals.first_notice", {})
    for facility in facilities:
        if facility != incident.hospitals.control and audiences.hospital(turn, facility):
            party = audiences.facility_party(facility)
            notices.raise_notice(
                turn, party, "all_call", "hospitals.all_call", {}, urgency=Urgency.PROMPT
            )


def beds(turn: Turn, said: commands.Tally) -> None:
    facility, reported = _own(turn), by_color(said)
    reported.pop("black", None)
    reply_in = _record_everywhere(turn, events.BedsReported(facility, reported))
    post.reply(reply_in, "hospitals.beds_noted", facility=facility, beds=reported)


def diversion(turn: Turn, said: commands.Bare) -> None:
    facility, diverting = _own(turn), said.kind == "divert"
    reply_in = _record_everywhere(turn, events.DiversionChanged(facility, diverting))
    post.reply(reply_in, "hospitals.diversion_noted", facility=facility, diverting=diverting)


def by_color(said: commands.Tally) -> dict[Color, int]:
    given: dict[Color, int | None] = {
        "red": said.red, "yellow": said.yellow, "green": said.green, "black": said.black
    }  # fmt: skip
    return {color: number for color, number in given.items() if number is not None}


def concerned(turn: Turn) -> list[Incident]:
    """Whom a hospital's or a unit's state concerns: every real incident, or else the drill."""
    everything = turn.world.open_incidents
    joined = list(filter(None, [membership.own_drill(turn)]))
    real = [incident for incident in everything if not incident.drill]
    return joined or real or (everything if turn.speaker.role != "field" else [])


def _own(turn: Turn) -> str:
    assert turn.speaker.facility is not None
    return turn.speaker.facility


def _record_everywhere(turn: Turn, event: Event) -> Turn:
    incidents = concerned(turn)
    if not any(incident.drill for incident in incidents):
        turn.within(None).record(event)
    for incident in incidents:
        turn.within(incident).record(event)
    for incident in incidents:
        _react(turn.within(incident), event)
    return turn.within(incidents[0] if incidents else None)


def _react(turn: Turn, event: Event) -> None:
    facility = _own(turn)
    for notice in turn.incident.notices.first_notices():
        if audiences.may_answer(turn.speaker, notice):
            notices.answered(turn, notice)
    call_ins.reconsider(turn, facility)
    deciders = audiences.control(turn) + list(filter(None, [audiences.assigner(turn)]))
    if isinstance(event, events.DiversionChanged):
        bound = [
            p
            for p in turn.incident.patients.by_destination[facility]
            if p.aboard and event.diverting
        ]
        units = list(dict.fromkeys(p.unit for p in describe.most_urgent_first(bound)))
        data = {"facility": facility, "diverting": event.diverting, "units": units[:LISTED]}
        news = News("hospitals.diversion", data, notices.urgency_of(bound))
    else:
        known = turn.incident.hospitals
        silent = [h.id for h in turn.site.hospitals if not known[h.id].reported_at]
        data = {"facility": facility, "beds": known[facility].beds, "silent": silent}
        news = News("hospitals.beds", data, Urgency.ROUTINE, f"beds {facility}")
    # Even a control that diverts itself needs to see who is on the way to it.
    post.tell(
        turn,
        deciders if news.data.get("units") else audiences.besides_speaker(turn, deciders),
        news,
    )
