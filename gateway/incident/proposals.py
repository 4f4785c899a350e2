"""What `OK n` accepts. A proposal is stored with its notice, and never changes."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from parsers import commands


@dataclass(frozen=True, kw_only=True)
class Transport:
    """These patients, on this unit, to this hospital."""

    kind: Literal["transport"] = "transport"
    unit: str
    patients: tuple[int, ...]
    facility: str


@dataclass(frozen=True, kw_only=True)
class Downgrade:
    kind: Literal["downgrade"] = "downgrade"
    patient: int
    report: commands.Patient
    observed_at: datetime


@dataclass(frozen=True, kw_only=True)
class Ending:
    kind: Literal["ending"] = "ending"
    left_on_scene: int  # those whom the sender was shown, and chose to leave
    reason: str | None = None


Proposal = Transport | Downgrade | Ending
