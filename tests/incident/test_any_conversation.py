"""What holds whatever is said, by whomever, in whatever order."""

import json
import random
import re
from collections import Counter
from dataclasses import fields, is_dataclass, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gateway.channels import sms
from gateway.inbound import KeyPressed, Text, Undelivered
from gateway.incident import log, rules
from gateway.incident.world import World
from gateway.outbound import Style
from gateway.plans.load import BUNDLED
from gateway.site.load import load_site
from gateway.wording import Wording
from tests.incident.desk import Desk
from tests.scene import PHONES, write_site

SPEAKERS = "medic|medic|chief|telegram_medic|radio_medic|stranger|dispatch|nurse|nurse|other_nurse"
FIELD = """\
{color} {tag}|{color} {tag} {who} sternum|{color} {tag} {who} sternum, {unit}|{color} {tag}, {unit}
{color} {tag} {who} burns, {unit} to {place} eta 9|{color} {who} sternum|{tag}|{color} {tag} @1355
{unit}: {color} {tag} {who}; {color} {other}|TRIAGE {tag} {who} nowalk|rr 20|pulse obeys|apneic
FIX {tag} {who}|FIX {tag} {color}|FIX {tag}, {unit}|RETAG {tag} {other}|RETAG {tag} {other} {color}
MERGE {tag} {other}|VOID {tag}|UNDO|UNDO|LOAD {unit} {tag}|LOAD {unit} {tag} {other}|UNLOAD {tag}
DEPART {unit}|DEPART {unit} eta 5|DEPART {unit} to {place}|ARRIVED {unit}|ARRIVED {tag}
LINK {tag} {other}|CONTAM {tag}|DECON {tag}|MOVE {tag} treatment|MOVE {tag} GYM|RELEASE {tag}
MCI crash at {street}, {n} pts|DRILL fire at {street}|UPDATE {n} pts|UPDATE agent chlorine
COUNT R3 Y{n}|LEVEL 2|NEED 2 ambulances|SEND {unit} eta 4|STAGED {unit}|OOS {unit}|AVAIL {unit}
ROLE transport|ROLE command|CHECKOUT|CHECKLIST|DONE 1|WARN fuel|ALL CLEAR FORCE done|JOIN {street}
LEAVE|OK {notice}|OK|DEST {unit} {place}|STATUS|FIND {tag}|NEXT|NOTE slow|?|asdf|SCRIPT {unit}"""
HOSPITAL = """\
OK {notice}|OK {notice}|OK {notice}|OK {notice} {place}|DEST {unit} {place}|DEST {tag} {place}
BEDS R1 Y1 G1|BEDS R0|DIVERT|OPEN|ARRIVED {unit}|ARRIVED {tag}|WALKIN {color} {tag} {who}
HANDOFF {place}|UNDO|STATUS"""
DISPATCH = "ADMIT 1|MERGE {street} {street2}|TELL all hello|OK {notice}|OK|STATUS|ALL CLEAR FORCE x"


def pick(chance, texts):
    return chance.choice(re.split(r"[|\n]", texts))


def any_signal(chance, desk):
    notices = [n for incident in desk.world.incidents.values() for n in incident.notices.all]
    tags, streets = "0851|0852|0853|0854|0855|N2710853|N2720853", "Elm|Oak"
    words = {
        "color": pick(chance, "RED|RED|YELLOW|GREEN|BLACK|EXPECTANT"),
        "tag": pick(chance, tags),
        "other": pick(chance, tags),
        "who": pick(chance, "M45|M45|F20|F6"),
        "unit": pick(chance, "M305|M310|KM7"),
        "place": pick(chance, "RMC|SAMC|VCH|GYM"),
        "street": pick(chance, streets),
        "street2": pick(chance, streets),
        "n": chance.randrange(1, 30),
        "notice": chance.choice(notices[-4:] or [1]),
    }
    name = pick(chance, SPEAKERS)
    if chance.random() < 0.02:
        return KeyPressed(sender="voice:+15595550111")
    if chance.random() < 0.02:
        lost = ((desk.world.last_incident, words["notice"]),)
        return Undelivered(
            address=PHONES["nurse"], person="RMC charge nurse", reason="unreachable", notices=lost
        )
    text = pick(chance, HOSPITAL if "nurse" in name else FIELD)
    if text.startswith(("MCI", "DRILL", "ALL CLEAR")) and chance.random() < 0.6:
        text = "{color} {tag} {who}, {unit}"  # else few incidents would last long enough
    if name == "dispatch":
        text = chance.choice([text, "FROM {unit}: " + text, pick(chance, DISPATCH)])
    signal = Text(sender=PHONES[name], body=text.format(**words))
    if name == "telegram_medic":
        return replace(signal, ref=str(chance.randrange(3)), edited=chance.random() < 0.5)
    return signal


