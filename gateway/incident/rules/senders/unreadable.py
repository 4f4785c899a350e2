"""Texts that give no command. A phone's auto-reply must not start a loop."""

from gateway.addresses import Medium, medium_of, value_of
from gateway.inbound import Signal, Text, Timer
from gateway.incident import describe, events
from gateway.incident.rules.scene import clocks
from gateway.incident.rules.telling import audiences, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.outbound import Urgency
from parsers import Problem

ANSWERED = 3  # in a row, and then we stay quiet
QUESTIONED = 8  # a text that was nearly a report is hardly a machine's, so it gets longer
FORWARDED = 12  # to dispatch; the board shows them all
NO_SENSE = ("unreadable", "empty")


def answer(turn: Turn, text: Text, problems: tuple[Problem, ...]) -> None:
    if not problems and not text.attachment:
        return  # a courtesy
    if turn.entered_by is None and medium_of(text.sender) is not Medium.BOARD:
        turn.record(events.TextUnread(text.body))
    in_a_row = 0 if medium_of(text.sender) is Medium.BOARD else turn.presence.unread
    senseless = all(problem.code in NO_SENSE for problem in problems)
    if in_a_row <= (ANSWERED if senseless else QUESTIONED):
        if text.attachment and senseless:
            post.ask(turn, "holds.attachment")
        else:
            for problem in list(dict.fromkeys(problems))[:ANSWERED]:
                ask_about(turn, problem)
    if ANSWERED <= in_a_row <= FORWARDED and turn.speaker.role != "dispatch":
        theirs = [r.event for r in turn.world.people.unread if r.by == turn.speaker.name]
        bodies = [describe.excerpt(e.body, 60) for e in theirs if isinstance(e, events.TextUnread)]
        shown = bodies[-ANSWERED:] if in_a_row == ANSWERED else bodies[-1:]
        post.tell_dispatch(
            turn, "holds.unreadable", Urgency.REPLY, by=turn.speaker.name, texts=shown
        )


def ask_about(turn: Turn, problem: Problem) -> None:
    generic = problem.code in NO_SENSE and turn.speaker.role in ("hospital", "official")
    template = "holds.unreadable_from_hospital" if generic else f"problems.{problem.code}"
    post.ask(turn, template, word=problem.word, tag=problem.tag)


def readable_again(turn: Turn) -> None:
    if turn.presence.unread:
        turn.record(events.TextsReadableAgain())


def set_aside(turn: Turn, signal: Signal) -> None:
    if not isinstance(signal, Text):
        _set_aside_own(turn, signal)
        return
    member = audiences.member_at(turn.world, turn.site, signal.sender)
    sender = member.name if member else value_of(signal.sender)
    turn.outcome.person = member.name if member else None
    turn.conclude(events.MessageSetAside(sender, signal.body))
    if member:
        post.ask(turn.but(sender=member, text=signal), "holds.set_aside")
    data = {"by": sender, "text": describe.excerpt(signal.body, 300)}
    post.tell(
        turn,
        audiences.dispatch(turn),
        News("holds.set_aside_for_dispatch", data, Urgency.RED, private=True),
    )


def _set_aside_own(turn: Turn, signal: Signal) -> None:
    name = signal.name if isinstance(signal, Timer) else signal.kind
    turn.conclude(events.MessageSetAside("", name))
    if isinstance(signal, Timer) and name == "tick" and signal.incident in turn.world.incidents:
        clocks.start(turn.within(turn.world.incidents[signal.incident]), clocks.AFTER_A_FAULT)
    post.tell(
        turn, audiences.dispatch(turn), News("holds.fault", {"name": name}, Urgency.PROMPT, "fault")
    )
