"""Sees to it that what is said at a screen lands in the incident on that screen."""

from dataclasses import dataclass

from gateway.incident.rules.orders import ORDERS
from gateway.incident.rules.routing import Scope
from gateway.web.board.look import Look
from parsers import Reading

# These pick their own incident by the sender's, though the rules give them no scope.
_BY_SENDER = ("admit", "beds", "divert", "open", "avail", "oos")


@dataclass(frozen=True)
class Placing:
    join: str | None = None  # a text to send first
    outside_drill: bool = False  # a drill is on the screen, but this would count as real


def place(look: Look, reading: Reading) -> Placing:
    """Nobody is put into a drill unasked, since their next real report would land there."""
    incident, scopes = look.incident, _scopes(reading)
    if not (look.pinned and incident and incident.open and scopes):
        return Placing()
    unit = reading.relayed_from if look.member.role == "dispatch" else None
    own = _joined(look, look.member.name)
    speakers = _joined(look, _crew(look, unit)) if unit else own
    alone = len(look.world.open_incidents) == 1
    if speakers == incident.id:
        return Placing()
    if incident.drill:
        bystander = alone and not unit and look.member.role != "field"
        taken_along = unit and own == incident.id and speakers is None
        return Placing(
            outside_drill=not (taken_along or (bystander and Scope.REPORT not in scopes))
        )
    if alone or (unit and speakers):  # a unit is never moved out of its own incident
        return Placing()
    return Placing(join=f"FROM {unit}: JOIN {incident.id}" if unit else f"JOIN {incident.id}")


def _scopes(reading: Reading) -> set[Scope]:
    kinds = [command.kind for command in reading.commands]
    scopes = {ORDERS[kind].scope for kind in kinds if kind in ORDERS} - {Scope.NONE}
    if "tag" in kinds or any(problem.untagged for problem in reading.problems):
        scopes.add(Scope.REPORT)
    if any(kind in _BY_SENDER for kind in kinds):
        scopes.add(Scope.OPTIONAL)
    return set() if {"declare", "join"} & set(kinds) else scopes


def _joined(look: Look, person: str) -> int | None:
    joined = look.world.people[person].incident
    return next((each.id for each in look.world.open_incidents if each.id == joined), None)


def _crew(look: Look, unit: str) -> str:
    return next((m.name for m in look.site.roster.crew_of(unit) if m.role == "field"), unit)
