"""Carrying out what was held, once its incident is known or its patient has been reported."""

from gateway.incident import describe, events
from gateway.incident.rules import orders, routing
from gateway.incident.rules.senders import holds, membership
from gateway.incident.rules.telling import post
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Patient
from gateway.incident.state.people import Hold
from parsers import commands

_RESHUFFLES = (events.SenderJoined, events.IncidentCleared, events.IncidentMerged)


def release_holds(turn: Turn) -> None:
    people = turn.world.people
    if any(isinstance(record.event, _RESHUFFLES) for record in turn.outcome.records):
        for hold in people.holds("which_incident"):
            if _can_be_placed(turn, hold):
                _resume(turn, hold)
    for hold in people.holds("not_yet_seen"):
        if _has_come(turn, hold.held):
            _resume(turn, hold)


def _has_come(turn: Turn, held: events.MessageHeld) -> bool:
    assert held.command is not None and held.awaits is not None
    return any(routing.has_seen(incident, held.command, held.awaits) for incident in turn.touched)


def _can_be_placed(turn: Turn, hold: Hold) -> bool:
    real = [incident for incident in turn.world.open_incidents if not incident.drill]
    own = membership.current(turn, hold.person or "")
    return len(real) == 1 or (own is not None and (not own.drill or not real))


def _resume(turn: Turn, hold: Hold) -> None:
    held, sender = hold.held, holds.resumed(turn, hold)
    if sender is None or held.command is None:
        return
    by_another = turn.sender is not None and turn.sender.name != hold.person
    awaited = [(i, p) for i in turn.touched for p in i.patients.find(held.awaits or "")]
    if not awaited:
        orders.carry_out(sender, held.command)
        return
    (incident, patient), text = awaited[0], describe.excerpt(held.text.body, 60)
    within = turn.within(incident)
    before = within.view(patient)
    if _is_likely_a_slip(held.command, patient, by_another=by_another):
        post.ask(sender.within(incident), "holds.not_done", text=text, patient=before)
        return
    orders.carry_out(sender, held.command)
    if by_another and (after := within.view(patient)) != before:
        post.ask(within, "holds.done_to_yours", by=hold.person, text=text, patient=after)


def _is_likely_a_slip(command: commands.Command, patient: Patient, *, by_another: bool) -> bool:
    """A mistyped tag waits too, and must not cost whoever next gets that tag their care."""
    if command.kind in ("release", "ama"):
        return patient.color == "red" or (by_another and patient.color != "green")
    if isinstance(command, commands.Load):
        return by_another and patient.unit not in (None, command.unit)
    return by_another and command.kind in ("void", "unload")
