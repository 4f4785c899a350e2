"""Commands that start with a word of their own.

Each has a reader, which gets the rest of the statement and returns nothing if it makes no sense
of it: "open the door" is not OPEN.
"""

from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

from parsers.english import CHAT
from parsers.lexicon import Lexicon
from parsers.orders import (
    described,
    patients,
    people,
    resources,
    simple,
    sizeup,
    tallies,
    transport,
)
from parsers.orders.arguments import OrderReader, leg_by_leg
from parsers.orders.fix import fix
from parsers.phrases import Phrases, near, words
from parsers.reading import Item, Problem
from parsers.tokens import Line, Match


class Takes(Enum):
    """What follows a command word, which decides where the command ends."""

    ARGUMENTS = auto()
    COUNTS = auto()
    PATIENT = auto()
    SIZE_UP = auto()
    MESSAGE = auto()  # which may mention a patient without reporting one


@dataclass(frozen=True, eq=False)
class Order:
    name: str
    other_spellings: str
    reader: OrderReader
    takes: Takes = Takes.ARGUMENTS

    @property
    def of_a_unit(self) -> bool:
        """`M305 departing`"""
        return self.name in {"LOAD", "DEPART", "ARRIVED", "STAGED", "AVAIL", "OOS"}

    @property
    def may_follow(self) -> bool:
        """`0853 arrived`"""
        return self.name in {"ARRIVED", "DEPART", "STAGED", "RELEASE", "AMA", "CONTAM", "OK"}

    @property
    def cites_a_patient(self) -> bool:
        """In `ARRIVED RED 0853 M45`, nobody is being reported."""
        return self.name in {"ARRIVED", "DEST", "FIND"}

    @property
    def may_be_asked(self) -> bool:
        """`status?` means the same as STATUS, but `all clear?` ends nothing."""
        looks_up = self.name in {"STATUS", "FIND", "NEXT", "BOARD", "CHECKLIST", "SCRIPT", "HELP"}
        return looks_up or self.takes is Takes.MESSAGE


