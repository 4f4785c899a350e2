"""Ending an incident, with everyone accounted for."""

from datetime import timedelta
from typing import Any

from gateway.incident import describe, events
from gateway.incident.proposals import Ending
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from gateway.outbound import Urgency
from parsers import commands

KEPT_AT_HAND = timedelta(hours=12)  # for late arrivals
MOST_AT_HAND = 10  # each is folded again at start-up
LISTED = 15


def ask(turn: Turn, said: commands.AllClear) -> None:
    incident, speaker = turn.incident, turn.speaker
    began_it = speaker.name == (incident.declared_by or incident.opened_by)
    if not (speaker.role == "dispatch" or began_it or speaker in audiences.command(turn)):
        raise Refused("not_command")
    if said.force and not said.reason:
        raise Refused("force_needs_reason")
    left = _left_on_scene(turn)
    if left and not said.force:
        raise _still_on_scene(turn, left)
    for earlier in notices.open_for_speaker(turn, "question"):
        if isinstance(earlier.raised.proposal, Ending):
            notices.close(turn, earlier)
    notices.raise_notice(
        turn,
        audiences.person_party(speaker.name),
        "question",
        "scene.confirm_clear",
        totals(turn),
        urgency=Urgency.PROMPT,
        proposal=Ending(left_on_scene=len(left), reason=said.reason),
    )


def confirm(turn: Turn, ending: Ending) -> None:
    incident = turn.incident
    left = _left_on_scene(turn)
    if len(left) > ending.left_on_scene:
        raise _still_on_scene(turn, left)
    in_the_field = audiences.field(turn)
    turn.record(events.IncidentCleared(ending.reason))
    for notice in list(incident.notices.open.values()):
        if notice.raised.purpose not in ("call_in", "incoming"):
            notices.close(turn, notice)
    summary = totals(turn) | {"reason": ending.reason, "drill": incident.drill}
    post.ask(turn, "scene.cleared", **summary)
    told = audiences.dispatch(turn) + in_the_field + audiences.named(turn, incident.officials_told)
    post.tell_others(turn, told, News("scene.cleared", summary, Urgency.REPLY))
    _tell_hospitals(turn)
    for person in turn.world.people.working(incident.id):
        membership.step_out(turn, person)
    turn.set_timer("archive", KEPT_AT_HAND)
    ended = [other for other in turn.world.incidents.values() if not other.open]
    for old in ended[:-MOST_AT_HAND]:
        if old is not incident and not any(patient.aboard for patient in old.patients):
            archive(turn.within(old))


def archive(turn: Turn) -> None:
    turn.conclude(events.IncidentArchived())


def _tell_hospitals(turn: Turn) -> None:
    census = turn.incident.patients
    for member in dict.fromkeys(audiences.alerted_hospitals(turn)):
        theirs = census.by_bed[member.facility or ""]
        data = {
            "name": turn.incident.name,
            "total": len(census),
            "coming": [turn.view(p) for p in describe.most_urgent_first(theirs) if p.aboard][
                :LISTED
            ],
            "control": turn.incident.hospitals.control,
        }
        post.tell(turn, [member], News("hospitals.all_clear", data))


def _left_on_scene(turn: Turn) -> list[Patient]:
    return describe.most_urgent_first(p for p in turn.incident.patients if p.at_scene and p.alive)


def _still_on_scene(turn: Turn, left: list[Patient]) -> Refused:
    shown = [turn.view(patient) for patient in left[:LISTED]]
    return Refused("still_on_scene", patients=shown, total=len(left))


def totals(turn: Turn) -> dict[str, Any]:
    incident = turn.incident
    census, left = incident.patients, _left_on_scene(turn)
    return {
        "name": incident.name,
        "counts": describe.counts(census.counts),
        "expected": max(incident.size_up.estimate or 0, sum(incident.head_count.values())),
        "places": {
            "arrived": len(census.by_status["arrived"]),
            "en_route": len(census.by_status["en_route"]),
            "released": len(census.by_status["released"]),
            "morgue": sum(patient.at_scene and not patient.alive for patient in census),
        },
        "left": [patient.tag for patient in left[:LISTED]],
        "left_total": len(left),
        "untagged": len(turn.world.people.holds("no_tag", "which_incident")),
        "checked_in": len(incident.staff.present),
    }
