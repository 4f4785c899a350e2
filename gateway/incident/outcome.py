"""All that one message causes. It is stored in one transaction, or not at all."""

from dataclasses import dataclass, field
from datetime import datetime

from gateway.inbound import Timer
from gateway.incident.log import Record
from gateway.outbound import Letter, Revision


@dataclass
class Outcome:
    records: list[Record] = field(default_factory=list)  # already applied to the world
    withdrawn: list[str] = field(default_factory=list)  # topics whose unsent letters are dropped
    letters: list[Letter] = field(default_factory=list)
    revisions: list[Revision] = field(default_factory=list)
    timers: list[tuple[datetime, Timer]] = field(default_factory=list)
    person: str | None = None  # who the sender turned out to be, for the message log
    incident: int | None = None  # and which incident the message went to
