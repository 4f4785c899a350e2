"""Whoever was told of a patient hears of each change to them."""

from gateway.incident.rules.change import Change
from gateway.incident.rules.evacuation import call_ins
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.incident.state.census import TAGGINGS
from gateway.outbound import Revision

_DESCRIPTION = ("tag", "sex", "age_years", "age_group", "complaint")
_CONDITION = ("color", "expectant", "contaminated")


def announce(turn: Turn, change: Change) -> None:
    before, after = change.before, change.after
    if before is None:
        _reinstate(turn, after)
        return
    taken_off = before.aboard and before.unit != after.unit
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
    # As urgent as the call-in that it corrects, so it follows that in the queue. Only news of a
    # new red goes ahead, and then the call-in is replaced.
    urgency = notices.urgency_of([before, after])
    called_in = after.aboard and not before.aboard and not data["mistake"]
    control = turn.incident.hospitals.control  # whom the call-in is about to tell
    told = audiences.hospitals(
        turn, (f for f in before.briefed if not (called_in and f == control))
    )
    post.tell_others(turn, told, News("patients.changed", data, urgency))
    field = audiences.crew(turn, before.unit) if before.aboard and before.unit else []
    if not after.counted or change.of("tag"):
        field += [m for m in audiences.named(turn, [before.tagged_by]) if m.role == "field"]
    post.tell_others(turn, field, News("patients.changed", data, urgency, f"change {after.id}"))
    if same_as:
        for facility in before.briefed:
            call_ins.brief(turn, facility, [same_as])


def keep_in_order(turn: Turn, change: Change) -> None:
    """Where this message makes earlier news of the patient untrue."""
    before, after = change.before, change.after
    if before is None:
        return
    rerouted = (before.unit and change.of("unit")) or (
        before.destination and change.of("destination")
    )
    if rerouted or change.of("counted", *_DESCRIPTION, *_CONDITION):
        tags = {r.event.tag for r in after.history if isinstance(r.event, TAGGINGS)}
        turn.outcome.revisions.append(Revision(tags, {r.message for r in after.history}))


def _reinstate(turn: Turn, patient: Patient) -> None:
    if patient.counted and patient.briefed:
        data = {"patient": turn.view(patient)}
        news = News("patients.reinstated", data, notices.urgency_of([patient]))
        post.tell_others(turn, audiences.hospitals(turn, patient.briefed), news)
