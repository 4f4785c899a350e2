"""An incident as it stands: a fold over its records."""

from gateway.incident.state.incident import Incident
from gateway.incident.state.notices import Notice
from gateway.incident.state.patient import Patient

__all__ = ["Incident", "Notice", "Patient"]
