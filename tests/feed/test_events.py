"""What each kind of text becomes in the feed."""

import json
import re
from pathlib import Path

import pytest
from pydantic import TypeAdapter

from gateway.feed.events import TYPES, Event
from gateway.feed.shapes import IncidentSummary, Patient, Request, Scene
from gateway.feed.translator import PRIVATE, Translator
from gateway.inbound import Text
from gateway.incident.world import World
from gateway.site.load import load_site
from tests.incident.desk import Desk
from tests.incident.test_any_conversation import converse
from tests.scene import PHONES, write_site


def translate(records):
    translator = Translator(World(), 0)
    public = (record for record in records if record.event.kind not in PRIVATE)
    published = [each for record in public for each in translator.take(record)]
    return [each.event for each in published + translator.finish()]


class County:
    def __init__(self, site):
        self.desk = Desk(site)

    def texts(self, who, body, **details):
        """The events that it causes."""
        before = translate(self.desk.records)
        self.desk.handle(Text(sender=PHONES[who], body=body, **details))
        self.desk.wait(1)
        after = translate(self.desk.records)
        assert after[: len(before)] == before
        return after[len(before) :]


def types(events):
    return " ".join(event.type for event in events)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return load_site(write_site(tmp_path_factory.mktemp("site")))


@pytest.fixture
def county(site):
    county = County(site)
    county.declaration = county.texts("medic", "MCI bus crash at Manning, 22 pts")
    return county


def test_an_incident_from_declaration_to_all_clear(county):
    assert types(county.declaration) == "incident.opened incident.declared incident.level_changed"
    declared = county.declaration[1].data
    assert (declared.incident.level, declared.scene.location) == ("dcf", "Manning")
    [update] = county.texts("medic", "UPDATE staging north lot")
    assert (update.type, update.data.scene.staging) == ("incident.updated", "north lot")
    assert county.texts("medic", "UNDO")[0].data.scene.staging is None
    assert not county.texts("medic", "ALL CLEAR")
    [cleared] = county.texts("medic", f"OK {county.desk.letters[-1].number}")
    assert (cleared.type, cleared.data.incident.status) == ("incident.cleared", "clear")


def test_each_step_of_a_journey_names_the_patient_and_the_incident(county):
    steps = [
        ("medic", "RED 0853 M45 chest", "patient.recorded"),
        ("medic", "LOAD M305 0853", "patient.loaded unit.status_changed"),
        ("nurse", "DEST M305 SAMC", "patient.destination_assigned"),
        ("medic", "DEPART M305 eta 12", "patient.departed"),
        ("other_nurse", "ARRIVED 0853", "patient.arrived"),
    ]
    for who, text, expected in steps:
        events = county.texts(who, text)
        data = events[0].data
        assert types(events) == expected
        assert (data.patient.tag, data.patient.color) == ("0853", "red")
        assert data.incident.name == "Manning"
    assert (data.previous.status, data.patient.status) == ("en_route", "arrived")


def test_an_undone_arrival_is_not_a_second_departure(county):
    county.texts("medic", "RED 0853, M305 to RMC")
    county.texts("medic", "DEPART M305")
    county.texts("nurse", "ARRIVED 0853")
    [undone] = county.texts("nurse", "UNDO")
    assert (undone.type, undone.data.patient.status) == ("patient.updated", "en_route")


@pytest.mark.parametrize("text", ["UNDO", "VOID 0853"])
def test_a_patient_who_is_taken_back_is_removed(county, text):
    county.texts("medic", "RED 0853")
    [removed] = county.texts("medic", text)
    assert (removed.type, removed.data.patient.tag) == ("patient.removed", "0853")


def test_an_edit_is_one_update_of_the_same_patient(county):
    [first] = county.texts("telegram_medic", "RED 0853 M45 chest", ref="1")
    [edit] = county.texts("telegram_medic", "YELLOW 0858 M45 chest", ref="1", edited=True)
    now = edit.data.patient
    assert (edit.type, edit.data.previous) == ("patient.updated", first.data.patient)
    assert (now.id, now.tag, now.color) == (first.data.patient.id, "0858", "yellow")


def test_a_report_that_changes_nothing_is_no_event(county):
    county.texts("medic", "RED 0853 M45 chest")
    assert not county.texts("medic", "RED 0853 M45 chest")


def test_a_request_is_answered_or_withdrawn(county):
    [asked] = county.texts("medic", "NEED 2 ambulances")
    assert asked.data.request == Request(number=1, what="ambulances", count=2)
    [sent] = county.texts("dispatch", "SEND M310 eta 8")
    assert (sent.data.unit.id, sent.data.unit.status, sent.data.unit.request) == ("M310", "sent", 1)
    [withdrawn] = county.texts("medic", "UNDO")
    assert (withdrawn.type, withdrawn.data) == ("resource.withdrawn", asked.data)


