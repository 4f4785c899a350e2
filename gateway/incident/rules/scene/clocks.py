"""Reminders. Each incident is looked over once a minute, by a timer that survives a restart."""

from collections import defaultdict
from datetime import datetime, timedelta

from gateway.incident import describe, events
from gateway.incident.rules.evacuation import counts
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.outbound import Urgency
from gateway.site.members import Member

TICK = timedelta(minutes=1)
AFTER_A_FAULT = timedelta(minutes=15)
LISTED = 15
_TENDING = ("triage", "treatment")  # the positions that re-triage, where a plan has them


def start(turn: Turn, after: timedelta = TICK) -> None:
    turn.set_timer("tick", after)


def tick(turn: Turn) -> None:
    incident = turn.incident
    _overdue_units(turn)
    if incident.open and turn.now - incident.active_at < membership.QUIET:
        _reds_left_waiting(turn)
        _retriage(turn)
        _elapsed(turn)
        counts.refresh(turn)
    elif incident.open and _is_time(turn, "quiet", membership.QUIET * 3):
        news = News(
            "clocks.still_open", {"name": incident.name, "drill": incident.drill}, Urgency.ROUTINE
        )
        post.tell(turn, audiences.dispatch(turn), news)
    if incident.drill:
        membership.drop_the_quiet(turn)
    if incident.open or incident.patients.by_status["en_route"]:
        start(turn)


def _retriage(turn: Turn) -> None:
    minutes = turn.site.timers.retriage_minutes
    if minutes is None:
        return
    every = timedelta(minutes=minutes)
    due = [p for p in _on_scene(turn) if turn.now - (p.triaged_at or p.tagged_at) >= every]
    last = turn.incident.reminded.get("retriage")
    # Someone newly due need not wait out a whole round, but the list is not to become a stream.
    newly = last and any((p.triaged_at or p.tagged_at) + every > last for p in due)
    if due and _is_time(turn, "retriage", every / 3 if newly else every):
        holders = audiences.named(turn, map(turn.incident.staff.holder, _TENDING))
        data = {"patients": _listed(turn, due), "total": len(due)}
        news = News("clocks.retriage", data, Urgency.ROUTINE, "retriage")
        post.tell(turn, holders or _in_charge(turn, due) + _triagers(turn, due), news)


def _elapsed(turn: Turn) -> None:
    incident, minutes = turn.incident, turn.site.timers.elapsed_minutes
    passed = describe.minutes_since(incident.opened_at, turn.now)
    if minutes and passed >= minutes and _is_first(turn, f"elapsed {passed // minutes:g}"):
        waiting = describe.waiting(incident)
        data = {"name": incident.name, "minutes": passed, "waiting": waiting}
        post.tell(
            turn, audiences.command(turn), News("clocks.elapsed", data, Urgency.ROUTINE, "elapsed")
        )


def _reds_left_waiting(turn: Turn) -> None:
    patience = timedelta(minutes=turn.site.timers.red_waiting_minutes)
    lower = (p.departed_at for p in turn.incident.patients if p.color in ("yellow", "green"))
    last_left = max(filter(None, lower), default=None)
    passed_over = [
        patient
        for patient in _on_scene(turn)
        if patient.color == "red"
        and last_left
        and _red_since(patient) <= min(last_left, turn.now - patience)
        if _is_first(turn, f"red waiting {patient.id}")
    ]
    if passed_over:
        loader = audiences.named(turn, [turn.incident.staff.holder("transport")])
        data = {"patients": _listed(turn, passed_over), "total": len(passed_over)}
        news = News("clocks.red_waiting", data, Urgency.RED)
        post.tell(turn, loader + _in_charge(turn, passed_over), news)


def _overdue_units(turn: Turn) -> None:
    grace = timedelta(minutes=turn.site.timers.overdue_minutes)
    late: dict[tuple[str, datetime], list[Patient]] = defaultdict(list)
    for patient in turn.incident.patients.by_status["en_route"]:
        if patient.unit and patient.due and turn.now - patient.due >= grace:
            late[patient.unit, patient.due].append(patient)
    for (unit, due), patients in late.items():
        if _is_first(turn, f"overdue {unit} {due.isoformat()}"):
            load = describe.load(turn.site, turn.incident, patients, turn.now)
            told = audiences.crew(turn, unit) + audiences.hospital(turn, load["destination"] or "")
            news = News(
                "clocks.overdue",
                {"load": load, "due": describe.clock(turn.site, due)},
                Urgency.PROMPT,
            )
            post.tell(turn, told + audiences.dispatch(turn), news)


def _on_scene(turn: Turn) -> list[Patient]:
    return [patient for patient in turn.incident.patients.by_status["on_scene"] if patient.alive]


def _red_since(patient: Patient) -> datetime:
    since = None
    for record in patient.history:
        if isinstance(record.event, events.PatientTriaged):
            since = (since or record.at) if record.event.color == "red" else None
    return since or patient.tagged_at


def _in_charge(turn: Turn, patients: list[Patient]) -> list[Member]:
    """Command, if that is anyone in the field; else those who triaged these patients."""
    on_scene = [member for member in audiences.command(turn) if member.role == "field"]
    return on_scene or _triagers(turn, patients)


def _triagers(turn: Turn, patients: list[Patient]) -> list[Member]:
    """Those who triaged them, and have not left with a patient."""
    census = turn.incident.patients
    triagers = audiences.named(turn, (patient.triaged_by for patient in patients))
    return [member for member in triagers if not census.by_unit[member.unit or "", "en_route"]]


def _listed(turn: Turn, patients: list[Patient]) -> list[object]:
    return [turn.view(patient) for patient in describe.most_urgent_first(patients)[:LISTED]]


def _is_first(turn: Turn, about: str) -> bool:
    return _is_time(turn, about, timedelta.max)


def _is_time(turn: Turn, about: str, gap: timedelta) -> bool:
    """Whether to remind them now; if so, that is recorded."""
    last = turn.incident.reminded.get(about)
    if last and turn.now - last < gap:
        return False
    turn.conclude(events.ReminderGiven(about))
    return True
