"""The after-action report."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from operator import itemgetter
from statistics import median
from typing import Any, get_args

from gateway.incident import describe, events
from gateway.incident.state import Patient
from gateway.records import plots, timeline
from gateway.records.case import Case
from gateway.records.logs import patients
from gateway.records.pages import page
from gateway.records.tables import Row
from gateway.records.terms import COLORS
from gateway.store.events import records


def after_action(case: Case) -> bytes:
    incident, entries = case.incident, timeline.entries(case)
    reds, notices = dict(_reds(case)), list(_notices(case))
    first_sent = {n: at for n, at in case.history.first_sent if case.has_passed(at)}

    def in_timeline(entry: timeline.Entry) -> bool:
        if entry.patient:
            return entry.patient.id in reds
        return not isinstance(entry.record.event, events.NoticeAnswered | events.ChecklistTicked)

    return page(
        case.site,
        case.forms,
        case,
        "after-action.html",
        counts=describe.counts(incident.patients.counts),
        colors={color: describe.color_word(case.site, color) for color in COLORS},
        estimate=incident.size_up.estimate,
        review_by=_review_by(case),
        key_times=list(_key_times(case, first_sent)),
        flow=plots.flow(case),
        loads=plots.loads(case),
        unaccounted=_unaccounted(case),
        reds=sorted(reds.values(), key=itemgetter("red_since")),
        red_waits=_spread(reds.values(), "until_departure"),
        notices=notices,
        answer_waits=_spread(notices, "until_answer"),
        timeline=[entry.row(case) for entry in entries if in_timeline(entry)],
        **{
            f"{sort}s": [entry.row(case) for entry in entries if sort in entry.sorts]
            for sort in get_args(timeline.Sort)
        },
    )


def _review_by(case: Case) -> str | None:
    days = case.site.plan.papers.review_days
    day = case.incident.opened_at.astimezone(case.site.timezone).date()
    return f"{day + timedelta(days=days)}" if days else None


def _key_times(case: Case, first_sent: dict[int, datetime]) -> Iterator[Row]:
    incident = case.incident
    notices = incident.notices.all.values()
    to_dispatch = [n for n in notices if n.raised.purpose == "alert"]
    to_control = [n for n in notices if n.raised.purpose == "first_notice"]
    departures = [patient.departed_at for patient in case.patients]
    moments = {
        "first_report": case.began,
        "declared": incident.declared_at,
        "dispatch_told": _first(first_sent.get(notice.number) for notice in to_dispatch),
        "control_told": _first(first_sent.get(notice.number) for notice in to_control),
        "control_answered": _first(n.ended_at for n in to_control if n.answered_by),
        "first_tag": _first(patient.tagged_at for patient in case.patients),
        "first_departure": _first(departures),
        "last_departure": max(filter(None, departures), default=None),
        "last_arrival": max(filter(None, (p.arrived_at for p in case.patients)), default=None),
        "all_clear": None if incident.merged_into else incident.cleared_at,
    }
    for key, at in moments.items():
        name = case.forms.words["key_times"][key]
        yield {"milestone": name, "time": at, "elapsed": at and at - case.began}


def _first(moments: Iterable[datetime | None]) -> datetime | None:
    return min(filter(None, moments), default=None)


def _reds(case: Case) -> Iterator[tuple[int, Row]]:
    """Everyone who was red at any time, timed from then until they next left."""
    for patient in case.patients:
        red_at = _first(
            record.at
            for record in case.story(patient)
            if isinstance(record.event, events.PatientTriaged) and record.event.color == "red"
        )
        if red_at:
            left_at = patient.departed_at
            waited = left_at - red_at if left_at and left_at >= red_at else None
            times = {"red_since": red_at, "until_departure": waited}
            yield patient.id, {**patients.row(case, patient), **times}


def _notices(case: Case) -> Iterator[Row]:
    for notice in sorted(case.incident.notices.all.values(), key=lambda each: each.raised_at):
        if notice.raised.purpose != "question":
            answered = notice.ended_at if notice.answered_by else None
            unanswered = case.label("unanswered" if notice.open else "overtaken")
            yield {
                "notice": notice.number,
                "time": notice.raised_at,
                "about": timeline.about_notice(case, notice.raised),
                "asked_of": case.party(notice.party),
                "answered_by": notice.answered_by or unanswered,
                "until_answer": answered and answered - notice.raised_at,
            }


def _spread(rows: Iterable[Row], key: str) -> dict[str, Any] | None:
    waits = [wait.total_seconds() for row in rows if isinstance(wait := row[key], timedelta)]
    if not waits:
        return None
    middle, longest = timedelta(seconds=median(waits)), timedelta(seconds=max(waits))
    return {"count": len(waits), "median": middle, "longest": longest}


def _unaccounted(case: Case) -> dict[str, Any]:
    incident = case.incident
    missing = describe.most_urgent_first(filter(_is_unsettled, case.patients))
    worn = Counter(p.tag for p in case.patients if incident.patients.in_conflict(p))
    return {
        "patients": [patients.row(case, patient) for patient in missing],
        "dead_on_scene": sum(p.at_scene and not p.alive for p in case.patients),
        "never_tagged": incident.size - len(incident.patients),
        "expected": incident.size,
        "conflicts": list(worn),
        "held": list(_held(case)),
        "responders": list(incident.staff.present),
    }


def _is_unsettled(patient: Patient) -> bool:
    return patient.status == "en_route" or (patient.at_scene and patient.alive)


def _held(case: Case) -> Iterator[Row]:
    """Reports that still lack a tag or an incident. Such a text belongs to none, so to any."""
    said = [record for record in records(case.history.holds) if case.has_passed(record.at)]
    ended = {record.event.hold for record in said if isinstance(record.event, events.HoldEnded)}
    for record in said:
        held = record.event
        if (
            isinstance(held, events.MessageHeld)
            and held.reason in ("no_tag", "which_incident")
            and record.seq not in ended
        ):
            yield {"time": record.at, "by": case.speaker(record), "text": held.text.body}
