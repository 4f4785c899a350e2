from gateway.inbound import Text
from gateway.incident import events
from gateway.incident.log import Record
from gateway.site.load import load_site
from gateway.wording import Wording
from tests.incident.desk import Desk
from tests.scene import PHONES, write_site


def test_an_incident_holds_fifty_thousand_patients_and_names_the_limit(tmp_path):
    desk = Desk(load_site(write_site(tmp_path)))

    def texts(body):
        outcome = desk.handle(Text(sender=PHONES["medic"], body=body))
        (reply,) = (letter for letter in outcome.letters if letter.person == "Medic 305")
        return Wording(desk.site).render(reply.template, reply.data)

    texts("MCI quake at Elm, 60 pts")
    for number in range(49_999):
        seq = desk.world.seq + 1
        tagged = events.PatientTagged(seq, f"A{number}")
        desk.world.apply(Record(seq, 1, desk.now, None, None, 0, tagged))
    assert "Recorded" in texts("GREEN B12345")
    assert "at most 50,000 patients" in texts("RED B12346")
    assert "Was GREEN" in texts("RED B12345")
    assert len(desk.world.incidents[1].patients) == 50_000
