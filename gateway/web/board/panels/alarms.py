"""What sounds until it is seen, from every open incident, whichever is on the screen."""

from heapq import nlargest

from gateway.incident import events
from gateway.incident.log import Record
from gateway.incident.state import Patient
from gateway.outbound import Urgency
from gateway.web.board.look import Data, Look

LISTED = 10


def sounding(look: Look) -> Data:
    """A red comes with the number of the record that made it news, so the older stay quiet."""
    notices = [pair for pair in look.own_notices if pair[1].raised.urgency <= Urgency.RED]
    reds = [
        (incident, patient, news.seq)
        for incident in look.world.open_incidents
        for patient in look.patients_in(incident)
        if patient.color == "red" and patient.status not in ("arrived", "released")
        if (news := _news_of(look, patient))
    ]
    return {"notices": notices[:LISTED], "reds": nlargest(LISTED, reds, key=lambda red: red[2])}


def _news_of(look: Look, patient: Patient) -> Record | None:
    """None once control has placed them, and for dispatch if it typed the report itself."""
    turned_red = sent_here = None
    for record in patient.history:
        event = record.event
        if isinstance(event, events.PatientTriaged):
            turned_red = (turned_red or record) if event.color == "red" else None
        elif isinstance(event, events.DestinationAssigned):
            sent_here = (sent_here or record) if event.facility == look.member.facility else None
        elif isinstance(event, events.MessageUndone):  # a downgrade, if they are red again
            turned_red = turned_red or record
    news = turned_red or patient.history[0]
    if look.view == "control" and patient.confirmed:
        return None
    if look.view == "dispatch" and news.entered_by:
        return None
    return sent_here if sent_here and sent_here.seq > news.seq else news
