"""What each message does. Commands record facts; `follow_up` then tells whoever must know."""

from collections.abc import Callable
from datetime import datetime

from gateway import inbound
from gateway.inbound import Message
from gateway.incident.outcome import Outcome
from gateway.incident.rules import follow_up, texts, timers
from gateway.incident.rules.senders import unreadable
from gateway.incident.rules.telling import carriers, voice
from gateway.incident.rules.telling.voice import call_script
from gateway.incident.rules.turn import Turn
from gateway.incident.world import World
from gateway.site.site import Site

__all__ = ["call_script", "handle", "set_aside"]

Random = Callable[[int], int]


def handle(world: World, site: Site, message: Message, now: datetime, randbelow: Random) -> Outcome:
    turn = Turn.begin(world, site, message, now, randbelow)
    match message.signal:
        case inbound.Text() as text:
            turn = texts.receive(turn, text)
        case inbound.Timer() as timer:
            timers.fire(turn, timer)
        case inbound.KeyPressed() as press:
            voice.key_pressed(turn, press)
        case inbound.Undelivered() as failure:
            carriers.undelivered(turn, failure)
        case inbound.ConsentChanged() as consent:
            carriers.consent_changed(turn, consent)
        case inbound.GroupMoved() as move:
            carriers.group_moved(turn, move)
        case inbound.ChannelChanged() as change:
            carriers.channel_changed(turn, change)
    follow_up.all_changes(turn)
    return turn.outcome


def set_aside(
    world: World, site: Site, message: Message, now: datetime, randbelow: Random
) -> Outcome:
    """For a message that `handle` could not get through: a person must deal with it."""
    turn = Turn.begin(world, site, message, now, randbelow)
    unreadable.set_aside(turn, message.signal)
    return turn.outcome
