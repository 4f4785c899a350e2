"""Which hospital has control. It follows the zone and the level until it is handed over."""

from typing import Any

from gateway.incident import describe, events
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Urgency
from parsers import commands

LISTED = 12


def chain(turn: Turn) -> list[str]:
    """Control, then its backups."""
    return list(dict.fromkeys([turn.incident.hospitals.control, *_named(turn)]))


def is_speakers(turn: Turn) -> bool:
    speaker = turn.speaker
    return speaker.role == "hospital" and speaker.facility == turn.incident.hospitals.control


def review(turn: Turn) -> None:
    hospitals = turn.incident.hospitals
    due = _due(turn)
    if not hospitals.control:
        turn.conclude(events.ControlPassed(due))
    elif due != hospitals.control and not hospitals.control_by_hand:
        _pass(turn, due, by_hand=False)


def hand_off(turn: Turn, said: commands.Handoff) -> None:
    if not is_speakers(turn):
        raise Refused("not_control", control=turn.incident.hospitals.control)
    if not audiences.hospital(turn, said.facility):
        raise Refused("nobody_at", facility=said.facility)
    if said.facility != turn.incident.hospitals.control:
        _pass(turn, said.facility, by_hand=True)
    post.reply(turn, "hospitals.control_passed", control=said.facility, name=turn.incident.name)


def picture(turn: Turn) -> list[dict[str, Any]]:
    """Each hospital that has been alerted or sent anyone: what it has had, and has left."""
    incident = turn.incident
    return [
        {
            "id": place.id,
            "sent": describe.counts(incident.patients.by_destination.counts(place.id)),
            "left": incident.hospitals.beds_left(place.id),
            "diverting": incident.hospitals[place.id].diverting,
            "silent": place.kind == "hospital" and not incident.hospitals[place.id].reported_at,
        }
        for place in turn.site.settings.facility
        if incident.hospitals[place.id].alerted_at or incident.patients.by_destination[place.id]
    ]


def _named(turn: Turn) -> tuple[str, ...]:
    zone = turn.site.zone(turn.incident.size_up.zone)
    return (zone.control if zone else ()) or turn.site.settings.control


def _due(turn: Turn) -> str:
    plan, zone = turn.site.plan, turn.site.zone(turn.incident.size_up.zone)
    level = plan.level_named(turn.incident.level) or plan.level[0]
    base = (zone.base if zone else None) or turn.site.settings.base
    return base if base and level.control == "base" else _named(turn)[0]


def _pass(turn: Turn, facility: str, *, by_hand: bool) -> None:
    incident = turn.incident
    old, told = incident.hospitals.control, audiences.control(turn)
    (turn.record if by_hand else turn.conclude)(events.ControlPassed(facility, by_hand))
    on_the_way = describe.most_urgent_first(
        patient
        for status in ("loaded", "en_route")
        for patient in incident.patients.by_status[status]
    )
    data = {
        "old": old,
        "hospitals": picture(turn),
        "waiting": describe.waiting(incident),
        "moving": [turn.view(patient) for patient in on_the_way[:LISTED]],
        "more": max(0, len(on_the_way) - LISTED),
    }
    party = audiences.facility_party(facility)
    notices.raise_notice(turn, party, "first_notice", "hospitals.take_control", data)
    for notice in list(incident.notices.open.values()):
        if notice.raised.purpose == "call_in" and notice.party == audiences.facility_party(old):
            notices.pass_on(turn, notice, party)
    for patient in incident.patients:
        if (
            old in patient.briefed
            and facility not in patient.briefed
            and patient.status != "arrived"
        ):
            turn.conclude(events.HospitalBriefed(patient.id, facility))
    news = News(
        "hospitals.control_passed", {"control": facility, "name": incident.name}, Urgency.PROMPT
    )
    post.tell_others(turn, told + audiences.dispatch(turn) + audiences.command(turn), news)
