"""After a message's commands: compare each patient before and after, and tell whoever must know.

So a report, a FIX, an UNDO and an edit all reach the same people in the same way.
"""

from gateway.incident import events
from gateway.incident.rules.change import Change, loads
from gateway.incident.rules.evacuation import call_ins, counts, journeys
from gateway.incident.rules.patients import amendments
from gateway.incident.rules.scene import alarms
from gateway.incident.rules.telling import audiences, notices
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Notice


def all_changes(turn: Turn) -> None:
    for incident in turn.touched:
        if incident.merged_into is None:
            before = turn.changes.before[incident.id]
            changes = [Change(was, incident.patients[id_]) for id_, was in before.items()]
            _follow(turn.within(incident), changes)


def _follow(turn: Turn, changes: list[Change]) -> None:
    for change in changes:
        _drop_stale_journey(turn, change)
        amendments.announce(turn, change)
        amendments.keep_in_order(turn, change)
    for patients in loads(change for change in changes if _wants_call_in(turn, change)):
        call_ins.call_in(turn, patients)
        call_ins.let_reds_leave(turn, patients)
    for change in changes:
        if change.after.status == "en_route" and change.after.destination is None:
            call_ins.go_unconfirmed(turn, [change.after])
        for notice in turn.incident.notices.open_about(change.after.id):
            if _is_overtaken(turn, notice):
                notices.close(turn, notice)
    journeys.announce(turn, changes)
    if turn.incident.open:
        alarms.review(turn)
        counts.update(turn, changes)


def _drop_stale_journey(turn: Turn, change: Change) -> None:
    """Undoing a load leaves what others added to it: a suggestion, a hospital, a departure."""
    patient = change.after
    was_loaded = change.before and change.before.unit
    stranded = patient.unit is None and patient.status in ("on_scene", "en_route")
    if patient.counted and was_loaded and stranded and patient.bound_for:
        turn.conclude(events.PatientUnloaded(patient.id))


def _wants_call_in(turn: Turn, change: Change) -> bool:
    before, after = change.before, change.after
    if not (after.aboard and after.alive):
        return False
    just_decided = after.confirmed and change.of("destination", "confirmed")
    if just_decided and turn.sender and turn.sender == audiences.assigner(turn):
        return False
    if before is None:
        return not (after.confirmed and after.call_in)  # else an UNDO has brought them back
    if change.of("unit", "alive"):
        return True
    goes_elsewhere = just_decided and after.destination != after.suggested
    if goes_elsewhere and notices.open_about(turn, [after], "call_in"):
        return True
    if change.became_red and not after.confirmed:
        return True
    if before.confirmed and not after.confirmed:  # undone, or the crew is going elsewhere
        return not notices.open_about(turn, [after], "call_in")
    # What is now known of them may call for another hospital.
    if change.of("requested") and after.requested not in (None, after.bound_for):
        return True
    reassessed = change.became_red
    reassessed |= not after.confirmed and change.of("color", "complaint", "age_years", "family")
    return reassessed and not call_ins.still_suits(turn, after)


def _is_overtaken(turn: Turn, notice: Notice) -> bool:
    patients = [turn.incident.patients[patient_id] for patient_id in notice.raised.patients]
    if notice.raised.purpose == "question":
        return not any(patient.counted for patient in patients)
    aboard = [p for p in patients if p.aboard and p.unit == notice.raised.data["unit"]]
    if notice.raised.purpose == "incoming":
        bound = {p.destination for p in aboard if p.status == "en_route"}
        return audiences.party_name(notice.party) not in bound
    return not any(patient.alive for patient in aboard)
