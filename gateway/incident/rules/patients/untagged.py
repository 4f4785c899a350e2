"""A report that lacks a usable tag. It is kept, and a reply of just the tag completes it."""

from dataclasses import replace
from datetime import timedelta
from typing import Any

from gateway.incident import describe, events
from gateway.incident.rules.patients import identity
from gateway.incident.rules.senders import holds
from gateway.incident.rules.telling import post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.incident.state import Patient
from gateway.incident.state.people import Hold
from parsers import commands
from parsers.commands import Color, Details, Untagged

FRESH = timedelta(minutes=10)  # an older one no longer competes for a bare tag


def keep(turn: Turn, said: Untagged) -> None:
    _keep(turn, said)
    several = sum(turn.now - hold.held.said_at < FRESH for hold in _waiting(turn)) > 1
    data = {"report": _view(turn, said), "several": several}
    post.answer(turn, News("holds.which_tag", data, holds.urgency_of(said)))


def which_patient(
    turn: Turn, tag: str, candidates: list[Patient], said: Details, color: Color | None
) -> None:
    post.ask(
        turn, "refusals.which_patient", tag=tag, patients=[turn.view(p) for p in candidates[:4]]
    )
    if color:
        _keep(turn, Untagged(color=color, **identity.details_of(said)))


def waiting_reports(turn: Turn) -> list[Untagged]:
    return [hold.held.untagged for hold in _waiting(turn) if hold.held.untagged]


def complete(turn: Turn, tag: str) -> commands.Patient:
    waiting = _waiting(turn)
    fresh = [hold for hold in waiting if turn.now - hold.held.said_at < FRESH] or waiting
    if not fresh:
        raise Refused("tag_alone", tag=tag)
    reports = [hold.held.untagged for hold in fresh if hold.held.untagged]
    if len(reports) > 1:
        raise Refused("tag_for_which", tag=tag, reports=[_view(turn, said) for said in reports[:4]])
    turn.conclude(events.HoldEnded(fresh[0].id))
    said = reports[0]
    if tag.isdigit() and said.age_years == int(tag):  # in `RED 17 M chest`, that was the tag
        said = replace(said, age_years=None)
    return commands.Patient(tag=tag, color=said.color, **identity.details_of(said))


def settle(turn: Turn, tag: str, said: Details, color: Color | None) -> None:
    """The sender has sent one of them again with its tag; or perhaps just its color and tag."""
    for hold in _waiting(turn):
        kept = hold.held.untagged
        same = kept and (kept.color, kept.sex, kept.age_years) == (color, said.sex, said.age_years)
        if same and hold.message != turn.message:
            turn.conclude(events.HoldEnded(hold.id))
            return
    alike = [kept for kept in waiting_reports(turn) if kept.color == color]
    if len(alike) == 1 and not (said.sex or said.complaint or said.age_years is not None):
        post.reply(turn, "holds.maybe_this_tag", report=_view(turn, alike[0]), tag=tag)


def withdraw(turn: Turn, ref: str) -> None:
    """The text was edited, so its new wording stands in their place."""
    for hold in _waiting(turn):
        if hold.held.text.ref == ref:
            turn.conclude(events.HoldEnded(hold.id))


def _keep(turn: Turn, said: Untagged) -> None:
    if any(hold.held.untagged == said and hold.message != turn.message for hold in _waiting(turn)):
        return
    holds.keep(turn, "no_tag", untagged=said)
    urgency = holds.urgency_of(said)
    post.tell_dispatch(
        turn, "holds.no_tag", urgency, report=_view(turn, said), by=turn.speaker.name
    )


def _waiting(turn: Turn) -> list[Hold]:
    return [hold for hold in turn.world.people.holds("no_tag") if hold.person == turn.speaker.name]


def _view(turn: Turn, said: Untagged) -> dict[str, Any]:
    return {
        "color": describe.color_word(turn.site, said.color, said.expectant),
        "who": describe.who(said),
        "complaint": describe.excerpt(said.complaint or "", 40),
    }
