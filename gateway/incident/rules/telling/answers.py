"""`OK n`: a person has the notice, and accepts what it proposed."""

from gateway.incident import describe, events, proposals
from gateway.incident.rules.evacuation import transport
from gateway.incident.rules.patients import reports
from gateway.incident.rules.scene import all_clear
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Incident, Notice
from gateway.outbound import Urgency
from parsers import commands

LISTED = 8


def acknowledge(turn: Turn, command: commands.Acknowledge) -> None:
    found = {number: _find(turn, number) for number in command.numbers or (_only_open(turn),)}
    theirs = [pair for pair in found.values() if pair]
    strays = [number for number, pair in found.items() if pair is None]
    if not theirs:
        yours = notices.open_numbers(turn.world, turn.speaker)
        raise Refused("not_your_notice", numbers=strays[:LISTED], yours=yours)
    # A range may well span other people's numbers, and some that have been replaced.
    named = [pair for pair in theirs if pair[1].open] or theirs
    taken: dict[Incident, list[int]] = {}
    for within, notice in named:
        try:
            said = _accept(within, notice, command.facility)
        except Refused as refusal:
            post.refuse(within, refusal)
            continue
        if said and (len(named) == 1 or command.facility or transport.has_snag(said)):
            post.answer(within, said)
        elif said or notice.raised.proposal is None:
            taken.setdefault(within.incident, []).append(notice.number)
    for incident, numbers in taken.items():
        post.reply(turn.within(incident), "notices.answered", numbers=numbers)
    if strays:
        post.reply(theirs[0][0], "notices.passed_over", numbers=strays[:LISTED])


def _only_open(turn: Turn) -> int:
    numbers = notices.open_numbers(turn.world, turn.speaker)
    if len(numbers) != 1:
        raise Refused("which_notice", yours=numbers)
    return numbers[0]


def _find(turn: Turn, number: int) -> tuple[Turn, Notice] | None:
    """The notice, and the turn to answer it in: dispatch answers for a unit on voice radio."""
    for incident in turn.world.incidents.values():
        notice = incident.notices.all.get(number) if incident.merged_into is None else None
        if notice and audiences.may_answer(turn.speaker, notice):
            return turn.within(incident), notice
        if notice and turn.speaker.role == "dispatch":
            for member in audiences.everyone_in(turn, notice.party):
                if audiences.relay_for(turn, member):
                    return turn.but(scope=incident, sender=member, entered_by=turn.speaker), notice
    return None


def _accept(turn: Turn, notice: Notice, instead: str | None) -> News | None:
    """Returns the read-back of a call-in, which several in one reply can do without."""
    turn.outcome.incident = turn.incident.id
    proposal = notice.raised.proposal
    if isinstance(proposal, proposals.Transport):
        return _accept_transport(turn, notice, proposal, instead)
    if instead:
        raise Refused("not_a_call_in", number=notice.number)
    if proposal and not notice.open and not notice.answered_by:
        raise Refused("question_lapsed", number=notice.number)
    if not notice.open:
        raise Refused("already_answered", number=notice.number, by=notice.answered_by)
    notices.answered(turn, notice)
    match proposal:
        case proposals.Downgrade():
            reports.confirm_downgrade(turn, proposal)
        case proposals.Ending():
            all_clear.confirm(turn, proposal)
    return None


def _accept_transport(
    turn: Turn, notice: Notice, proposal: proposals.Transport, instead: str | None
) -> News:
    """A call-in that has been replaced can still be accepted, but never undoes a decision."""
    patients = [turn.incident.patients[patient_id] for patient_id in proposal.patients]
    aboard = [p for p in patients if p.aboard and p.unit == proposal.unit]
    if not aboard:
        raise Refused("call_in_overtaken", number=notice.number, unit=proposal.unit)
    if not (notice.open or instead) and all(patient.confirmed for patient in aboard):
        load = describe.load(turn.site, turn.incident, aboard, turn.now)
        raise Refused("already_assigned", number=notice.number, load=load)
    if notice.open:
        notices.answered(turn, notice)
    facility = instead or proposal.facility
    # A red of whom that notice said nothing still wants an answer of their own.
    newer = notices.open_about(turn, aboard, "call_in")
    reds = [n for n in newer if n.raised.urgency < notice.raised.urgency and not instead]
    read_back = transport.assign(turn, aboard, facility, leaving_open=reds)
    for red in reds:
        data = describe.notice(turn.site, turn.incident, red, turn.now)
        post.answer(turn, News("transport.since_replaced", data, Urgency.RED, number=red.number))
    # Whoever else is aboard goes along, but stays unconfirmed until their own call-in is answered.
    for patient in list(turn.incident.patients.by_unit[proposal.unit, aboard[0].status]):
        if patient.bound_for != facility:
            turn.record(events.DestinationAssigned(patient.id, facility, confirmed=False))
    return read_back
