"""Opening an incident, declaring it, and changing its size-up."""

from dataclasses import fields, replace
from datetime import timedelta

from gateway.incident import describe, events, places, response
from gateway.incident.rules.evacuation import control, hospitals
from gateway.incident.rules.scene import alarms, clocks, resources
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Incident
from gateway.outbound import Urgency
from parsers import commands
from parsers.commands import SizeUp

STANDING = timedelta(hours=12)  # how long beds, diversion and "out of service" are believed
SAME_SCENE = timedelta(minutes=20)  # two declarations this close may be one scene, however placed
_FOR_THE_UNITS = ("location", "hazard", "agent", "staging", "access", "channel", "tac")


def open_provisional(turn: Turn) -> Incident:
    """A report has come before any declaration."""
    turn = _open(turn, drill=False)
    if (first := turn.site.plan.level_for(1)) and not first.mci:
        turn.conclude(events.ThresholdCrossed(first.id))  # one alert is enough for one patient
        turn.conclude(events.LevelChanged(first.id))
    control.review(turn)
    data = {"by": turn.speaker.name, "name": turn.incident.name}
    notices.raise_notice(turn, audiences.DISPATCH, "alert", "scene.provisional_alert", data)
    post.tell_others(turn, audiences.control(turn), News("scene.provisional", data, Urgency.RED))
    return turn.incident


def declare(turn: Turn, said: commands.Declare) -> None:
    size_up = _size_up(said)
    incident = _already_open(turn, said)
    if incident and incident.declared_at:
        update(turn.within(incident), size_up)
        return
    was = incident.name if incident else None
    turn = turn.within(incident) if incident else _open(turn, drill=said.drill)
    incident = turn.incident
    turn.outcome.incident = incident.id
    turn.record(events.IncidentDeclared())
    _change(turn, size_up)
    alarms.follow_size(turn)
    control.review(turn)
    membership.enter(turn, turn.speaker.name)
    for notice in list(incident.notices.open.values()):
        if notice.raised.template == "scene.provisional_alert":
            notices.close(turn, notice)
    data = {"join_code": incident.join_code, "was": was, **response.due(turn.site, incident)}
    alert = notices.raise_notice(turn, audiences.DISPATCH, "alert", "scene.declaration", data)
    if turn.speaker.role == "dispatch":
        notices.answered(turn, alert)
    at_work = audiences.field(turn)
    if incident.hospitals.all_called:
        at_work += audiences.alerted_hospitals(turn)
    post.tell_others(turn, at_work, _news(turn, "scene.declared_since"))
    alarms.become_mci(turn)
    post.ask(turn, "scene.declared", scene=turn.scene(), join_code=_code_for(turn))
    _check_zone(turn, size_up)
    _point_out_twin(turn)


def update(turn: Turn, said: SizeUp) -> None:
    given, before = _size_up(said), vars(turn.incident.size_up)
    changed = [name for name, value in vars(given).items() if value not in (None, before[name])]
    rose = False
    if changed:
        _change(turn, given)
        rose = alarms.raise_level(turn)
        control.review(turn)
        _spread(turn, [name for name in changed if not (rose and name == "estimate")])
    post.reply(turn, "scene.updated", scene=turn.scene(), changed=changed, rose=rose)
    _check_zone(turn, given)


def count(turn: Turn, said: commands.Tally) -> None:
    incident, due_before = turn.incident, response.due(turn.site, turn.incident)
    turn.record(events.HeadsCounted(hospitals.by_color(said)))
    data = {"name": incident.name, "counts": describe.counts(incident.head_count)}
    post.reply(turn, "counts.heads", **data)
    urgency = Urgency.RED if said.red else Urgency.PROMPT
    told = audiences.control(turn) + audiences.dispatch(turn) + audiences.command(turn)
    post.tell_others(turn, told, News("counts.heads", data, urgency, "heads"))
    if not alarms.raise_level(turn) and response.due(turn.site, incident) != due_before:
        resources.tell_what_is_due(turn)


