"""ICS positions, their checklists, and who is checked in."""

from rapidfuzz import fuzz, process

from gateway.incident import describe, events
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Urgency
from gateway.plans.model import Position
from parsers import commands

CLEAR_TYPO = 85  # out of 100


def take(turn: Turn, said: commands.Said) -> None:
    incident, position = turn.incident, _position_called(turn, said.text)
    before = incident.staff.holder(position.id)
    if before != turn.speaker.name:
        _check_in(turn)
        turn.record(events.PositionTaken(position.id))
        data = {"position": position.name, "by": turn.speaker.name, "before": before}
        told = audiences.named(turn, [before]) + audiences.command(turn)
        if position.command:
            told += audiences.dispatch(turn)
        if position.id == turn.site.plan.transport.assigned_by:
            told += audiences.dispatch(turn) + audiences.control(turn)
        post.tell_others(turn, told, News("people.position_taken", data))
        _move_call_ins(turn, before)
    post.reply(
        turn,
        "people.position_yours",
        position=position.name,
        scene=turn.scene(),
        waiting=describe.waiting(incident),
        assigns=position.id == turn.site.plan.transport.assigned_by,
        checklist=bool(position.checklist),
    )


def check_in(turn: Turn) -> None:
    _check_in(turn)
    post.reply(turn, "people.checked_in", scene=turn.scene())


def check_out(turn: Turn) -> None:
    name = turn.speaker.name
    vacant = [position.name for position in _held(turn)]
    post.reply(turn, "people.checked_out", name=turn.incident.name, vacant=vacant)
    membership.step_out(turn, name)
    if vacant:
        news = News("people.position_vacant", {"vacant": vacant, "by": name}, Urgency.PROMPT)
        post.tell_others(turn, audiences.command(turn) + audiences.dispatch(turn), news)
        _move_call_ins(turn, name)


def checklist(turn: Turn) -> None:
    position = _latest(turn)
    post.reply(turn, "people.checklist", position=position.name, items=_to_do(turn, position))


def done(turn: Turn, said: commands.Done) -> None:
    position = _latest(turn)
    if not all(1 <= item <= len(position.checklist) for item in said.items):
        raise Refused("no_such_item", position=position.name, last=len(position.checklist))
    turn.record(events.ChecklistTicked(position.id, said.items))
    post.reply(turn, "people.ticked", done=list(said.items), items=_to_do(turn, position))


def _check_in(turn: Turn) -> None:
    membership.enter(turn, turn.speaker.name)
    if turn.speaker.name not in turn.incident.staff.present:
        turn.record(events.CheckedIn())


def _move_call_ins(turn: Turn, former: str | None) -> None:
    """Those that waited on someone who no longer assigns hospitals."""
    assigner = audiences.assigner(turn)
    if former is None or (assigner and assigner.name == former):
        return
    at_control = audiences.facility_party(turn.incident.hospitals.control)
    for notice in list(turn.incident.notices.open.values()):
        if notice.raised.purpose == "call_in" and notice.party == audiences.person_party(former):
            notices.pass_on(
                turn, notice, audiences.person_party(assigner.name) if assigner else at_control
            )


def _position_called(turn: Turn, text: str) -> Position:
    positions = turn.site.plan.position
    names = {name.casefold(): p for p in positions for name in (p.id, p.name, *p.aliases)}
    best = process.extractOne(
        text.casefold(), list(names), scorer=fuzz.ratio, score_cutoff=CLEAR_TYPO
    )
    first_word = names.get(text.casefold().partition(" ")[0])
    if position := names[best[0]] if best else first_word:
        return position
    raise Refused("which_position", positions=[position.id for position in positions])


def _held(turn: Turn) -> list[Position]:
    held = map(turn.site.plan.position_named, turn.incident.staff.held_by(turn.speaker.name))
    return [position for position in held if position]


def _latest(turn: Turn) -> Position:
    if held := _held(turn):
        return held[-1]
    raise Refused("no_position")


def _to_do(turn: Turn, position: Position) -> list[tuple[int, str]]:
    ticked = turn.incident.staff.ticked.get(position.id, ())
    return [(n, item) for n, item in enumerate(position.checklist, start=1) if n not in ticked]
