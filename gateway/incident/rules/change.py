"""A patient before and after one message."""

from collections import defaultdict
from collections.abc import Iterable

from gateway.incident.state import Patient
from gateway.values import value


@value
class Change:
    before: Patient | None  # None if they were not counted
    after: Patient

    def of(self, *names: str) -> bool:
        before = self.before
        return before is None or any(getattr(before, n) != getattr(self.after, n) for n in names)

    @property
    def became_red(self) -> bool:
        return self.after.counted and self.after.color == "red" and self.of("color")


def loads(changes: Iterable[Change]) -> list[list[Patient]]:
    """The patients, in groups that travel together."""
    groups: dict[object, list[Patient]] = defaultdict(list)
    for change in changes:
        patient = change.after
        trip = patient.destination if patient.status == "en_route" else None
        groups[patient.unit, patient.status, trip].append(patient)
    return list(groups.values())