@pytest.mark.parametrize(
    ("who", "text", "kind"),
    [
        ("nurse", "BEDS R2 Y5", "hospital.beds_reported"),
        ("nurse", "DIVERT", "hospital.diversion_changed"),
        ("dispatch", "OOS M330", "unit.status_changed"),
    ],
)
def test_what_holds_for_the_site_is_told_once_however_many_incidents(county, who, text, kind):
    county.texts("chief", "MCI fire at Elm Street, 6 pts")
    [event] = county.texts(who, text)
    assert (event.type, event.data.incident, event.drill) == (kind, None, False)
    assert kind not in types(county.texts("other_medic", "MCI flood at Oak Road, 9 pts"))


def test_all_of_a_drill_is_marked(site):
    county = County(site)
    events = county.texts("medic", "DRILL fire at Elm, 9 pts") + county.texts("medic", "RED 1")
    events += county.texts("nurse", "DIVERT") + county.texts("dispatch", "OOS M330")
    assert types(events[-3:]) == "patient.recorded hospital.diversion_changed unit.status_changed"
    assert all(event.drill for event in events)


@pytest.mark.parametrize("first", ["RED 0900, M310", "NEED 3 buses", "STAGED M330"])
def test_a_merge_repeats_no_report_and_no_request(county, first):
    county.texts("medic", "NEED 2 ambulances")
    county.texts("chief", "MCI fire at Elm Street, 6 pts")
    for text in (first, "GREEN 0901", "VOID 0901", "NEED 1 helicopter"):
        county.texts("chief", text)
    [merged] = county.texts("dispatch", "MERGE Manning Elm")
    assert (merged.data.incident.name, merged.data.into.name) == ("Elm", "Manning")
    last = merged.data.requests[-1]
    assert (last.what, last.number) == ("helicopter", len(merged.data.requests) + 1)


def test_no_code_address_link_or_strangers_text_is_public(county):
    for who, text in [("stranger", "RED 0999 hearsay"), ("medic", "BOARD"), ("medic", "RED 0853")]:
        county.texts(who, text)
    everything = " ".join(event.model_dump_json() for event in translate(county.desk.records))
    code = county.desk.world.incidents[1].join_code
    assert "0853" in everything
    assert not [word for word in (code, "555", "http", "hearsay", "0999") if word in everything]


class Mirror:
    """What a dispatch system would keep."""

    def __init__(self, events):
        self.incidents, self.patients, self.requests = {}, {}, {}
        for event in events:
            getattr(self, event.type.split(".")[0], lambda *_: None)(event.type, event.data)

    def incident(self, kind, data):
        if kind != "incident.merged":
            self.incidents[data.incident.id] = data
            self.patients.setdefault(data.incident.id, {})
            self.requests.setdefault(data.incident.id, set())
        else:
            self.patients[data.into.id] |= self.patients.pop(data.incident.id)
            self.requests[data.into.id] |= set(data.requests)

    def patient(self, kind, data):
        known = self.patients[data.incident.id]
        assert (kind == "patient.recorded") == (known.pop(data.patient.id, None) is None)
        if kind != "patient.removed":
            known[data.patient.id] = data.patient

    def resource(self, kind, data):
        known = self.requests[data.incident.id]
        (known.add if kind == "resource.requested" else known.remove)(data.request)


@pytest.mark.parametrize("seed", range(25))
def test_whatever_is_said_the_feed_alone_gives_the_gateways_state(site, seed):
    desk = converse(site, seed)
    stored = (event.model_dump_json() for event in translate(desk.records))
    mirror = Mirror(map(TypeAdapter(Event).validate_json, stored))
    for number, incident in desk.world.incidents.items():
        if incident.merged_into is None:
            told = mirror.incidents[number]
            assert mirror.patients[number] == {p.id: Patient.of(p) for p in incident.patients}
            assert mirror.requests[number] == set(
                map(Request.of, incident.resources.requests.values())
            )
            assert told.scene == Scene.of(incident)
            summary = IncidentSummary.of(incident)
            assert told.incident.model_copy(update={"counts": summary.counts}) == summary


def test_the_manual_lists_every_type_and_its_example_is_sound():
    manual = (Path(__file__).parents[2] / "docs" / "api.md").read_text()
    assert not [name for name in TYPES if f"`{name}`" not in manual]
    example = re.search(r'```json\n(\{"id".*?)```', manual, re.DOTALL)[1]
    event = TypeAdapter(Event).validate_json(example)
    assert event.model_dump(mode="json") == json.loads(example)
