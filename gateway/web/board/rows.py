"""The rows of the patient table. A row is rendered again only when its patient has changed."""

from markupsafe import Markup

from gateway.incident.state import Incident
from gateway.web.board.pages import Pages

AT_ONCE = 150  # rows rendered before incoming texts get a turn


class Rows:
    """Of one incident."""

    def __init__(self, pages: Pages) -> None:
        self._pages = pages
        self._rendered: dict[int, tuple[tuple[int, bool], Markup]] = {}

    def refresh(self, incident: Incident, most: int | None = None) -> bool:
        """Return whether all are now up to date."""
        census, rendered = incident.patients, 0
        for patient in census:
            conflict = census.in_conflict(patient)
            version = patient.history[-1].seq, conflict
            if patient.id not in self._rendered or self._rendered[patient.id][0] != version:
                if rendered == most:
                    return False
                data = {"incident": incident, "patient": patient, "conflict": conflict}
                self._rendered[patient.id] = version, self._pages.render("row.html", **data)
                rendered += 1
        return True

    def __getitem__(self, patient_id: int) -> Markup:
        return self._rendered[patient_id][1]

    def __len__(self) -> int:
        return len(self._rendered)
