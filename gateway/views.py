"""The shapes that templates are given. All plain JSON, since letters wait in the outbox."""

from typing import TypedDict


class CountsView(TypedDict):
    red: int
    yellow: int
    green: int
    black: int
    untriaged: int
    total: int


class PatientView(TypedDict):
    tag: str
    last_four: str
    number: str  # in order of tagging: "7", and "G-2" for greens, which are numbered apart
    color: str  # the plan's word, in capitals: "RED", "EXPECTANT", "UNTRIAGED"
    priority: int | None  # 1 red, 2 yellow, 3 green, 4 black
    who: str  # "M45", "F8mo", "child", or ""
    who_spoken: str  # "45 year old male"
    pediatric: bool | None
    complaint: str
    unit: str | None
    destination: str | None
    confirmed: bool
    status: str
    place: str | None
    contaminated: bool
    decontaminated: bool
    conflict: bool


class LoadView(TypedDict):
    """What a call-in says of one unit."""

    unit: str
    unit_type: str | None  # "als", "bls", "air" or "bus"; None for a unit that the site lacks
    patients: list[PatientView]  # those being called in, most urgent first
    aboard: CountsView  # everyone on the unit
    destination: str | None  # once assigned
    requested: str | None  # by the field, where the plan makes that a request
    departed: str | None  # "14:32"
    eta_minutes: int | None


class SceneView(TypedDict):
    """What a first notice says. Whatever is not known is None."""

    name: str
    drill: bool
    reporter: str  # their unit, or else their name
    reporter_type: str | None  # as `unit_type`
    level: str | None  # the plan's name for it
    nature: str | None
    location: str | None
    estimate: int | None
    patients: int  # the largest of estimate, head count and tags
    counts: CountsView | None  # head count or tags, whichever is larger
    zone: str | None
    hazard: str | None
    agent: str | None
    staging: str | None
    access: str | None
    channel: str | None
    tac: str | None
    elevation: str | None
    control: str
    needs: list[str]  # open requests: "2 ambulances"
    red_eta_minutes: int | None  # of the first red that is on the way
