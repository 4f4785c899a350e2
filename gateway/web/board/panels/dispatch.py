"""What only dispatch acts on."""

from gateway.incident import describe, response
from gateway.web.board.look import Data, Look

SENDERS_LISTED = 20


def run_card(look: Look) -> Data:
    incident = look.incident
    if incident is None or not incident.open:
        return {"due": None, "level": None, "scene": None}
    return {
        "due": response.due(look.site, incident),
        "level": describe.level_name(look.site, incident),
        "scene": describe.scene(look.site, incident, look.now),
    }


def senders(look: Look) -> Data:
    strangers = sorted(
        look.world.people.strangers.values(),
        key=lambda each: (not any(hold.held.urgent for hold in each.holds), -each.number),
    )
    return {"strangers": strangers[:SENDERS_LISTED], "total": len(strangers)}