def _open(turn: Turn, *, drill: bool) -> Turn:
    world = turn.world
    incident_id = world.last_incident + 1
    code = f"{100_000 + turn.randbelow(900_000)}"
    turn.record_in(incident_id, events.IncidentOpened(drill, code))
    turn = turn.within(world.incidents[incident_id])
    clocks.start(turn)
    if not drill:
        for record in world.standing.values():
            available = getattr(record.event, "status", None) == "available"
            if turn.now - record.at < STANDING and not available:
                turn.conclude(record.event)
        membership.end_drills(turn)
        membership.forget_old_guests(turn)
    return turn


def _already_open(turn: Turn, said: commands.Declare) -> Incident | None:
    """The incident that this declaration is of, where there is no real doubt."""
    alike = [incident for incident in turn.world.open_incidents if incident.drill == said.drill]
    edited = turn.text is not None and turn.text.edited
    for incident in alike:
        same_place = places.says_no_other(said.location, incident.size_up.location)
        if incident.declared_by == turn.speaker.name and (same_place or edited):
            return incident
    provisional = [incident for incident in alike if incident.declared_at is None]
    own = [incident for incident in provisional if incident.id == turn.presence.incident]
    return next(iter(own or provisional), None)


def _change(turn: Turn, size_up: SizeUp) -> None:
    zone = turn.site.zone(size_up.zone)
    turn.record(events.SizeUpChanged(replace(size_up, zone=zone.id if zone else size_up.zone)))
    incident = turn.incident
    name = incident.size_up.name or places.name_for(incident.size_up.location)
    others = (other.name.casefold() for other in turn.world.open_incidents if other is not incident)
    if name and name.casefold() in others:
        name = f"{name} {incident.id}"
    if name != incident.size_up.name:
        turn.conclude(events.SizeUpChanged(SizeUp(name=name)))


def _size_up(said: SizeUp) -> SizeUp:
    return SizeUp(**{field.name: getattr(said, field.name) for field in fields(SizeUp)})


def _spread(turn: Turn, changed: list[str]) -> None:
    if not changed:
        return
    told = audiences.dispatch(turn) + audiences.control(turn) + audiences.command(turn)
    if {"agent", "hazard"} & set(changed):
        told += audiences.alerted_hospitals(turn)
        told += audiences.named(turn, turn.incident.officials_told)
    post.tell_others(turn, told, _news(turn, "scene.update", changed=changed))
    if for_units := [name for name in changed if name in _FOR_THE_UNITS]:
        others = [member for member in audiences.field(turn) if member not in told]
        post.tell_others(turn, others, _news(turn, "scene.update", changed=for_units))
    if {"zone", "estimate"} & set(changed):
        resources.tell_what_is_due(turn)


def _news(turn: Turn, template: str, **data: object) -> News:
    return News(template, {"scene": turn.scene(), **data}, Urgency.PROMPT)


def _code_for(turn: Turn) -> str | None:
    in_group = turn.text is not None and turn.text.group is not None
    return None if in_group or turn.entered_by else turn.incident.join_code


def _check_zone(turn: Turn, size_up: SizeUp) -> None:
    zones = [zone.id for zone in turn.site.settings.zone]
    if size_up.zone and zones and turn.site.zone(size_up.zone) is None:
        post.ask(turn, "scene.unknown_zone", zone=size_up.zone, zones=zones)


def _point_out_twin(turn: Turn) -> None:
    new = turn.incident
    for other in turn.world.open_incidents:
        near = places.overlap(new.size_up.location, other.size_up.location)
        soon_after = turn.now - other.opened_at < SAME_SCENE
        if other is not new and other.drill == new.drill and (near or soon_after):
            data = {"new": membership.label(new), "other": membership.label(other)}
            news = News("scene.maybe_same", data, Urgency.PROMPT)
            post.tell(turn, audiences.dispatch(turn), news)
