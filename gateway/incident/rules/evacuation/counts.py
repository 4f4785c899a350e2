"""Count updates for control and dispatch.

Control hears of a red at once. Any other patient who is not being called in starts an update, at
most one each `count_seconds`. Those who are called in show in the next one, whenever that is.
"""

from datetime import timedelta

from gateway.incident import describe, events
from gateway.incident.rules.change import Change
from gateway.incident.rules.evacuation import call_ins
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.outbound import Urgency

STALE = timedelta(minutes=5)


def update(turn: Turn, changes: list[Change]) -> None:
    incident, control = turn.incident, turn.incident.hospitals.control
    unheard = [c for c in changes if c.of("category", "counted") and not c.after.aboard]
    for red in (c.after for c in unheard if c.became_red and control not in c.after.briefed):
        data = {"patient": turn.view(red), "counts": describe.counts(incident.patients.counts)}
        post.tell_others(turn, audiences.control(turn), News("counts.red", data, Urgency.RED))
        call_ins.brief(turn, control, [red])
    if not unheard or incident.count_update_scheduled:
        return
    gap = timedelta(seconds=turn.site.timers.count_seconds)
    if incident.counts_sent_at and (wait := incident.counts_sent_at + gap - turn.now) > timedelta():
        turn.conclude(events.CountUpdateScheduled())
        turn.set_timer("counts", wait)
    else:
        send(turn)


def refresh(turn: Turn) -> None:
    incident = turn.incident
    stale = turn.now - (incident.counts_sent_at or incident.opened_at) >= STALE
    if stale and +incident.patients.counts != incident.counts_sent:
        send(turn)


def send(turn: Turn) -> None:
    incident = turn.incident
    turn.conclude(events.CountUpdateSent(dict(+incident.patients.counts)))
    if incident.open:
        data = {
            "name": incident.name,
            "counts": describe.counts(incident.patients.counts),
            "waiting": describe.waiting(incident),
            "size": incident.size,
        }
        news = News("counts.update", data, Urgency.ROUTINE, "counts")
        post.tell(turn, audiences.control(turn) + audiences.dispatch(turn), news)
