"""Levels and side triggers. The level rises by itself, falls only by hand, and each alerts once."""

from collections.abc import Sequence

from gateway.incident import events, response
from gateway.incident.rules.evacuation import control, hospitals
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Urgency
from gateway.plans.model import Level, Plan, Trigger
from gateway.site.members import Member
from parsers import commands


def review(turn: Turn) -> None:
    raise_level(turn)
    for trigger in turn.site.plan.trigger:
        if trigger.id not in turn.incident.triggers_met and _is_met(turn, trigger):
            _announce_trigger(turn, trigger)


def raise_level(turn: Turn) -> bool:
    if level := follow_size(turn):
        _announce(turn, level, rose=True)
    return level is not None


def follow_size(turn: Turn) -> Level | None:
    """Raise the level if a threshold above it has just been crossed, and return it if so."""
    incident = turn.incident
    reached = turn.site.plan.level_for(incident.size)
    reached_id = reached.id if reached else None
    if reached_id == incident.level_by_size:
        return None
    held = max(_rank(turn, incident.level_by_size), _rank(turn, incident.level))
    turn.conclude(events.ThresholdCrossed(reached_id))
    if reached is None or _rank(turn, reached_id) <= held:
        return None
    turn.conclude(events.LevelChanged(reached.id))
    return reached


def set_by_hand(turn: Turn, said: commands.Said) -> None:
    level = _level_called(turn.site.plan.level, said.text)
    if level is None:
        raise Refused("which_level", levels=[level.name for level in turn.site.plan.level])
    if level.id != turn.incident.level:
        rose = _rank(turn, level.id) > _rank(turn, turn.incident.level)
        follow_size(turn)
        turn.record(events.LevelChanged(level.id, by_hand=True))
        _announce(turn, level, rose=rose, by=turn.speaker.name)
    post.reply(turn, "scene.level_set", scene=turn.scene())


def become_mci(turn: Turn) -> None:
    """At a declaration, or when a provisional incident grows into one."""
    hospitals.all_call(turn)
    level = turn.site.plan.level_named(turn.incident.level)
    tell_officials(turn, (*turn.site.plan.tell, *_offices_up_to(turn, level)))


def tell_officials(turn: Turn, offices: Sequence[str]) -> None:
    """Each once. One whose office the plan does not name is told whenever any is."""
    due = []
    for official in turn.site.roster.serving("official"):
        own = offices_of(turn.site.plan, official)
        if official.name not in turn.incident.officials_told and set(own or offices) & set(offices):
            due.append(official)
    if due:
        turn.conclude(events.OfficialsTold(tuple(official.name for official in due)))
        post.tell(turn, due, News("scene.for_officials", {"scene": turn.scene()}, Urgency.PROMPT))


def offices_of(plan: Plan, official: Member) -> list[str]:
    title = (official.office or official.name).casefold()
    return [office for office in plan.offices if _same_office(office.casefold(), title)]


def _same_office(office: str, title: str) -> bool:
    """ "Medical program director" is a medical director; an EMS manager is no emergency manager."""
    stems = [{word[:6] for word in name.split()} for name in (office, title)]
    return stems[0] <= stems[1] or (len(stems[1]) > 1 and stems[1] <= stems[0])


def _offices_up_to(turn: Turn, level: Level | None) -> list[str]:
    passed = turn.site.plan.level[: _rank(turn, level.id if level else None) + 1]
    return [office for step in passed for office in step.tell]


def _announce(turn: Turn, level: Level, *, rose: bool, by: str | None = None) -> None:
    incident = turn.incident
    had_control = incident.hospitals.control
    control.review(turn)
    data = {"rose": rose, "by": by, **response.due(turn.site, incident)}
    news = News("scene.level", data | {"scene": turn.scene()}, Urgency.PROMPT, "level")
    if rose:
        notices.raise_notice(turn, audiences.DISPATCH, "alert", "scene.level_alert", data)
    else:
        post.tell_others(turn, audiences.dispatch(turn), news)
    told = audiences.command(turn) + audiences.named(turn, incident.officials_told)
    # Unless control is about to hear it in a first notice, or has just had it in a hand-over.
    if (
        incident.hospitals.all_called or not level.mci
    ) and incident.hospitals.control == had_control:
        told += audiences.control(turn)
    post.tell_others(turn, told, news)
    if rose and level.mci:
        become_mci(turn)
    elif rose:
        tell_officials(turn, level.tell)


def _announce_trigger(turn: Turn, trigger: Trigger) -> None:
    turn.conclude(events.TriggerMet(trigger.id))
    data = {
        "trigger": trigger.name,
        "send": [response.wanted(resource, turn.incident) for resource in trigger.resources],
        "actions": list(trigger.actions),
        "channels": trigger.announce_channels,
    }
    makes_an_mci = trigger.mci and not turn.incident.hospitals.all_called
    if trigger.resources or trigger.hazmat or makes_an_mci:
        notices.raise_notice(turn, audiences.DISPATCH, "alert", "scene.trigger", data)
    else:
        news = News("scene.trigger", data | {"scene": turn.scene(), "number": None}, Urgency.PROMPT)
        post.tell(turn, audiences.dispatch(turn), news)
    if trigger.mci:
        become_mci(turn)
    tell_officials(turn, trigger.tell)


def _is_met(turn: Turn, trigger: Trigger) -> bool:
    incident = turn.incident

    def of_color(*colors: commands.Color) -> int:
        tagged = sum(incident.patients.counts[color] for color in colors)
        return max(tagged, sum(incident.head_count.get(color, 0) for color in colors))

    return (
        incident.size >= (trigger.patients or 0)
        and of_color("red") >= (trigger.reds or 0)
        and of_color("red", "yellow") >= (trigger.stretchers or 0)
        and (not trigger.hazmat or bool(incident.size_up.agent) or incident.contamination)
        and (
            not trigger.ambulances or response.ambulances(turn.site, incident) >= trigger.ambulances
        )
    )


def _rank(turn: Turn, level_id: str | None) -> int:
    return next((n for n, level in enumerate(turn.site.plan.level) if level.id == level_id), -1)


def _level_called(levels: Sequence[Level], text: str) -> Level | None:
    """By its ID or name, or by its place in the plan."""
    wanted = "".join(filter(str.isalnum, text.casefold()))
    for place, level in enumerate(levels, start=1):
        names = {"".join(filter(str.isalnum, name.casefold())) for name in (level.id, level.name)}
        if wanted in names or wanted in (str(place), *_ORDINALS.get(place, ())):
            return level
    return None


_ORDINALS = {
    1: ("one", "1st", "first", "i"),
    2: ("two", "2nd", "second", "ii"),
    3: ("three", "3rd", "third", "iii"),
    4: ("four", "4th", "fourth", "iv"),
    5: ("five", "5th", "fifth", "v"),
}
