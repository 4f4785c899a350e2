"""How the records and the board alike sort patients and beds."""

from gateway.incident.state import Patient
from parsers.commands import Color

BED_COLORS: tuple[Color, ...] = ("red", "yellow", "green")
COLORS: tuple[Color, ...] = (*BED_COLORS, "black")
STAGES = ("on_scene", "loaded", "en_route", "arrived", "released", "morgue")


def stage(patient: Patient) -> str:
    """Their status, but with the dead apart from those who wait on scene."""
    return "morgue" if patient.status == "on_scene" and not patient.alive else patient.status
