"""What the hospitals can take."""

from gateway.incident.state.hospitals import Hospital
from gateway.site.settings import Facility
from gateway.web.board.look import Data, Look


def hospitals(look: Look) -> Data:
    used = look.incident.patients.by_destination if look.incident else ()
    places = [p for p in look.site.facilities.values() if p.kind == "hospital" or p.id in used]
    return {"hospitals": [_hospital(look, place) for place in places]}


def capacity(look: Look) -> Data:
    return {"hospital": _hospital(look, look.site.facilities[look.member.facility or ""])}


def _hospital(look: Look, place: Facility) -> Data:
    incident = look.incident
    if incident and (incident.open or look.pinned):
        known, left = incident.hospitals[place.id], incident.hospitals.beds_left(place.id)
    else:
        known = _standing(look, place.id)
        left = known.beds
    sent = incident.patients.by_destination[place.id] if incident else ()
    return {
        "place": place,
        "diverting": known.diverting,
        "reported_at": known.reported_at,
        "beds": known.beds,
        "left": left,
        "coming": sum(patient.status != "arrived" for patient in sent),
        "arrived": sum(patient.status == "arrived" for patient in sent),
    }


def _standing(look: Look, facility: str) -> Hospital:
    """Between incidents, a hospital's last word."""
    beds = look.world.standing.get(("BedsReported", facility))
    diversion = look.world.standing.get(("DiversionChanged", facility))
    return Hospital(
        reported_at=beds.at if beds else None,
        beds=getattr(beds and beds.event, "beds", {}),
        diverting=getattr(diversion and diversion.event, "diverting", False),
    )
