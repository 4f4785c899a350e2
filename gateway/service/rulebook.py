"""The rules as the engine calls them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from gateway.addresses import Address
from gateway.inbound import Message
from gateway.incident import rules
from gateway.incident.outcome import Outcome
from gateway.incident.world import World
from gateway.site.site import Site

RandBelow = Callable[[int], int]
Handler = Callable[[World, Site, Message, datetime, RandBelow], Outcome]


@dataclass(frozen=True)
class Rulebook:
    handle: Handler
    set_aside: Handler  # for a message on which `handle` raised
    call_script: Callable[[World, Site, Address], Mapping[str, Any]]


STANDARD = Rulebook(rules.handle, rules.set_aside, rules.call_script)
