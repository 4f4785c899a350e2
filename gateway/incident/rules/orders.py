"""Every command: who may give it, which incident it needs, and the rule that carries it out."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from gateway.addresses import Medium, medium_of
from gateway.incident.rules import routing
from gateway.incident.rules.evacuation import arrivals, control, hospitals, transport
from gateway.incident.rules.patients import care, corrections, reports, triage_aid, undo, untagged
from gateway.incident.rules.routing import Scope, SeveralIncidents
from gateway.incident.rules.scene import (
    alarms,
    all_clear,
    declarations,
    merging,
    positions,
    resources,
)
from gateway.incident.rules.senders import holds, membership
from gateway.incident.rules.telling import answers, broadcasts, post, queries
from gateway.incident.rules.turn import NotYetSeen, Refused, Turn
from gateway.site.members import Role
from parsers import commands
from parsers.commands import Command

SCENE: tuple[Role, ...] = ("field", "dispatch")
HOSPITAL: tuple[Role, ...] = ("hospital",)
DISPATCH: tuple[Role, ...] = ("dispatch",)
ANYONE: tuple[Role, ...] = ("field", "hospital", "dispatch", "official")


@dataclass(frozen=True)
class Order:
    roles: tuple[Role, ...]
    scope: Scope
    rule: Callable[[Turn, Any], None]


def _bare(rule: Callable[[Turn], None]) -> Callable[[Turn, Any], None]:
    return lambda turn, _: rule(turn)


# fmt: off
ORDERS: dict[str, Order] = {
    "patient":   Order(SCENE, Scope.REPORT, reports.report),
    "triage":    Order(SCENE, Scope.REPORT, triage_aid.begin),
    "findings":  Order(SCENE, Scope.NONE, triage_aid.answer),
    "fix":       Order(SCENE, Scope.WAITS, corrections.fix),
    "retag":     Order(SCENE, Scope.WAITS, corrections.retag),
    "merge":     Order(SCENE, Scope.WAITS, merging.merge_patients),
    "void":      Order(SCENE, Scope.WAITS, care.mark),
    "undo":      Order(SCENE + HOSPITAL, Scope.LINGERS, _bare(undo.undo)),
    "link":      Order(SCENE, Scope.WAITS, care.mark),
    "contam":    Order(SCENE, Scope.WAITS, care.mark),
    "decon":     Order(SCENE, Scope.WAITS, care.mark),
    "release":   Order(SCENE, Scope.WAITS, care.mark),
    "ama":       Order(SCENE, Scope.WAITS, care.mark),
    "move":      Order(SCENE, Scope.WAITS, care.move),

    "declare":   Order(SCENE, Scope.NONE, declarations.declare),
    "update":    Order(SCENE, Scope.REPORT, declarations.update),
    "count":     Order(SCENE, Scope.REPORT, declarations.count),
    "level":     Order(SCENE, Scope.OPEN, alarms.set_by_hand),
    "warn":      Order(SCENE, Scope.OPEN, broadcasts.warn),
    "all_clear": Order(SCENE, Scope.OPEN, all_clear.ask),

    "load":      Order(SCENE, Scope.WAITS, transport.load),
    "unload":    Order(SCENE, Scope.WAITS, care.mark),
    "depart":    Order(SCENE, Scope.WAITS, transport.depart),
    "dest":      Order(("hospital", "field"), Scope.LINGERS, transport.dest),
    "arrived":   Order(SCENE + HOSPITAL, Scope.LINGERS, arrivals.arrived),

    "need":      Order(SCENE, Scope.REPORT, resources.need),
    "send":      Order(SCENE, Scope.OPEN, resources.send),
    "staged":    Order(SCENE, Scope.OPEN, resources.staged),
    "avail":     Order(SCENE, Scope.NONE, resources.service),
    "oos":       Order(SCENE, Scope.NONE, resources.service),

    "role":      Order(SCENE, Scope.OPEN, positions.take),
    "checkin":   Order(SCENE, Scope.OPEN, _bare(positions.check_in)),
    "checkout":  Order(SCENE, Scope.LINGERS, _bare(positions.check_out)),
    "checklist": Order(SCENE, Scope.OPEN, _bare(positions.checklist)),
    "done":      Order(SCENE, Scope.OPEN, positions.done),

    "beds":      Order(HOSPITAL, Scope.NONE, hospitals.beds),
    "divert":    Order(HOSPITAL, Scope.NONE, hospitals.diversion),
    "open":      Order(HOSPITAL, Scope.NONE, hospitals.diversion),
    "walkin":    Order(HOSPITAL, Scope.REPORT, arrivals.walk_in),
    "handoff":   Order(HOSPITAL, Scope.OPEN, control.hand_off),
    "tell":      Order(DISPATCH, Scope.OPTIONAL, broadcasts.tell),

    "ok":        Order(ANYONE, Scope.NONE, answers.acknowledge),
    "status":    Order(ANYONE, Scope.NONE, _bare(queries.status)),
    "find":      Order(ANYONE, Scope.NONE, queries.find),
    "script":    Order(SCENE, Scope.OPEN, queries.script),
    "next":      Order(ANYONE, Scope.OPEN, _bare(queries.next_to_load)),
    "note":      Order(ANYONE, Scope.LINGERS, broadcasts.note),
    "join":      Order(ANYONE, Scope.NONE, membership.join),
    "leave":     Order(ANYONE, Scope.NONE, _bare(membership.leave)),
    "board":     Order(ANYONE, Scope.NONE, _bare(queries.board)),
    "help":      Order(ANYONE, Scope.NONE, _bare(queries.help_for_role)),
}

# A callsign proves nothing, so unless the site says otherwise the air is trusted with only these.
FROM_THE_AIR = frozenset({
    "patient", "triage", "findings", "fix", "retag", "contam", "decon", "move", "count",
    "load", "unload", "depart", "arrived", "need", "staged", "avail", "oos", "help",
})
# fmt: on


def carry_out(turn: Turn, command: Command) -> None:
    """Do it, hold it, or say why not."""
    within = turn.within(membership.own_drill(turn))
    try:
        if isinstance(command, commands.TagAlone):
            command = untagged.complete(turn, command.tag)
        elif isinstance(command, commands.Depart):
            command = replace(command, unit=transport.own_unit(turn, command.unit, "DEPART"))
        order = ORDERS[command.kind]
        check_sender(turn, command, order.roles)
        if command.kind == "undo" and undo.withdraw_waiting(within):
            return
        if isinstance(command, commands.Merge) and (both := merging.incidents_in(turn, command)):
            merging.merge_incidents(turn, *both)
            return
        within = within if order.scope is Scope.NONE else _placed(turn, command, order.scope)
        order.rule(within, command)
    except Refused as refusal:
        post.refuse(within, refusal)
    except NotYetSeen as unseen:
        holds.until_seen(within, command, unseen.name)
    except SeveralIncidents as doubt:
        holds.until_incident_chosen(within, command, doubt.names)


def _placed(turn: Turn, command: Command, scope: Scope) -> Turn:
    try:
        incident = routing.choose(turn, command, scope)
    except SeveralIncidents:
        if scope is not Scope.OPTIONAL:
            raise
        incident = None
    if incident is None and command.kind == "walkin":  # they go on coming after the all clear
        incident = next((i for i in routing.visible(turn) if not (i.open or i.drill)), None)
    if incident is None and scope is Scope.REPORT:
        incident = declarations.open_provisional(turn)
    if incident is None and scope is Scope.WAITS:
        raise NotYetSeen(routing.names_in(command)[0])
    if incident is None and scope is not Scope.OPTIONAL:
        raise Refused("no_incident", drills=[drill.name for drill in turn.world.open_incidents])
    turn = turn.within(incident)
    turn.outcome.incident = incident.id if incident else None
    unattached = turn.speaker.role == "field" and not membership.current(turn, turn.speaker.name)
    # Someone who has been asked which incident must say so: a guess would place their held texts.
    if incident and incident.open and unattached and not holds.asked_which_incident(turn):
        membership.enter(turn, turn.speaker.name)
    return turn


def check_sender(turn: Turn, command: Command, roles: tuple[Role, ...]) -> None:
    if turn.speaker.role not in roles:
        raise Refused("not_your_role", command=command.kind, roles=roles, role=turn.speaker.role)
    assert turn.text is not None
    sender, aprs = turn.text.sender, turn.site.settings.aprs
    guarded = medium_of(sender) is Medium.APRS and (aprs is None or aprs.accept != "all")
    field_answer = command.kind == "ok" and turn.speaker.role == "field" and not _assigns(turn)
    if guarded and command.kind not in FROM_THE_AIR and not field_answer:
        raise Refused("not_from_the_air")
    if sender in turn.world.people.drill_guests and command.kind == "declare":
        raise Refused("drill_only")


def _assigns(turn: Turn) -> bool:
    """Their OK could assign a hospital or end an incident, which is more than a report."""
    name = turn.speaker.name
    return any(
        notice.raised.proposal and notice.raised.proposal.kind != "downgrade"
        for incident in turn.world.incidents.values()
        for notice in incident.notices.open.values()
        if notice.party == f"person:{name}"
    )
