"""Count updates for control and dispatch: a red at once, the rest at most each `count_seconds`."""

from datetime import timedelta

from gateway.incident import describe, events
from gateway.incident.rules import audiences, call_ins, post
from gateway.incident.rules.change import Change
from gateway.incident.rules.post import News
from gateway.incident.rules.turn import Turn
from gateway.outbound import Urgency


def update(turn: Turn, changes: list[Change]) -> None:
    incident = turn.incident
    recounted = [change.after for change in changes if change.of("category", "counted")]
    new_reds = [change.after for change in changes if change.became_red]
    for red in new_reds:
        if not red.aboard and incident.hospitals.control not in red.briefed:
            data = {"patient": turn.view(red), "counts": describe.counts(incident.patients.counts)}
            post.tell_others(turn, audiences.control(turn), News("counts.red", data, Urgency.RED))
            call_ins.brief(turn, incident.hospitals.control, [red])
    if not recounted or incident.count_update_scheduled:
        return
    gap = timedelta(seconds=turn.site.timers.count_seconds)
    last = incident.count_update
    wait = last.at + gap - turn.now if last else timedelta()
    if all(patient.aboard or patient in new_reds for patient in recounted):
        wait = gap  # control has just heard of these
    if wait <= timedelta():
        send(turn)
    else:
        turn.conclude(events.CountUpdateScheduled())
        turn.set_timer("counts", wait)


def send(turn: Turn) -> None:
    incident = turn.incident
    turn.conclude(events.CountUpdateSent())
    if incident.open:
        data = {
            "name": incident.name,
            "counts": describe.counts(incident.patients.counts),
            "waiting": describe.counts(incident.patients.by_status.counts("on_scene")),
            "size": incident.size,
        }
        news = News("counts.update", data, Urgency.ROUTINE, "counts")
        post.tell(turn, audiences.control(turn) + audiences.dispatch(turn), news)