_DECLARING = "m c i, this is an mci, this is a mci, " + ", ".join(
    f"{verb} {article} mci"
    for verb in ("declare", "declaring", "we have", "we got", "weve got", "i have")
    for article in ("", "a", "an")
)
_OFF_DIVERSION = ", ".join(
    form.format(word)
    for word in ("divert", "diversion")
    for form in ("off {}", "{} off", "{} lifted", "{} ended", "end {}", "cancel {}", "not on {}")
)
_ORDERS = (
    Order("MCI", _DECLARING, sizeup.declare, Takes.SIZE_UP),
    Order("DRILL", "", partial(sizeup.declare, drill=True), Takes.SIZE_UP),
    Order("UPDATE", "mci update", sizeup.update, Takes.SIZE_UP),
    Order("COUNT", "counts, head count", partial(tallies.tally, "count"), Takes.COUNTS),
    Order("BEDS", "bed", partial(tallies.tally, "beds"), Takes.COUNTS),
    Order("LEVEL", "alarm", partial(simple.named, "level")),
    Order("ROLE", "", partial(simple.named, "role")),
    Order("JOIN", "", partial(simple.named, "join")),
    Order("WARN", "warning", partial(simple.said, "warn"), Takes.MESSAGE),
    Order("NOTE", "", partial(simple.said, "note"), Takes.MESSAGE),
    Order("ALL CLEAR", "mci all clear", simple.all_clear),
    Order("DONE", "", simple.done),
    Order("UNDO", "undo last, undo that", partial(simple.bare, "undo")),
    Order("LEAVE", "", partial(simple.bare, "leave")),
    Order("DIVERT", "diverting, diversion, on divert", transport.divert),
    Order("OPEN", _OFF_DIVERSION, partial(simple.bare, "open")),
    Order("CHECKIN", "check in", partial(simple.bare, "checkin")),
    Order("CHECKOUT", "check out", partial(simple.bare, "checkout")),
    Order("CHECKLIST", "check list", partial(simple.bare, "checklist")),
    Order("BOARD", "", partial(simple.bare, "board")),
    Order("HELP", "", partial(simple.bare, "help")),
    Order("NEXT", "whos next, who is next", partial(simple.bare, "next")),
    Order("STATUS", "mci status, sitrep", patients.status),
    Order("FIND", "where is, wheres", patients.find),
    Order("TRIAGE", "", described.triage, Takes.PATIENT),
    Order("WALKIN", "walk in", described.walk_in, Takes.PATIENT),
    Order("FIX", "", fix, Takes.PATIENT),
    Order("RETAG", "re tag", patients.retag),
    Order("MERGE", "", patients.merge),
    Order("MOVE", "moved", patients.move),
    Order("VOID", "", partial(patients.mark, "void")),
    Order("UNLOAD", "unloaded", partial(patients.mark, "unload")),
    Order("LINK", "", partial(patients.mark, "link")),
    Order("CONTAM", "contaminated", partial(patients.mark, "contam")),
    Order("DECON", "deconned, decontaminated", partial(patients.mark, "decon")),
    Order("RELEASE", "released", partial(patients.mark, "release")),
    Order("AMA", "", partial(patients.mark, "ama")),
    Order("LOAD", "loaded, loading", transport.load),
    Order("DEPART", "departed, departing", partial(leg_by_leg, transport.depart)),
    Order("ARRIVED", "arrive, arrival", transport.arrived),
    Order("DEST", "destination", partial(leg_by_leg, transport.dest)),
    Order("SCRIPT", "", transport.script),
    Order("HANDOFF", "hand off, hand over", transport.handoff),
    Order("NEED", "", resources.need),
    Order("SEND", "sending", partial(leg_by_leg, partial(resources.unit_status, "send"))),
    Order("STAGED", "", partial(resources.unit_status, "staged")),
    Order("AVAIL", "available", partial(resources.unit_status, "avail")),
    Order("OOS", "out of service", partial(resources.unit_status, "oos")),
    Order("OK", "okay, k, kk, o k, 0k, okey, ack", people.acknowledge),
    Order("ADMIT", "", people.admit),
    Order("TELL", "", people.tell, Takes.MESSAGE),
)
_KEYWORDS = Phrases({order: f"{order.name}, {order.other_spellings}" for order in _ORDERS})
# A slip is forgiven only where what follows must fit too, or nothing can come of it.
_FORGIVEN = {
    order.name.lower().replace(" ", ""): order
    for order in _ORDERS
    if len(order.name) > 3 and order.name not in ("DRILL", "WARN", "NOTE", "JOIN", "ROLE", "LEVEL")
}
_NO_TYPOS = words("diver states stated stages stage staves updated updates unlead relate deport")
_SHORTEST_WITH_ANY_SLIP = 6


def read_keyword(line: Line, at: int) -> Match[Order] | None:
    found = _KEYWORDS.read(line, at) or _mistyped(line[at].word, at)
    if found is None:
        return None
    # Telegram's /status@county_bot
    if "/" in line[at].gap and line[found.end].gap == "@":
        found.end += 1
        while line[found.end].word and line[found.end].gap in ("", "_"):
            found.end += 1
    return found


def read_order(order: Order, rest: Line, lexicon: Lexicon) -> list[Item]:
    items = order.reader(rest, lexicon)
    if items and not order.may_be_asked and _is_asked(order, rest):
        return [Problem(code="question", word=order.name)]
    return items


def usage(order: Order, rest: Line) -> list[Item]:
    """How to send it, for a command that was meant. For chat, nothing."""
    is_one_word = len(rest) == 1 and rest[0].word not in CHAT and order.takes is not Takes.SIZE_UP
    is_a_message = order.name == "TELL" and rest[0].word not in CHAT | {"us"}
    was_meant = not len(rest) or is_one_word or is_a_message or rest.has_number
    return [Problem(code="usage", word=order.name)] if was_meant else []


def _is_asked(order: Order, rest: Line) -> bool:
    # In `MCI bus crash, 20 pts?` only the last detail is in doubt.
    return rest.is_question and not (
        order.takes in (Takes.SIZE_UP, Takes.PATIENT) and len(rest) > 3
    )


def _mistyped(word: str, at: int) -> Match[Order] | None:
    if len(word) < 4 or word in _NO_TYPOS:
        return None
    candidates = [
        known
        for known in near(word, (known for known in _FORGIVEN if known[0] == word[0]))
        if len(known) >= _SHORTEST_WITH_ANY_SLIP or sorted(known) == sorted(word)
    ]
    return Match(_FORGIVEN[candidates[0]], at + 1) if len(candidates) == 1 else None
