"""A mass-casualty plan, as data."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from gateway.files.tables import ANY_CASE, Table, Text, Words

Color = Literal["red", "yellow", "green", "black", "expectant"]
Duration = Annotated[float, Field(gt=0, le=10_000_000)]  # bounded, so that a due time is a date
Office = Annotated[Text, ANY_CASE]  # lower case, as on a loaded roster
UnitType = Annotated[Literal["als", "bls", "air", "bus"], ANY_CASE]


class Resource(Table):
    """Something to send. A level's list is the whole response so far, not an addition."""

    name: Text  # as it reads after a number: "ambulances"
    count: PositiveInt | None = None  # with neither this nor `per_patients`, just the name is given
    up_to: PositiveInt | None = None  # makes `count` a range
    per_patients: PositiveInt | None = None  # one for every so many patients
    until_counted: PositiveInt | None = None  # at most so many while there is only an estimate
    unit_types: tuple[UnitType, ...] = ()  # units of these types that were sent count against it

    @model_validator(mode="after")
    def _has_one_way_to_count(self) -> Self:
        if self.up_to and not (self.count and self.count <= self.up_to):
            raise ValueError("up_to needs a count that is no larger.")
        if self.count and self.per_patients:
            raise ValueError("has both count and per_patients. Keep one.")
        return self


class Response(Table):
    """What a level or a trigger sets in motion."""

    id: Text
    name: Text
    resources: tuple[Resource, ...] = ()
    actions: tuple[Text, ...] = ()  # short instructions to dispatch
    tell: tuple[Office, ...] = ()  # offices, such as "medical director"
    mci: bool = True  # reaching it makes a provisional incident an MCI, with the all-call


class Level(Response):
    from_patients: PositiveInt
    to_patients: PositiveInt | None = None
    control: Literal["control", "base"] = "control"  # which of the site's hospitals has control


class Trigger(Response):
    """Alerts once, when all of its conditions hold. It never gates the level."""

    mci: bool = False
    patients: PositiveInt | None = None
    reds: PositiveInt | None = None
    stretchers: PositiveInt | None = None  # reds and yellows
    ambulances: PositiveInt | None = None  # sent, staged or carrying
    hazmat: bool = False  # an agent is named, or a patient is contaminated
    announce_channels: bool = False  # dispatch and the units get name, response and tac channel
    resources_add: bool = False  # its resources are on top of the level's


class Position(Table):
    id: Text
    name: Text
    aliases: tuple[Text, ...] = ()
    command: bool = False  # may end the incident, and gets the clocks
    checklist: tuple[Text, ...] = ()


class NoContact(Table):
    """Where patients go when hospital control does not answer."""

    first_to_primary: PositiveInt
    reds_to_each_other: PositiveInt


class Transport(Table):
    assigned_by: str | None = None  # the position that, once someone holds it, assigns hospitals
    sole_contact: bool = False  # and control then hears of a load only once they have assigned it
    field_names_destination: bool = False  # `to RMC` stands unless redirected; else it is a request
    reds_leave_early: NonNegativeInt = 0  # so many units with reds need not wait for an answer
    confirm_with_eta: bool = False  # the crew is asked for an ETA with the destination
    spread: Literal["by_room", "evenly"] = "by_room"
    no_contact: NoContact | None = None


class Triage(Table):
    abc: bool = False  # ABC is used where `shock` or `noshock` is given
    shock_is_red: bool = False  # under START too
    new_tag: Literal["never", "on_downgrade", "on_any_change"] = "never"


class Timers(Table):
    ack_seconds: Duration = 120  # before an unanswered notice climbs a step
    count_seconds: Duration = 30  # between count updates
    retriage_minutes: Duration | None = None
    elapsed_minutes: Duration | None = None
    overdue_minutes: Duration = 10  # past its ETA, before a unit is asked after
    red_waiting_minutes: Duration = 5  # on scene, once lower priorities have left


class Reports(Table):
    """Jinja, in the plan's own order. docs/plans.md lists the fields."""

    first_notice: Text
    first_notice_spoken: Text
    call_in: Text
    call_in_spoken: Text


class Column(Table):
    heading: str
    field: Literal[
        "number", "tag", "color", "age", "sex", "age_and_sex", "complaint", "unit", "unit_type",
        "destination", "tagged", "departed", "eta", "arrived", "blank",
    ]  # fmt: skip


class Papers(Table):
    transport_log: tuple[Column, ...] = ()
    review_days: PositiveInt | None = None


class Plan(Table):
    name: Text
    source: str  # the published plan and edition that it follows
    caution: str
    colors: dict[Color, Words] = Field(default_factory=dict)
    tell: tuple[Office, ...] = ()  # offices told at declaration
    level: tuple[Level, ...] = Field(min_length=1)  # lowest first
    trigger: tuple[Trigger, ...] = ()
    position: tuple[Position, ...] = ()
    # What `NEED 1 strike team` stands for.
    packages: dict[str, tuple[Resource, ...]] = Field(default_factory=dict)
    backfill: bool = False  # dispatch is reminded to cover the stations that a run card empties
    transport: Transport = Transport()
    triage: Triage = Triage()
    timers: Timers = Timers()
    reports: Reports
    papers: Papers = Papers()

    @property
    def offices(self) -> list[str]:
        """All that are ever told."""
        later = (office for step in (*self.level, *self.trigger) for office in step.tell)
        return list(dict.fromkeys((*self.tell, *later)))

    def level_for(self, patients: int) -> Level | None:
        reached = [level for level in self.level if patients >= level.from_patients]
        return reached[-1] if reached else None

    def level_named(self, level_id: str | None) -> Level | None:
        return next((level for level in self.level if level.id == level_id), None)

    def position_named(self, position_id: str | None) -> Position | None:
        return next((position for position in self.position if position.id == position_id), None)