def converse(site, seed, length=120):
    chance, desk = random.Random(seed), Desk(site)
    for _ in range(length):
        signal = any_signal(chance, desk)
        desk.handle(signal)
        for incident in desk.world.incidents.values():
            if incident.merged_into is None:
                check_patients(incident)
        desk.wait(chance.choice([0, 1, 5, 5, 20, 130]))
    return desk


def check_patients(incident):
    census = incident.patients
    assert +census.counts == Counter(patient.category for patient in census)
    for patient in census:
        assert patient in census.by_status[patient.status]
        assert patient in census.wearing(patient.tag)
        if patient.aboard:
            assert patient in census.by_unit[patient.unit, patient.status]
        if patient.aboard and patient.alive:
            asking = [n.raised.purpose for n in incident.notices.open_about(patient.id)]
            assert patient.confirmed or "call_in" in asking, "nobody is being asked about them"
            assert patient.destination or patient.status == "loaded", "left with nowhere to go"


def plain_state(thing):
    """Objects as nested data, to be compared. Asking a defaultdict leaves an empty entry."""
    if isinstance(thing, log.Record):
        return thing
    if isinstance(thing, dict):
        return {key: plain_state(value) for key, value in thing.items() if value}
    if isinstance(thing, list | tuple):
        return [plain_state(item) for item in thing]
    if is_dataclass(thing):
        return {field.name: plain_state(getattr(thing, field.name)) for field in fields(thing)}
    return plain_state(vars(thing)) if hasattr(thing, "__dict__") else thing


@pytest.fixture(scope="module", params=BUNDLED)
def site(request, tmp_path_factory):
    return load_site(write_site(tmp_path_factory.mktemp("site"), plan=request.param))


seeds = given(seed=st.integers(0, 2**32))
quickly = settings(max_examples=8, derandomize=True, deadline=None, database=None)


@quickly
@seeds
def test_the_stored_events_replay_to_the_same_state(site, seed):
    desk, replayed = converse(site, seed), World()
    for record in desk.records:
        event = log.decode(record.event.kind, log.encode(record.event))
        replayed.apply(replace(record, event=event))
    assert plain_state(replayed) == plain_state(desk.world)
    # A batch's letters are stored only when the rules have been through all of it.
    assert [json.dumps(letter.data) for letter in desk.letters] == desk.as_written


def test_a_world_gives_the_records_that_its_incidents_hold(site):
    desk = converse(site, 0, length=20)
    for record in desk.records:
        assert desk.world.record(record.incident, record.seq) is (record.incident and record)
    assert desk.world.record(1, desk.world.seq + 1) is None


@quickly
@seeds
def test_every_letter_can_be_worded_plainly_in_every_style(site, seed):
    desk, wording = converse(site, seed), Wording(site)
    for letter in desk.letters:
        data = json.loads(json.dumps(letter.data))
        texts = {style: wording.render(letter.template, data, style) for style in Style}
        for text in (texts[Style.FULL], texts[Style.BRIEF]):
            assert text.isascii() and sms.plain(text) == text and "None" not in text
            wanted = [str(letter.number)] if letter.number else []
            assert re.findall(r"\bOK (\d+)", text) == wanted or "problems." in letter.template
        assert not re.search("sternum|burns|M45|F20|F6|Elm|Oak", texts[Style.AIR])
    script = rules.call_script(desk.world, site, "voice:+15595550111")
    assert not re.search(r"\d", wording.render("voice.details", script, Style.SPOKEN))
