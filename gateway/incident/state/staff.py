"""Who is at the scene, and who holds which position."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from gateway.incident import events
from gateway.incident.log import Record


@dataclass(slots=True)
class Spell:
    person: str
    began: datetime
    ended: datetime | None = None
    position: str | None = None  # None for plain presence


class Staff:
    def __init__(self) -> None:
        self.spells: list[Spell] = []
        self.present: dict[str, Spell] = {}  # by person
        self.positions: dict[str, Spell] = {}  # by position
        self.ticked: dict[str, set[int]] = defaultdict(set)  # a checklist outlives a hand-over

    def holder(self, position: str | None) -> str | None:
        spell = self.positions.get(position or "")
        return spell.person if spell else None

    def held_by(self, person: str) -> list[str]:
        """Their positions, the latest last."""
        return [position for position, spell in self.positions.items() if spell.person == person]

    def apply(self, record: Record) -> None:
        person = record.by or ""
        match record.event:
            case events.CheckedIn() if person not in self.present:
                self.present[person] = self._begin(Spell(person, record.at))
            case events.CheckedOut() if person in self.present:
                self.present.pop(person).ended = record.at
                for position in self.held_by(person):
                    self.positions.pop(position).ended = record.at
            case events.PositionTaken(position=position):
                if position in self.positions:
                    self.positions.pop(position).ended = record.at
                self.positions[position] = self._begin(Spell(person, record.at, position=position))
            case events.ChecklistTicked(position=position, items=items):
                self.ticked[position].update(items)

    def _begin(self, spell: Spell) -> Spell:
        self.spells.append(spell)
        return spell
