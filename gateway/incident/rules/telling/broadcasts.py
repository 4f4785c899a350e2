"""Words for others: a safety warning, a broadcast, a line in the log."""

from gateway.incident import events
from gateway.incident.rules.telling import audiences, notices, post
from gateway.incident.rules.telling.post import News
from gateway.incident.rules.turn import Refused, Turn
from gateway.outbound import Urgency
from gateway.site.members import Member
from parsers import commands


def warn(turn: Turn, said: commands.Said) -> None:
    """Each person has a notice of their own, since each must be seen to have it."""
    turn.record(events.Noted(said.text, "warning"))
    data = {"text": said.text, "by": turn.speaker.name}
    warned = audiences.besides_speaker(turn, audiences.field(turn))
    for member in warned:
        party = audiences.person_party(member.name)
        notices.raise_notice(
            turn, party, "warning", "scene.warning", data | {"by_radio": []}, urgency=Urgency.SAFETY
        )
    responding = [unit.unit for unit in turn.incident.resources.units.values() if unit.responding]
    by_radio = [unit for unit in responding if not audiences.crew(turn, unit)]
    if turn.speaker.role != "dispatch" and not turn.entered_by:
        notices.raise_notice(
            turn,
            audiences.DISPATCH,
            "warning",
            "scene.warning",
            data | {"by_radio": by_radio},
            urgency=Urgency.SAFETY,
        )
    post.ask(turn, "scene.warned", people=len(warned), by_radio=by_radio)


def tell(turn: Turn, said: commands.Tell) -> None:
    told = audiences.besides_speaker(turn, dict.fromkeys(_audience(turn, said.audience)))
    if not told:
        raise Refused("nobody_to_tell", audience=said.audience)
    if turn.scope:
        turn.record(events.Noted(said.text, "broadcast"))
    post.tell(turn, told, News("scene.broadcast", {"text": said.text}, Urgency.PROMPT))
    post.reply(turn, "scene.broadcast_sent", people=len(told))


def note(turn: Turn, said: commands.Said) -> None:
    turn.record(events.Noted(said.text))
    post.reply(turn, "scene.noted", name=turn.incident.name)


def _audience(turn: Turn, audience: str) -> list[Member]:
    match audience:
        case "all":
            groups = ("field", "hospitals", "officials", "dispatch")
            return [member for group in groups for member in _audience(turn, group)]
        case "hospitals":
            return audiences.hospitals(turn, (place.id for place in turn.site.hospitals))
        case "field":
            return audiences.field(turn) if turn.scope else []
        case "officials":
            return list(turn.site.roster.serving("official"))
        case "dispatch":
            return audiences.dispatch(turn)
    return audiences.hospital(turn, audience) or audiences.crew(turn, audience)
