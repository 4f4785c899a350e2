"""A text that makes no sense alone may answer what the gateway has just asked its sender."""

from dataclasses import replace

from gateway.inbound import Text
from gateway.incident.rules.patients import reports, triage_aid, untagged
from gateway.incident.rules.senders import holds, membership
from gateway.incident.rules.turn import Turn
from gateway.incident.tags import tag_key
from parsers import Reading, commands, parse

# By the triage aid's question: the finding that yes stands for, and the one for no.
_YES_OR_NO = {
    "walks": ("walks", "nowalk"),
    "airway": ("airway+", "airway-"),
    "rescue_breaths": ("breaths+", "breaths-"),
    "perfusion": ("pulse", "nopulse"),
    "pulse": ("pulse", "nopulse"),
    "obeys": ("obeys", "noobey"),
}
_ASSENT = {"yes": 0, "yeah": 0, "yep": 0, "no": 1, "nope": 1}


def in_context(turn: Turn, text: Text, reading: Reading) -> Reading:
    if turn.presence.triaging and (finding := _finding(turn, text, reading)):
        return replace(reading, commands=(finding,), problems=())
    if reading.commands or not reading.problems or any(p.untagged for p in reading.problems):
        return reading
    answer = _incident(turn, text) or _size_up(turn, text) or _tag(turn, text) or _beds(turn, text)
    return replace(reading, commands=(answer,), problems=()) if answer else reading


def _finding(turn: Turn, text: Text, reading: Reading) -> commands.Command | None:
    """`0862 nowalk`; or `no` or `34`, while the triage aid has just one question open."""
    if any(command.kind != "tag" for command in reading.commands):
        return None
    patients = [patient for _, _, patient in triage_aid.asked_about(turn)]
    said = _read_after(turn, "TRIAGE", text)
    if isinstance(said, commands.Triage) and said.findings != commands.Findings():
        return said if any(tag_key(said.tag) == tag_key(p.tag) for p in patients) else None
    if len(patients) != 1 or patients[0].findings is None or untagged.waiting_reports(turn):
        return None
    question = reports.verdict_on(turn, patients[0], patients[0].findings).question
    word = text.body.strip(" .!\n").casefold()
    if question in _YES_OR_NO and word in _ASSENT:
        return _read_after(turn, _YES_OR_NO[question][_ASSENT[word]], replace(text, body=""))
    is_a_rate = question == "respirations" and word.isdecimal() and len(word) <= 2
    return _read_after(turn, "rr", text) if is_a_rate else None


def _incident(turn: Turn, text: Text) -> commands.Command | None:
    """`Manning`, to "which incident?"."""
    named = membership.called(turn.world.open_incidents, text.body)
    asked = len(named) == 1 and holds.asked_which_incident(turn)
    return commands.Said(kind="join", text=text.body) if asked else None


def _size_up(turn: Turn, text: Text) -> commands.Command | None:
    """`bus crash at Manning, 9 pts`, to "where, and how many?"."""
    own = membership.current(turn, turn.speaker.name)
    if own is None or own.declared_by != turn.speaker.name or own.size_up.location:
        return None
    said = _read_after(turn, "MCI", text)
    if not isinstance(said, commands.Declare) or said.estimate is None:
        return None  # without a number it may be chat
    return replace(said, drill=own.drill)


def _tag(turn: Turn, text: Text) -> commands.Command | None:
    """`0862 M305`, to "what tag?"."""
    waiting = untagged.waiting_reports(turn)
    said = _read_after(turn, waiting[0].color, text) if len(waiting) == 1 else None
    if not isinstance(said, commands.Patient) or said.complaint or said.sex or not said.unit:
        return None
    return replace(reports.as_report(waiting[0], said.tag, said.color), unit=said.unit)


def _beds(turn: Turn, text: Text) -> commands.Command | None:
    """`R2 Y5 G10`, to the all-call: a hospital makes no head count."""
    said = _read_after(turn, "BEDS", text) if turn.speaker.role == "hospital" else None
    if not isinstance(said, commands.Tally) or None in (said.red, said.yellow, said.green):
        return None
    return said


def _read_after(turn: Turn, word: str, text: Text) -> commands.Command | None:
    reading = parse(f"{word} {text.body}", turn.site.vocabulary)
    return reading.commands[0] if len(reading.commands) == 1 and not reading.problems else None
