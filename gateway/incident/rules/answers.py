"""`OK n`: a person has the notice, and accepts what it proposed."""

from gateway.incident import describe, events, proposals
from gateway.incident.rules import all_clear, audiences, notices, post, reports, transport
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Incident, Notice
from parsers import commands

LISTED = 8


def acknowledge(turn: Turn, command: commands.Acknowledge) -> None:
    strays: list[int] = []
    taken: dict[Incident, list[int]] = {}
    for number in command.numbers or (_only_open(turn),):
        incident, notice = _find(turn, number)
        if incident is None or notice is None:
            strays.append(number)
            continue
        try:
            if _accept(turn.within(incident), notice, command.facility):
                taken.setdefault(incident, []).append(number)
        except Refused as refusal:
            post.ask(turn.within(incident), refusal.template, **refusal.data)
    for incident, numbers in taken.items():
        post.reply(turn.within(incident), "notices.answered", numbers=numbers)
    # A range may well span other people's numbers.
    if strays and len(strays) == len(command.numbers):
        raise Refused(
            "not_your_notice",
            numbers=strays[:LISTED],
            yours=notices.open_numbers(turn.world, turn.speaker),
        )
    if strays:
        post.reply(turn, "notices.passed_over", numbers=strays[:LISTED])


def _only_open(turn: Turn) -> int:
    numbers = notices.open_numbers(turn.world, turn.speaker)
    if len(numbers) != 1:
        raise Refused("which_notice", yours=numbers)
    return numbers[0]


def _find(turn: Turn, number: int) -> tuple[Incident | None, Notice | None]:
    for incident in turn.world.incidents.values():
        notice = incident.notices.all.get(number)
        if notice and incident.merged_into is None and audiences.may_answer(turn.speaker, notice):
            return incident, notice
    return None, None


def _accept(turn: Turn, notice: Notice, instead: str | None) -> bool:
    """Returns whether a plain "answered" is all that there is to say."""
    turn.outcome.incident = turn.incident.id
    proposal = notice.raised.proposal
    if isinstance(proposal, proposals.Transport):
        _accept_transport(turn, notice, proposal, instead)
        return False
    if instead:
        raise Refused("not_a_call_in", number=notice.number)
    if not notice.open:
        raise Refused("already_answered", number=notice.number, by=notice.answered_by)
    notices.answered(turn, notice)
    match proposal:
        case proposals.Downgrade():
            reports.confirm_downgrade(turn, proposal)
        case proposals.Ending():
            all_clear.confirm(turn, proposal)
    return proposal is None


def _accept_transport(
    turn: Turn, notice: Notice, proposal: proposals.Transport, instead: str | None
) -> None:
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
    transport.assign(turn, aboard, facility)
    # Whoever else is aboard goes along, but stays unconfirmed until their own call-in is answered.
    for patient in list(turn.incident.patients.by_unit[proposal.unit, aboard[0].status]):
        if patient.bound_for != facility:
            turn.record(events.DestinationAssigned(patient.id, facility, confirmed=False))
