"""An edited text: what the original recorded is taken back, and the new wording takes its place."""

import hashlib

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.rules.patients import undo, untagged
from gateway.incident.rules.telling import post
from gateway.incident.rules.turn import Turn
from gateway.incident.state import Incident
from gateway.incident.tags import tag_key
from parsers import Reading, commands

_REPORTS = (commands.Patient, commands.Triage, commands.WalkIn)


def take_back_original(turn: Turn, ref: str, reading: Reading) -> Turn | None:
    """Returns the turn as of the original's time and incident; None to pass the edit over."""
    untagged.withdraw(turn, ref)
    found = _original(turn, ref)
    if found is None:
        return turn
    incident, record, original = found
    if original.digest == _digest(reading):
        return None
    turn = turn.within(incident)
    said = incident.said.get(record.message, [])
    tags = [tag_key(command.tag) for command in reading.commands if isinstance(command, _REPORTS)]
    made = sum(isinstance(each.event, events.PatientTagged) for each in said)
    if not reading.commands or (reading.problems and len(tags) < made):
        post.ask(turn, "patients.edit_not_applied")  # a slip of the thumb must lose nobody
        return None
    if record.message not in incident.undone and undo.can_take_back(said):
        gone = [c.before for c in undo.take_back(turn, record.message) if not c.after.counted]
        _find_heirs(turn, tags, {tag_key(p.tag): p.id for p in gone if p})
    return turn.but(said_at=original.said_at, said_of=incident, scope=None)


def remember(turn: Turn, ref: str, reading: Reading) -> None:
    """Note a text that its sender can still edit, and say whom an edit has left out."""
    for incident in turn.touched:
        within, before = turn.within(incident), turn.changes.before[incident.id]
        census = within.incident.patients
        if turn.message in within.incident.said:
            within.record(events.EditableTextApplied(ref, _digest(reading), turn.said_at))
        dropped = [was for id_, was in before.items() if was and not census[id_].counted]
        if dropped and turn.text and turn.text.edited:
            post.ask(within, "patients.dropped", gone=[within.view(was) for was in dropped])
    turn.changes.heirs.clear()


def _find_heirs(turn: Turn, tags: list[str], gone: dict[str, int]) -> None:
    """A tag that is still there is the same patient. The others pair off in order."""
    renamed = [patient_id for tag, patient_id in gone.items() if tag not in tags]
    new = [tag for tag in tags if tag not in gone and not turn.incident.patients.wearing(tag)]
    turn.changes.heirs = {tag: gone[tag] for tag in tags if tag in gone}
    turn.changes.heirs |= dict(zip(new, renamed, strict=False))


def _original(turn: Turn, ref: str) -> tuple[Incident, Record, events.EditableTextApplied] | None:
    for incident in reversed(turn.world.incidents.values()):
        record = incident.editable.get(ref)
        if record and record.by == turn.speaker.name and incident.merged_into is None:
            assert isinstance(record.event, events.EditableTextApplied)
            return incident, record, record.event
    return None


def _digest(reading: Reading) -> str:
    return hashlib.sha256(ascii(reading).encode()).hexdigest()[:16]
