"""`MERGE`: of two tags, or of two incidents that turn out to be one scene."""

from dataclasses import fields, replace

from gateway.incident import events
from gateway.incident.log import Event
from gateway.incident.rules.patients import corrections
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Incident
from gateway.outbound import Urgency
from parsers import commands
from parsers.commands import SizeUp
from parsers.tags import read_tag

# These mean the same in either incident, and are copied with their own times and senders.
_CARRIED = (
    events.PatientEvent, events.NoticeEvent, events.UnitStatusChanged, events.CheckedIn,
    events.CheckedOut, events.Noted, events.EditableTextApplied, events.MessageUndone,
    events.OfficialsTold, events.HospitalsAlerted,
)  # fmt: skip


def incidents_in(turn: Turn, said: commands.Merge) -> tuple[Incident, Incident] | None:
    """The two incidents that it names, unless its words are tags that somebody wears."""
    everything = turn.world.open_incidents
    tags = [read_tag(word) for word in (said.first, said.second)]
    if all(tag and any(i.patients.find(tag) for i in everything) for tag in tags):
        return None
    first, second = (membership.called(everything, word) for word in (said.first, said.second))
    if len(first) == len(second) == 1 and first != second:
        return first[0], second[0]
    if not all(tags):
        raise Refused("merge_what", incidents=[membership.label(i) for i in everything])
    return None


def merge_patients(turn: Turn, said: commands.Merge) -> None:
    corrections.merge(
        turn, read_tag(said.first) or said.first, read_tag(said.second) or said.second
    )


def merge_incidents(turn: Turn, kept: Incident, other: Incident) -> None:
    if turn.speaker.role != "dispatch":
        raise Refused("only_dispatch_merges")
    if kept.drill != other.drill:
        raise Refused("merge_drill")
    here, there = turn.within(kept), turn.within(other)
    told = audiences.field(there) + audiences.alerted_hospitals(there) + audiences.dispatch(there)
    _copy_history(here, other)
    _fill_size_up(here, other)
    for person in turn.world.people.working(other.id):
        membership.enter(here, person)
    for notice in list(other.notices.open.values()):
        there.conclude(events.NoticeClosed(notice.number))
        _adopt(here, other, notice.number)
    there.record(events.IncidentMerged(kept.id))
    there.set_timer("archive", membership.QUIET)
    twice = sorted({patient.tag for patient in kept.patients if kept.patients.in_conflict(patient)})
    data = {"scene": here.scene(), "other": other.name}
    post.reply(here, "scene.merged", **data, twice=twice[:10])
    news = News("scene.merged", data | {"twice": []}, Urgency.PROMPT)
    post.tell_others(here, told + audiences.command(here), news)


def _copy_history(turn: Turn, other: Incident) -> None:
    kept = turn.incident
    offset = max(kept.resources.requests, default=0)
    vacant = {post.id for post in turn.site.plan.position} - set(kept.staff.positions)
    for record in other.records:
        if event := _carried(record.event, offset, vacant):
            turn.append(replace(record, seq=turn.next_seq, incident=kept.id, event=event))
    # Nothing has happened to these patients, so there is nothing to follow up.
    for patient_id in other.patients.everyone:
        turn.changes.before[kept.id].pop(patient_id, None)


def _carried(event: Event, request_offset: int, vacant: set[str]) -> Event | None:
    match event:
        case events.ResourceRequested() | events.UnitStatusChanged() if event.request:
            return replace(event, request=event.request + request_offset)
        case events.PositionTaken() | events.ChecklistTicked():
            return event if event.position in vacant else None
    return event if isinstance(event, _CARRIED) else None


def _fill_size_up(turn: Turn, other: Incident) -> None:
    kept = turn.incident
    gaps = {
        f.name: getattr(other.size_up, f.name)
        for f in fields(SizeUp)
        if not getattr(kept.size_up, f.name)
    }
    estimate = max(kept.size_up.estimate or 0, other.size_up.estimate or 0) or None
    turn.conclude(events.SizeUpChanged(replace(SizeUp(**gaps), estimate=estimate)))
    if sum(other.head_count.values()) > sum(kept.head_count.values()):
        turn.conclude(events.HeadsCounted(other.head_count))
    if other.declared_at and not kept.declared_at:
        turn.record(events.IncidentDeclared())


def _adopt(turn: Turn, other: Incident, number: int) -> None:
    notice = turn.incident.notices.all[number]
    old_control, control = (
        audiences.facility_party(i.hospitals.control) for i in (other, turn.incident)
    )
    has_its_own = len(turn.incident.notices.all) > len(other.notices.all)
    if notice.raised.purpose in ("first_notice", "all_call") and has_its_own:
        notices.close(turn, notice)
    elif notice.raised.purpose == "call_in" and notice.party == old_control != control:
        notices.pass_on(turn, notice, control)
    elif notice.raised.purpose != "question":
        notices.await_answer(turn, notice)
