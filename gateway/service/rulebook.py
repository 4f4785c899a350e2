"""The rules as the engine calls them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from gateway.addresses import Address
from gateway.inbound import Message
from gateway.incident.outcome import Outcome
from gateway.incident.world import World
from gateway.site.site import Site

RandBelow = Callable[[int], int]
Handler = Callable[[World, Site, Message, datetime, RandBelow], Outcome]


@dataclass(frozen=True)
class Rulebook:
    new_world: Callable[[], World]
    handle: Handler
    set_aside: Handler  # for a message on which `handle` raised
    call_script: Callable[[World, Site, Address], Mapping[str, Any]]


def standard_rules() -> Rulebook:
    from gateway.incident import rules

    return Rulebook(World, rules.handle, rules.set_aside, rules.call_script)
