"""What each timer does when it comes due. Timers are stored, so a name never changes."""

from collections.abc import Callable

from gateway.inbound import Timer
from gateway.incident.rules.evacuation import counts
from gateway.incident.rules.scene import all_clear, clocks
from gateway.incident.rules.senders import holds, link_test, strangers
from gateway.incident.rules.telling import ladder, notices
from gateway.incident.rules.turn import Turn

_TIMERS: dict[str, Callable[[Turn, str], None]] = {
    "unanswered": ladder.time_out,
    "question": notices.lapse,
    "held_red": holds.chase,
    "waiting_red": strangers.chase,
    "counts": lambda turn, _: counts.send(turn),
    "tick": lambda turn, _: clocks.tick(turn),
    "archive": lambda turn, _: all_clear.archive(turn),
    "hold": holds.expire,
    "visit": strangers.end_visit,
    "link_test": link_test.send,
}


def fire(turn: Turn, timer: Timer) -> None:
    incident = turn.world.incidents.get(timer.incident or 0)
    gone = incident is None or (incident.merged_into and timer.name != "archive")
    if timer.incident is None or not gone:
        turn.outcome.incident = timer.incident
        _TIMERS[timer.name](turn.within(incident), timer.subject)
