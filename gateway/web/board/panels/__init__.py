"""The data for each template in templates/board/panels/."""

from collections.abc import Callable

from gateway.web.board.look import Data, Look
from gateway.web.board.panels import beds, cards, dispatch, scene

# Those that need only the look. `frames` gives the others what it has read from the database.
DATA: dict[str, Callable[[Look], Data]] = {
    "nav": lambda look: {"views": look.views},
    "heading": scene.heading,
    "counts": scene.counts,
    "reds": scene.reds,
    "units": scene.units,
    "positions": lambda look: {},
    "hospitals": beds.hospitals,
    "capacity": beds.capacity,
    "call_ins": cards.call_ins,
    "incoming": cards.incoming,
    "run_card": dispatch.run_card,
    "requests": lambda look: {},
    "senders": dispatch.senders,
}
