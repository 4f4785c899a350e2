"""What the rules hand to delivery."""

from collections.abc import Mapping, Set
from dataclasses import field
from enum import IntEnum, StrEnum
from typing import Any

from gateway.addresses import Address
from gateway.values import value


class Urgency(IntEnum):
    """The lower goes first."""

    SAFETY = 0  # a warning to those on scene
    RED = 1  # reds and their destinations, declarations, level rises
    PROMPT = 2  # other call-ins and destinations, questions, corrections, a red's read-back
    REPLY = 3  # other read-backs and answers
    ROUTINE = 4  # counts and reminders


class Style(StrEnum):
    FULL = "full"
    BRIEF = "brief"  # one of several in a bundle
    AIR = "air"  # public radio: only tag, color, unit and destination
    SPOKEN = "spoken"  # to be read aloud


@value
class Button:
    label: str
    text: str  # what pressing it types, such as `OK 12`


@value
class Letter:
    """One thing to tell one person. It is put into words when it is sent."""

    person: str
    routes: tuple[Address, ...]  # the first that works; never empty
    template: str  # `file.macro` in templates/messages/
    data: Mapping[str, Any] = field(default_factory=dict)  # plain JSON
    urgency: Urgency = Urgency.REPLY
    incident: int | None = None
    drill: bool = False
    number: int | None = None  # of the notice, where `OK n` is wanted
    topic: str | None = None  # a newer letter on this topic replaces this one while unsent
    buttons: tuple[Button, ...] = ()
    read_to: str | None = None  # the unit to which a dispatcher is to read it aloud
    sign_in: bool = False  # delivery adds a one-time `link` to the data, and keeps it out of logs
    ask_contact: bool = False  # offer to share one's own phone number, where the carrier can

    def mentions(self, tags: Set[str]) -> bool:
        return _mentions(self.data, tags)


@value
class Revision:
    """What was said of a patient has changed, so no letter about them may overtake an earlier."""

    tags: Set[str]
    messages: Set[int]  # those that may have caused such letters


def _mentions(data: object, tags: Set[str]) -> bool:
    if isinstance(data, Mapping):
        return data.get("tag") in tags or _mentions(list(data.values()), tags)
    return isinstance(data, list) and any(_mentions(each, tags) for each in data)
