"""What happens while nobody answers a notice.

It climbs one step each `ack_seconds`, or at once when a step cannot be delivered:

1. Those first asked, on their other addresses and by phone.
2. Each later `order` of the same hospital or role.
3. For what is control's to answer, each backup control hospital in the same way.
4. Nobody is left, and the field and dispatch are told so.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, islice

from gateway.addresses import Address
from gateway.incident import describe, events
from gateway.incident.proposals import Transport
from gateway.incident.rules.evacuation import call_ins, control
from gateway.incident.rules.telling import audiences, notices, post, voice
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Notice
from gateway.outbound import Urgency
from gateway.site.members import Member


@dataclass(frozen=True)
class Step:
    party: str
    members: list[Member]
    again: bool  # they have had it once, on their first address


def time_out(turn: Turn, subject: str) -> None:
    number, _, round_ = subject.partition(":")
    notice = turn.incident.notices.open.get(int(number))
    if notice is None:
        return
    if notice.raised.purpose == "call_in":
        call_ins.go_unconfirmed(turn, describe.subjects(turn.incident, notice))
    if notice.round == int(round_):
        climb(turn, notice)


def climb(turn: Turn, notice: Notice) -> None:
    if notice.heard_by or notice.exhausted or notice.raised.purpose == "question":
        return
    steps = islice(enumerate(_steps(turn, notice), start=1), notice.step, None)
    for height, step in steps:
        if addresses := _ask(turn, notice, step):
            turn.conclude(events.NoticeClimbed(notice.number, height, step.party, addresses))
            notices.await_answer(turn, notice)
            return
    turn.conclude(events.NoticeClimbed(notice.number, notice.step + 1, None))
    _nobody_has_it(turn, notice)


def _steps(turn: Turn, notice: Notice) -> Iterator[Step]:
    parties = [notice.party]
    if notice.raised.purpose in ("call_in", "first_notice"):
        parties += map(audiences.facility_party, control.chain(turn))
    for party in dict.fromkeys(parties):
        members = sorted(audiences.everyone_in(turn, party), key=lambda member: member.order)
        for rank, (_, group) in enumerate(groupby(members, key=lambda member: member.order)):
            yield Step(party, list(group), again=rank == 0 and party == notice.party)


def _ask(turn: Turn, notice: Notice, step: Step) -> tuple[Address, ...]:
    news = notices.news_of(turn, notice)
    data = {**news.data, "backup": step.party != notice.party}
    news = replace(news, data=data, urgency=_when_repeated(notice))
    asked: list[Address] = []
    for member in step.members:
        for route in audiences.routes(turn, member):
            if route not in asked and not (step.again and route in notice.first_sent_to):
                asked += post.send(turn, member.name, (route,), news)
        asked += voice.phone(turn, member, notice)
    if notice.raised.purpose == "call_in" and step.party.startswith("facility:"):
        call_ins.brief(
            turn, audiences.party_name(step.party), describe.subjects(turn.incident, notice)
        )
    return tuple(asked)


def _when_repeated(notice: Notice) -> Urgency:
    """Short of a red, saying it again must not crowd out what has not been said once."""
    urgency = Urgency(notice.raised.urgency)
    return urgency if urgency <= Urgency.RED else Urgency.REPLY


def _nobody_has_it(turn: Turn, notice: Notice) -> None:
    data = describe.notice(turn.site, turn.incident, notice, turn.now)
    told = audiences.command(turn)
    if "load" in data:
        patients = describe.subjects(turn.incident, notice)
        told = audiences.crew(turn, data["load"]["unit"], patients)
        if isinstance(notice.raised.proposal, Transport):
            call_ins.go_unconfirmed(turn, patients)
    elif notice.raised.purpose == "warning":
        told = audiences.named(turn, [data["by"]])
    if notice.party != audiences.DISPATCH:
        told += audiences.dispatch(turn)
    silent = [member for member in told if not audiences.may_answer(member, notice)]
    about = {
        "party": audiences.party_name(notice.party),
        "purpose": notice.raised.purpose,
        "name": turn.incident.name,
        "load": data.get("load"),
    }
    urgency = max(Urgency.RED, _when_repeated(notice))
    post.tell(turn, silent, News("notices.nobody_has_it", about, urgency))
