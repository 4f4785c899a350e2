"""What a text can mean. Whatever the sender left out is None.

Commands that must wait are stored in the event log, so a field is never renamed or removed.
"""

from dataclasses import dataclass
from datetime import time
from typing import Literal

Color = Literal["red", "yellow", "green", "black"]
Sex = Literal["M", "F"]
AgeGroup = Literal["adult", "child", "infant"]
MarkKind = Literal["void", "unload", "link", "contam", "decon", "release", "ama"]
BareKind = Literal[
    "undo", "status", "leave", "board", "help", "divert", "open",
    "checkin", "checkout", "checklist", "next",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Ref:
    """A word that names a patient or a unit. `72` may be either; the incident knows which."""

    tag: str | None = None
    unit: str | None = None


@dataclass(frozen=True, kw_only=True)
class Eta:
    eta_minutes: int | None = None
    eta_clock: time | None = None


@dataclass(frozen=True, kw_only=True)
class Details(Eta):
    """All that can be said of a patient besides the tag and the color."""

    expectant: bool = False
    sex: Sex | None = None
    age_years: float | None = None  # months and weeks are fractions; whole years are ints
    age_approximate: bool = False
    age_group: AgeGroup | None = None
    complaint: str | None = None
    unit: str | None = None
    destination: str | None = None  # always a facility ID of the site
    observed_clock: time | None = None


@dataclass(frozen=True, kw_only=True)
class Findings:
    walks: bool | None = None
    apneic: bool | None = None
    breathes_with_airway: bool | None = None
    breathes_after_breaths: bool | None = None
    respirations: int | None = None
    irregular: bool | None = None
    refill_seconds: float | None = None
    pulse: bool | None = None
    obeys: bool | None = None
    avpu: Literal["a", "v", "p", "u"] | None = None
    posturing: bool | None = None
    shock: bool | None = None


@dataclass(frozen=True, kw_only=True)
class SizeUp:
    nature: str | None = None
    location: str | None = None
    estimate: int | None = None
    name: str | None = None
    zone: str | None = None
    hazard: str | None = None
    agent: str | None = None
    staging: str | None = None
    access: str | None = None
    channel: str | None = None
    tac: str | None = None
    elevation: str | None = None


# Patients


@dataclass(frozen=True, kw_only=True)
class Patient(Details):
    kind: Literal["patient"] = "patient"
    color: Color
    tag: str
    findings: Findings | None = None  # seen in the complaint, or given with TRIAGE and a color


@dataclass(frozen=True, kw_only=True)
class Untagged(Details):
    """A report that lacks only its tag. It travels in a problem, never as a command."""

    color: Color


@dataclass(frozen=True, kw_only=True)
class TagAlone:
    """A text that is only a tag: the answer to "which tag?"."""

    kind: Literal["tag"] = "tag"
    tag: str


@dataclass(frozen=True, kw_only=True)
class Triage(Details):
    kind: Literal["triage"] = "triage"
    tag: str
    findings: Findings


@dataclass(frozen=True, kw_only=True)
class FindingsAlone:
    """A text that is only findings: the answer to the triage aid's question."""

    kind: Literal["findings"] = "findings"
    findings: Findings


@dataclass(frozen=True, kw_only=True)
class WalkIn(Details):
    kind: Literal["walkin"] = "walkin"
    color: Color | None = None
    tag: str


@dataclass(frozen=True, kw_only=True)
class Fix(Details):
    kind: Literal["fix"] = "fix"
    tag: str
    color: Color | None = None


@dataclass(frozen=True, kw_only=True)
class Retag:
    kind: Literal["retag"] = "retag"
    tag: str
    new_tag: str
    color: Color | None = None
    expectant: bool = False


@dataclass(frozen=True, kw_only=True)
class Merge:
    """Two tags, or two incidents by name or number. `first` is kept."""

    kind: Literal["merge"] = "merge"
    first: str
    second: str


@dataclass(frozen=True, kw_only=True)
class Mark:
    """One word said of one or more patients."""

    kind: MarkKind
    tags: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Move:
    kind: Literal["move"] = "move"
    tags: tuple[str, ...]
    place: str  # a facility ID where the words name one, else as typed


@dataclass(frozen=True, kw_only=True)
class Find:
    kind: Literal["find"] = "find"
    tag: str


@dataclass(frozen=True, kw_only=True)
class Script:
    """The words to read on voice radio: a call-in, or with no `ref` the first notice."""

    kind: Literal["script"] = "script"
    ref: Ref | None = None


# The incident


@dataclass(frozen=True, kw_only=True)
class Declare(SizeUp):
    kind: Literal["declare"] = "declare"
    drill: bool = False


@dataclass(frozen=True, kw_only=True)
class Update(SizeUp):
    kind: Literal["update"] = "update"


@dataclass(frozen=True, kw_only=True)
class Tally:
    """Numbers by color: a head count, or a hospital's free beds."""

    kind: Literal["count", "beds"]
    red: int | None = None
    yellow: int | None = None
    green: int | None = None
    black: int | None = None


@dataclass(frozen=True, kw_only=True)
class AllClear:
    kind: Literal["all_clear"] = "all_clear"
    force: bool = False
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Said:
    """A command word, and free text for the incident to make sense of."""

    kind: Literal["level", "role", "join", "warn", "note"]
    text: str


@dataclass(frozen=True, kw_only=True)
class Bare:
    """A command that is a single word."""

    kind: BareKind


@dataclass(frozen=True, kw_only=True)
class Done:
    kind: Literal["done"] = "done"
    items: tuple[int, ...]


# Transport and resources


@dataclass(frozen=True, kw_only=True)
class Load(Eta):
    kind: Literal["load"] = "load"
    unit: str | None = None  # None is the sender's own
    tags: tuple[str, ...]
    destination: str | None = None


@dataclass(frozen=True, kw_only=True)
class Depart(Eta):
    kind: Literal["depart"] = "depart"
    unit: str | None = None
    destination: str | None = None


@dataclass(frozen=True, kw_only=True)
class Arrived:
    kind: Literal["arrived"] = "arrived"
    refs: tuple[Ref, ...] = ()  # none is the sender's own unit
    facility: str | None = None


@dataclass(frozen=True, kw_only=True)
class Dest:
    kind: Literal["dest"] = "dest"
    refs: tuple[Ref, ...]
    facility: str


@dataclass(frozen=True, kw_only=True)
class Handoff:
    kind: Literal["handoff"] = "handoff"
    facility: str


@dataclass(frozen=True, kw_only=True)
class Need:
    kind: Literal["need"] = "need"
    count: int | None = None
    what: str


@dataclass(frozen=True, kw_only=True)
class UnitStatus(Eta):
    kind: Literal["send", "staged", "avail", "oos"]
    units: tuple[str, ...] = ()  # none is the sender's own
    request: int | None = None  # `SEND E12 for 3`


# People


@dataclass(frozen=True, kw_only=True)
class Acknowledge:
    kind: Literal["ok"] = "ok"
    numbers: tuple[int, ...] = ()
    facility: str | None = None  # `OK 12 SAMC`: that call-in, but to this hospital


@dataclass(frozen=True, kw_only=True)
class Admit:
    kind: Literal["admit"] = "admit"
    number: int
    name: str | None = None  # `ADMIT 4 Kings Medic 7`


@dataclass(frozen=True, kw_only=True)
class Tell:
    kind: Literal["tell"] = "tell"
    audience: str  # hospitals, field, officials, dispatch, all, or a facility or unit ID
    text: str


Command = (
    Patient | TagAlone | Triage | FindingsAlone | WalkIn | Fix | Retag | Merge | Mark | Move | Find
    | Declare | Update | Tally | AllClear | Said | Bare | Done
    | Load | Depart | Arrived | Dest | Handoff | Need | UnitStatus
    | Acknowledge | Admit | Tell | Script
)  # fmt: skip
