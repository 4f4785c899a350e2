"""An incident's patients, indexed so that no message has to look at them all."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.state.patient import Patient, Status
from gateway.incident.tags import last_four, tag_key

if TYPE_CHECKING:
    from _collections_abc import dict_values

Key = TypeVar("Key", bound=Hashable)

_NOBODY: Counter[str] = Counter()
TAGGINGS = (events.PatientTagged, events.PatientRetagged)


class Grouping(Generic[Key]):
    """Patients by some key, with each group's count by color."""

    def __init__(self) -> None:
        self._members: dict[Key, dict[int, Patient]] = {}
        self._counts: dict[Key, Counter[str]] = defaultdict(Counter)

    def __getitem__(self, key: Key) -> "dict_values[int, Patient]":
        return self._members.get(key, {}).values()

    def __iter__(self) -> Iterator[Key]:
        return iter(self._members)

    def counts(self, key: Key) -> Counter[str]:
        return self._counts.get(key, _NOBODY)

    def move(self, patient: Patient, old: Key | None, new: Key | None, was: str) -> None:
        if old is not None:
            self._counts[old][was] -= 1
            if old != new:
                del self._members[old][patient.id]
                if not self._members[old]:
                    del self._members[old], self._counts[old]
        if new is not None:
            self._members.setdefault(new, {})[patient.id] = patient
            self._counts[new][patient.category] += 1


_Place = tuple[str, tuple[Any, ...]]  # a patient's color, and their key in each grouping
_NOWHERE: _Place = ("", (None,) * 5)


class Census:
    def __init__(self) -> None:
        self.everyone: dict[int, Patient] = {}  # those no longer counted too
        self.numbers: dict[int, str] = {}  # in order of triage, with the greens apart
        self.counts: Counter[str] = Counter()
        self.by_status: Grouping[Status] = Grouping()
        self.by_unit: Grouping[tuple[str, Status]] = Grouping()  # while aboard
        self.by_destination: Grouping[str] = Grouping()
        self.by_bed: Grouping[str] = Grouping()  # a suggestion holds a bed until it is answered
        self.by_family: Grouping[int] = Grouping()
        self._groupings: tuple[Grouping[Any], ...] = (
            self.by_status, self.by_unit, self.by_destination, self.by_bed, self.by_family,
        )  # fmt: skip
        self._numbered: Counter[str] = Counter()
        self._ever_tagged: dict[str, tuple[int, ...]] = {}  # by key, and by last four

    def __iter__(self) -> Iterator[Patient]:
        return (patient for patient in self.everyone.values() if patient.counted)

    def __len__(self) -> int:
        return self.counts.total()

    def __getitem__(self, patient_id: int) -> Patient:
        return self.everyone[patient_id]

    def wearing(self, tag: str) -> list[Patient]:
        """Those with exactly this tag. More than one is a conflict."""
        key = tag_key(tag)
        return [p for p in self._once(key) if p.counted and (p.tag == tag or tag_key(p.tag) == key)]

    def ending_in(self, digits: str) -> list[Patient]:
        return [p for p in self._once(f"*{digits}") if p.counted and last_four(p.tag) == digits]

    def formerly(self, tag: str) -> list[Patient]:
        """Those who were retagged from this tag, or had its patient merged into them."""
        found = {}
        for patient in self._once(tag_key(tag)):
            while patient.same_as is not None:
                patient = self[patient.same_as]
            if patient.counted:
                found[patient.id] = patient
        return list(found.values())

    def merged_from(self, tag: str) -> list[Patient]:
        merged = any(patient.same_as for patient in self._once(tag_key(tag)))
        return self.formerly(tag) if merged else []

    def was_used(self, tag: str) -> bool:
        return bool(self._once(tag_key(tag)))

    def find(self, tag: str) -> list[Patient]:
        return self.wearing(tag) or self.ending_in(tag) or self.formerly(tag)

    def in_conflict(self, patient: Patient) -> bool:
        ever_worn_by = self._ever_tagged.get(tag_key(patient.tag), ())
        return len(ever_worn_by) > 1 and len(self.wearing(patient.tag)) > 1

    def apply(self, record: Record, event: events.PatientEvent) -> None:
        if isinstance(event, TAGGINGS):
            self._note_tag(record, event.patient, event.tag)
        elif isinstance(event, events.PatientTriaged) and event.patient not in self.numbers:
            series = "G-" if event.color == "green" else ""
            self._numbered[series] += 1
            self.numbers[event.patient] = f"{series}{self._numbered[series]}"
        patient = self.everyone[event.patient]
        before = _place(patient)
        patient.history.append(record)
        patient.apply(record)
        if before != (after := _place(patient)):
            self._reindex(patient, before, after)

    def undo(self, patient_id: int, undone: set[int], record: Record) -> None:
        old = self[patient_id]
        new = self.everyone[patient_id] = old.without(undone)
        new.history.append(record)
        self._reindex(new, _place(old), _place(new), replaced=True)

    def _note_tag(self, record: Record, patient_id: int, tag: str) -> None:
        if patient_id not in self.everyone:
            self.everyone[patient_id] = Patient(
                id=patient_id, tag=tag, tagged_at=record.at, tagged_by=record.by
            )
        digits, alone = last_four(tag), (patient_id,)
        for key in (tag_key(tag), f"*{digits}") if digits else (tag_key(tag),):
            if patient_id not in (earlier := self._ever_tagged.get(key, ())):
                self._ever_tagged[key] = earlier + alone

    def _once(self, key: str) -> list[Patient]:
        ids = self._ever_tagged.get(key)
        return [self.everyone[patient_id] for patient_id in ids] if ids else []

    def _reindex(
        self, patient: Patient, before: _Place, after: _Place, *, replaced: bool = False
    ) -> None:
        (was, old_keys), (now, new_keys) = before, after
        if was:
            self.counts[was] -= 1
        if now:
            self.counts[now] += 1
        for grouping, old, new in zip(self._groupings, old_keys, new_keys, strict=True):
            if old != new or (old is not None and (replaced or was != now)):
                grouping.move(patient, old, new, was)


def _place(patient: Patient) -> _Place:
    if not patient.counted:
        return _NOWHERE
    unit = (patient.unit, patient.status) if patient.unit and patient.aboard else None
    bed = patient.bound_for if patient.alive else None
    return patient.category, (patient.status, unit, patient.destination, bed, patient.family)
