"""The rows of the patient table. A row is rendered again only when its patient has changed."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice

from markupsafe import Markup

from gateway.incident.state import Incident, Patient
from gateway.incident.tags import tag_key
from gateway.web.board.pages import Pages

_AT_ONCE = 100  # rows rendered before incoming texts get a turn

_tag_key = lru_cache(maxsize=1 << 16)(tag_key)


def sharing_tags(patients: Iterable[Patient]) -> list[list[Patient]]:
    first: dict[str, Patient] = {}
    shared: dict[Patient, list[Patient]] = {}
    for patient in patients:
        if (wearer := first.setdefault(_tag_key(patient.tag), patient)) is not patient:
            shared.setdefault(wearer, [wearer]).append(patient)
    return list(shared.values())


class Rows:
    """Of one incident."""

    def __init__(self, pages: Pages) -> None:
        self._pages = pages
        self._rendered: dict[int, tuple[tuple[int, bool], Markup]] = {}
        self._as_of = 0

    def __getitem__(self, patient_id: int) -> Markup:
        return self._rendered[patient_id][1]

    def catch_up(self, incident: Incident) -> bool:
        """False if there is more to do. Only a large gap is sliced, or a flood would never end."""
        if self._as_of == incident.records[-1].seq:
            return True
        is_far_behind = len(incident.patients) - len(self._rendered) > 3 * _AT_ONCE
        for patient, version in islice(self._stale(incident), _AT_ONCE if is_far_behind else None):
            html = self._pages.render(
                "row.html", incident=incident, patient=patient, conflict=version[1]
            )
            self._rendered[patient.id] = version, html
        self._as_of = 0 if is_far_behind else incident.records[-1].seq
        return not is_far_behind

    def _stale(self, incident: Incident) -> Iterator[tuple[Patient, tuple[int, bool]]]:
        in_conflict = {each for same in sharing_tags(incident.patients) for each in same}
        for patient in incident.patients:
            version = patient.history[-1].seq, patient in in_conflict
            if patient.id not in self._rendered or self._rendered[patient.id][0] != version:
                yield patient, version
