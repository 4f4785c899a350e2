"""The numbered notices, each open until a person answers it."""

from dataclasses import dataclass
from datetime import datetime

from gateway.addresses import Address
from gateway.incident import events
from gateway.incident.log import Record


@dataclass(slots=True, kw_only=True)
class Notice:
    raised: events.NoticeRaised
    raised_at: datetime
    message: int  # that caused it
    party: str  # whose it is
    reached: tuple[str, ...]  # every party that has been asked, and so may answer
    first_sent_to: tuple[Address, ...] = ()
    addresses: tuple[Address, ...] = ()  # where the present step went
    copies: tuple[Address, ...] = ()  # where all the steps after the first went
    step: int = 0
    round: int = 0  # how often it has been sent again, so that a stale timer can be told
    exhausted: bool = False  # nobody has it
    heard_by: str | None = None
    answered_by: str | None = None
    ended_at: datetime | None = None

    @property
    def number(self) -> int:
        return self.raised.number

    @property
    def open(self) -> bool:
        return self.ended_at is None


class Notices:
    def __init__(self) -> None:
        self.all: dict[int, Notice] = {}
        self.open: dict[int, Notice] = {}
        self.highest = 0
        self._first: list[Notice] = []
        self._about: dict[int, tuple[Notice, ...]] = {}

    def about(self, patient_id: int) -> tuple[Notice, ...]:
        return self._about.get(patient_id, ())

    def open_about(self, patient_id: int) -> list[Notice]:
        return [notice for notice in self.about(patient_id) if notice.open]

    def first_notices(self) -> list[Notice]:
        """Those that are open, of the notices that tell a hospital that there is an incident."""
        return [notice for notice in self._first if notice.open]

    def apply(self, record: Record, event: events.NoticeEvent) -> None:
        if isinstance(event, events.NoticeRaised):
            self._raise(record, event)
            return
        notice = self.all[event.number]
        match event:
            case events.NoticeClimbed(step=step, party=party, addresses=addresses):
                notice.step, notice.addresses, notice.exhausted = step, addresses, party is None
                notice.copies += addresses
                notice.round += 1
                if party and party not in notice.reached:
                    notice.reached += (party,)
            case events.NoticePassed(party=party, addresses=addresses):
                notice.party, notice.reached, notice.addresses = party, (party,), addresses
                notice.step, notice.exhausted, notice.heard_by = 0, False, None
                notice.first_sent_to, notice.copies = addresses, ()
                notice.round += 1
            case events.NoticeHeard():
                notice.heard_by = record.by
            case events.NoticeAnswered():
                notice.answered_by, notice.ended_at = record.by, record.at
            case events.NoticeClosed():
                notice.ended_at = record.at
        if not notice.open:
            self.open.pop(event.number, None)

    def _raise(self, record: Record, event: events.NoticeRaised) -> None:
        notice = Notice(
            raised=event,
            raised_at=record.at,
            message=record.message,
            party=event.party,
            reached=(event.party,),
            first_sent_to=event.addresses,
            addresses=event.addresses,
        )
        self.all[event.number] = self.open[event.number] = notice
        self.highest = max(self.highest, event.number)
        if event.purpose in ("first_notice", "all_call"):
            self._first.append(notice)
        for patient_id in event.patients:
            self._about[patient_id] = (*self.about(patient_id), notice)
