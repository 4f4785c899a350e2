"""Which incident a command is about."""

from datetime import timedelta
from enum import Enum, auto

from gateway.incident.rules.patients import identity
from gateway.incident.rules.senders import membership
from gateway.incident.rules.telling import audiences
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Incident
from parsers import commands
from parsers.commands import Command
from parsers.tags import read_tag

LONGEST_DELAY = timedelta(hours=1)  # past its ETA, a unit has arrived and nobody has said so


class Scope(Enum):
    NONE = auto()  # it finds its own, or needs none
    REPORT = auto()  # with none open, it opens a provisional one
    OPEN = auto()
    WAITS = auto()  # with none open, the report that it builds on may be on its way
    LINGERS = auto()  # it may come after the all clear
    OPTIONAL = auto()


class SeveralIncidents(Exception):
    def __init__(self, incidents: list[Incident]) -> None:
        super().__init__()
        self.names = [incident.name for incident in incidents]


def choose(turn: Turn, command: Command, scope: Scope) -> Incident | None:
    """The sender's own; else the one that knows the tag or unit; else the only one."""
    own = membership.current(turn, turn.speaker.name)
    if own and (membership.confined_to(turn) or scope is Scope.REPORT or knows(own, command)):
        return own
    real = [incident for incident in turn.world.open_incidents if not incident.drill]
    # Hospitals and dispatch take part in a drill without joining, but never report into it so.
    bystander = turn.speaker.role != "field" and scope is not Scope.REPORT
    drills = [incident for incident in turn.world.open_incidents if incident.drill and bystander]
    ended = _ended(turn) if scope is Scope.LINGERS or (scope is Scope.WAITS and not own) else []
    for incidents in (real, drills):
        if knowing := [incident for incident in incidents if knows(incident, command)]:
            return _the_one(knowing)
    if lingering := [incident for incident in ended if knows(incident, command)]:
        return lingering[0]
    if driving := [
        incident for incident in _ended(turn) if _still_carries(turn, incident, command)
    ]:
        return driving[0]
    if own or real or drills:
        return own or _the_one(real or drills)
    return ended[0] if ended and scope is Scope.LINGERS else None


def visible(turn: Turn) -> list[Incident]:
    if own := membership.confined_to(turn):
        return [own]
    incidents = [*turn.world.open_incidents, *_ended(turn)]
    return [i for i in incidents if not i.drill or turn.speaker.role != "field"]


def knows(incident: Incident, command: Command) -> bool:
    names = names_in(command)
    return any(incident.patients.find(name) or carries(incident, name) for name in names)


def has_seen(incident: Incident, command: Command, name: str) -> bool:
    """Whether what the command was waiting for has come."""
    is_unit = isinstance(command, commands.Depart)
    return carries(incident, name) if is_unit else bool(incident.patients.find(name))


def carries(incident: Incident, unit: str) -> bool:
    by_unit = incident.patients.by_unit
    return bool(by_unit[unit, "loaded"] or by_unit[unit, "en_route"])


def names_in(command: Command) -> list[str]:
    match command:
        case commands.Mark(tags=tags) | commands.Move(tags=tags) | commands.Load(tags=tags):
            return list(tags)
        case commands.Dest(refs=refs) | commands.Arrived(refs=refs):
            return [name for ref in refs for name in (ref.tag, ref.unit) if name]
        case commands.Script(ref=ref):
            return [name for name in (ref.tag, ref.unit) if name] if ref else []
        case commands.Depart(unit=unit):
            return [unit] if unit else []
        case commands.Merge(first=first, second=second):
            return [read_tag(word) or word for word in (first, second)]
    tag = getattr(command, "tag", None)
    return [tag] if tag else []


def _still_carries(turn: Turn, incident: Incident, command: Command) -> bool:
    """It is a crew's report on someone whom they had on the road at the all clear."""
    if incident.drill or not isinstance(command, commands.Patient | commands.Triage):
        return False
    return any(
        patient.aboard
        and turn.now - (patient.due or incident.active_at) < LONGEST_DELAY
        and turn.speaker in audiences.crew(turn, patient.unit or "", [patient])
        and not identity.may_be_another(patient, command)
        for patient in incident.patients.find(command.tag)
    )


def _ended(turn: Turn) -> list[Incident]:
    """The latest first. A guest has only the one that they worked."""
    ended = [i for i in reversed(turn.world.incidents.values()) if not (i.open or i.merged_into)]
    if membership.is_guest(turn):
        return [incident for incident in ended if incident.id == turn.presence.last_incident]
    return ended


def _the_one(incidents: list[Incident]) -> Incident:
    if len(incidents) > 1:
        raise SeveralIncidents(incidents)
    return incidents[0]
