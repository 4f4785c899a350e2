"""What is known of people beyond the roster: where they last spoke, and who has been let in."""

from collections import defaultdict, deque
from dataclasses import dataclass, field, replace
from datetime import datetime

from gateway.addresses import Address
from gateway.incident import events
from gateway.incident.log import Record
from gateway.site.members import Member

REMEMBERED = 100  # of each kind of thing that needs only its recent past


@dataclass(frozen=True, slots=True)
class Call:
    at: datetime
    drill: bool
    missed: bool = False


@dataclass(slots=True)
class Presence:
    incident: int | None = None
    last_incident: int | None = None  # the same, but kept when they leave it
    active_at: datetime | None = None
    address: Address | None = None  # where they last spoke
    relayed_by: str | None = None  # the dispatcher, if that was voice radio
    call: Call | None = None  # our last, unless they took it
    triaging: dict[int, datetime] = field(default_factory=dict)  # the aid's open questions
    idle_message: int = 0  # their last text that changed nothing
    unread: int = 0  # unreadable texts in a row


@dataclass(frozen=True, slots=True)
class Hold:
    """A message, or a part of one, that cannot be applied yet."""

    id: int
    message: int
    person: str | None
    entered_by: str | None
    held: events.MessageHeld


@dataclass(slots=True)
class Stranger:
    address: Address
    number: int  # for `ADMIT n`
    name: str | None
    knocked_at: datetime
    wrong_guesses: int = 0
    holds: list[Hold] = field(default_factory=list)


_UNHEARD_OF = Presence()


class People:
    def __init__(self) -> None:
        self.presences: dict[str, Presence] = defaultdict(Presence)
        self.strangers: dict[Address, Stranger] = {}
        self.last_knock = 0
        self.wrong_guesses: deque[datetime] = deque(maxlen=REMEMBERED)
        self.guests: dict[Address, Member] = {}
        self.drill_guests: set[Address] = set()
        self.links: dict[Address, Address] = {}  # an address -> its owner's rostered one
        self.moved: dict[Address, Address] = {}
        self.unreachable: dict[Address, events.ReachChanged] = {}
        self._holds: dict[str, dict[int, Hold]] = defaultdict(dict)  # by reason
        self.unread: deque[Record] = deque(maxlen=REMEMBERED)  # TextUnread and MessageSetAside

    def __getitem__(self, person: str) -> Presence:
        return self.presences.get(person, _UNHEARD_OF)

    def working(self, incident: int) -> list[str]:
        return [name for name, presence in self.presences.items() if presence.incident == incident]

    def holds(self, *reasons: str) -> list[Hold]:
        """Members' holds, for these reasons or for any. A stranger's are with the stranger."""
        return [hold for why in reasons or self._holds for hold in self._holds[why].values()]

    def hold(self, hold_id: int) -> Hold | None:
        return next((holds[hold_id] for holds in self._holds.values() if hold_id in holds), None)

    def apply(self, record: Record) -> None:
        self._follow_sender(record, record.by or "")
        self._keep_door(record)
        self._keep_address(record)

    def _follow_sender(self, record: Record, person: str) -> None:
        match record.event:
            case events.SenderHeard(address=address):
                presence = self.presences[person]
                presence.address, presence.relayed_by = address, record.entered_by
            case events.SenderJoined(person=joiner, incident=incident):
                presence = self.presences[joiner]
                presence.incident = incident
                presence.last_incident = incident or presence.last_incident
            case events.FindingAsked(patient=patient):
                self.presences[person].triaging[patient] = record.at
            case events.FindingsComplete(patient=patient):
                del self.presences[person].triaging[patient]
            case events.TextChangedNothing(person=sender):
                self.presences[sender].idle_message = record.message
            case events.TextUnread():
                self.presences[person].unread += 1
                self.unread.append(record)
            case events.TextsReadableAgain():
                self.presences[person].unread = 0
            case events.MessageSetAside():
                self.unread.append(record)

    def _keep_door(self, record: Record) -> None:
        match record.event:
            case events.MessageHeld() as held:
                self._hold(Hold(record.seq, record.message, record.by, record.entered_by, held))
            case events.HoldEnded(hold=hold):
                for holds in self._holds.values():
                    holds.pop(hold, None)
            case events.StrangerKnocked(address=address, number=number, name=name):
                self.strangers[address] = Stranger(address, number, name, record.at)
                self.last_knock = number
            case events.CodeGuessedWrong(address=address):
                self.strangers[address].wrong_guesses += 1
                self.wrong_guesses.append(record.at)
            case events.GuestAdmitted(address=address, name=name, drill_only=drill_only):
                self._forget(address)
                self.presences.pop(name, None)  # an earlier guest's, of the same name
                self.guests[address] = Member(name=name, role="field", addresses=(address,))
                if drill_only:
                    self.drill_guests.add(address)
            case events.AddressForgotten(address=address):
                self._forget(address)

    def _keep_address(self, record: Record) -> None:
        match record.event:
            case events.AddressLinked(address=address, rostered=rostered):
                self._forget(address)
                self.links = {new: old for new, old in self.links.items() if old != rostered}
                self.links[address] = rostered
            case events.CallPlaced(person=callee, drill=drill):
                self.presences[callee].call = Call(record.at, drill)
            case events.CallEnded(person=callee, taken=taken):
                call = self.presences[callee].call
                self.presences[callee].call = (
                    None if taken or not call else replace(call, missed=True)
                )
            case events.GroupRenumbered(old=old, new=new):
                self.moved[old] = new
            case events.ReachChanged(address=address, problem=None):
                self.unreachable.pop(address, None)
            case events.ReachChanged(address=address) as change:
                self.unreachable[address] = change

    def _hold(self, hold: Hold) -> None:
        if hold.held.reason == "stranger":
            self.strangers[hold.held.text.sender].holds.append(hold)
        else:
            self._holds[hold.held.reason][hold.id] = hold

    def _forget(self, address: Address) -> None:
        self.strangers.pop(address, None)
        self.guests.pop(address, None)
        self.drill_guests.discard(address)
