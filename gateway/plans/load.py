"""Finding a plan's file, reading it, and checking that its parts agree."""

from itertools import pairwise
from pathlib import Path

from gateway.errors import SetupError
from gateway.files.mistakes import Mistake, known, mistakes_in, refuse_repeats, refuse_shared_names
from gateway.files.toml import read_toml
from gateway.names import suggestion
from gateway.plans.model import Level, Plan, Trigger

BUNDLED = ("nps", "saginaw", "atab6", "ccemsa", "skagit")


class UnknownPlan(SetupError):
    """The name is neither a bundled plan's nor a file's."""


def load_plan(name_or_path: str, relative_to: Path) -> Plan:
    """A bundled plan by name, or the plan in a file. `relative_to` is a folder."""
    path = plan_path(name_or_path, relative_to)
    plan = read_toml(path, Plan)
    with mistakes_in(path):
        _check_levels(plan.level)
        _check_triggers(plan)
        _check_names(plan)
        return _with_assigner(plan)


def plan_path(name_or_path: str, relative_to: Path) -> Path:
    if name_or_path.casefold() in BUNDLED:
        return Path(__file__).with_name(f"{name_or_path.casefold()}.toml")
    path = relative_to / name_or_path
    if not path.is_file():
        raise UnknownPlan(
            f'"{name_or_path}" is not a bundled plan, and there is no file {path}. '
            + suggestion(name_or_path, BUNDLED)
        )
    return path


def _check_levels(levels: tuple[Level, ...]) -> None:
    refuse_repeats((level.id for level in levels), table="level")
    for level in levels:
        if level.to_patients and level.to_patients < level.from_patients:
            advice = f"is below from_patients. Make it {level.from_patients} or more."
            raise Mistake(f"level[{level.id}].to_patients", advice)
    for lower, higher in pairwise(levels):
        where = f"level[{higher.id}].from_patients"
        if higher.from_patients <= lower.from_patients:
            advice = f"must be above {lower.id}'s {lower.from_patients}. List levels lowest first."
            raise Mistake(where, advice)
        if lower.to_patients and higher.from_patients > lower.to_patients + 1:
            raise Mistake(
                where,
                f"leaves a gap: {lower.id} ends at {lower.to_patients} patients and {higher.id} "
                f"begins at {higher.from_patients}. Make it {lower.to_patients + 1}.",
            )
    if top := levels[-1].to_patients:
        advice = f"leaves a gap: no level covers more than {top} patients. Remove it."
        raise Mistake(f"level[{levels[-1].id}].to_patients", advice)


def _check_triggers(plan: Plan) -> None:
    refuse_repeats((each.id for each in (*plan.level, *plan.trigger)), table="trigger")
    for trigger in plan.trigger:
        if not _has_condition(trigger):
            advice = "has no condition. Give patients, reds, stretchers, ambulances or hazmat."
            raise Mistake(f"trigger[{trigger.id}]", advice)


def _has_condition(trigger: Trigger) -> bool:
    return any(
        (trigger.patients, trigger.reds, trigger.stretchers, trigger.ambulances, trigger.hazmat)
    )


def _check_names(plan: Plan) -> None:
    refuse_repeats((position.id for position in plan.position), table="position")
    refuse_shared_names(
        {position.id: (position.name, *position.aliases) for position in plan.position},
        table="position",
    )
    # Expectant patients are counted black, but a word must still say which of the two it means.
    refuse_shared_names({str(color): words for color, words in plan.colors.items()}, table="colors")


def _with_assigner(plan: Plan) -> Plan:
    if plan.transport.assigned_by is None:
        if plan.transport.sole_contact:
            advice = "needs assigned_by, the position that talks to the hospitals."
            raise Mistake("transport.sole_contact", advice)
        return plan
    assigned_by = known(
        plan.transport.assigned_by,
        (position.id for position in plan.position),
        where="transport.assigned_by",
        what="a position of this plan",
    )
    transport = plan.transport.model_copy(update={"assigned_by": assigned_by})
    return plan.model_copy(update={"transport": transport})
