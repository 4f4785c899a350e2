"""Numbered notices: raising one, passing it on, and ending it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import timedelta
from itertools import islice
from typing import Any

from gateway.incident import describe, events
from gateway.incident.proposals import Proposal, Transport
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Incident, Notice, Patient
from gateway.incident.world import World
from gateway.outbound import Button, Urgency
from gateway.site.members import Member

OTHER_HOSPITALS_OFFERED = 3
NUMBERS_LISTED = 8
QUESTION_LAPSES = timedelta(minutes=10)


def urgency_of(patients: Iterable[Patient]) -> Urgency:
    return Urgency.RED if any(patient.color == "red" for patient in patients) else Urgency.PROMPT


def raise_notice(
    turn: Turn,
    party: str,
    purpose: events.Purpose,
    template: str,
    data: Mapping[str, Any],
    *,
    urgency: Urgency = Urgency.RED,
    patients: Sequence[Patient] = (),
    proposal: Proposal | None = None,
) -> Notice:
    """Ask a party for `OK n`. A "question" is put to the sender, and nobody else is ever asked."""
    number = 1 + max(incident.notices.highest for incident in turn.world.incidents.values())
    ids = tuple(patient.id for patient in patients)
    readers = [] if purpose == "question" else post.readers(turn, audiences.first_in(turn, party))
    addresses = tuple(reader.routes[0] for reader in readers)
    turn.conclude(
        events.NoticeRaised(
            number, party, purpose, template, int(urgency), dict(data), ids, proposal, addresses
        )
    )
    notice = turn.incident.notices.all[number]
    if purpose == "question":
        post.answer(turn, news_of(turn, notice))
        turn.set_timer("question", QUESTION_LAPSES, number)
    else:
        _ask(turn, notice, readers)
    return notice


def lapse(turn: Turn, subject: str) -> None:
    """Else a stray "ok", much later, would still lower a color or end the incident."""
    if question := turn.incident.notices.open.get(int(subject)):
        close(turn, question)


def pass_on(turn: Turn, notice: Notice, party: str) -> None:
    """It is now another party's to answer, under the same number."""
    post.withdraw(turn, _topic(notice), (*notice.first_sent_to, *notice.copies))
    readers = post.readers(turn, audiences.first_in(turn, party))
    addresses = tuple(reader.routes[0] for reader in readers)
    turn.conclude(events.NoticePassed(notice.number, party, addresses))
    _ask(turn, notice, readers)


def _ask(turn: Turn, notice: Notice, readers: Sequence[post.Reader]) -> None:
    post.send_all(turn, readers, news_of(turn, notice))
    await_answer(turn, notice)


def await_answer(turn: Turn, notice: Notice) -> None:
    seconds = turn.site.timers.ack_seconds if notice.addresses else 0
    turn.set_timer("unanswered", timedelta(seconds=seconds), f"{notice.number}:{notice.round}")


def news_of(turn: Turn, notice: Notice) -> News:
    raised = notice.raised
    data = describe.notice(turn.site, turn.incident, notice, turn.now)
    urgency = Urgency(raised.urgency)
    return News(
        raised.template, data, urgency, _topic(notice), raised.number, _buttons(turn, notice)
    )


def answered(turn: Turn, notice: Notice) -> None:
    """The first letter still goes if it has not yet: it has the details. Reminders need not."""
    turn.record(events.NoticeAnswered(notice.number))
    post.withdraw(turn, _topic(notice), set(notice.copies) - set(notice.first_sent_to))
    if notice.raised.purpose in ("call_in", "incoming"):  # so they plainly know of the incident
        for first in turn.incident.notices.first_notices():
            if first.party in audiences.parties_of(turn.speaker):
                answered(turn, first)


def close(turn: Turn, notice: Notice) -> None:
    turn.conclude(events.NoticeClosed(notice.number))
    post.withdraw(turn, _topic(notice), (*notice.first_sent_to, *notice.copies))


def replace(turn: Turn, patients: Sequence[Patient], purpose: events.Purpose) -> list[Patient]:
    """Close what is open about them. It may never be sent, so its other patients come along."""
    everyone = dict.fromkeys(patients)
    for older in open_about(turn, patients, purpose):
        others = describe.subjects(turn.incident, older)
        if older.raised.data["unit"] == patients[0].unit:
            everyone |= dict.fromkeys(p for p in others if p.aboard and p.unit == patients[0].unit)
            close(turn, older)
    return list(everyone)


def open_about(turn: Turn, patients: Iterable[Patient], purpose: events.Purpose) -> list[Notice]:
    found = (notice for p in patients for notice in turn.incident.notices.open_about(p.id))
    return list({n.number: n for n in found if n.raised.purpose == purpose}.values())


def open_for(world: World, member: Member) -> Iterator[tuple[Incident, Notice]]:
    parties = audiences.parties_of(member)
    for incident in world.incidents.values():
        for notice in incident.notices.open.values():
            if not parties.isdisjoint(notice.reached):
                yield incident, notice


def open_numbers(world: World, member: Member) -> list[int]:
    return [notice.number for _, notice in islice(open_for(world, member), NUMBERS_LISTED)]


def open_for_speaker(turn: Turn, *purposes: events.Purpose) -> list[Notice]:
    return [
        notice
        for notice in turn.incident.notices.open.values()
        if notice.raised.purpose in purposes and audiences.may_answer(turn.speaker, notice)
    ]


def _topic(notice: Notice) -> str:
    return f"notice {notice.number}"


def _buttons(turn: Turn, notice: Notice) -> tuple[Button, ...]:
    accept = f"OK {notice.number}"
    proposal = notice.raised.proposal
    if not isinstance(proposal, Transport):
        return (Button(accept, accept),)
    hospitals = turn.incident.hospitals
    others = [
        h
        for h in turn.site.hospitals
        if h.id != proposal.facility and not hospitals[h.id].diverting
    ]
    if notice.raised.urgency == Urgency.RED:
        others.sort(key=lambda hospital: "trauma" not in hospital.capabilities)
    return (
        Button(f"{accept}: {proposal.facility}", accept),
        *(Button(other.id, f"{accept} {other.id}") for other in others[:OTHER_HOSPITALS_OFFERED]),
    )
