import pytest

from parsers import commands as c
from tests.parsers.county import asked, commands, read

M305 = c.Ref(unit="M305")
MEANINGS = {
    "MCI": c.Declare(),
    "MCI bus crash at Manning & Columbia, 22 pts": c.Declare(
        nature="bus crash", location="Manning & Columbia", estimate=22
    ),
    "mci 5 car pileup on I-5 about 15-20 patients hazard fuel": c.Declare(
        nature="5 car pileup", location="I-5", estimate=20, hazard="fuel"
    ),
    "MCI fire, name Oak, zone 3, hazard gas, wires, agent chlorine, staging lot B, access north,"
    " channel 5, tac 2, elevation 7,000 ft": c.Declare(
        nature="fire",
        name="Oak",
        zone="3",
        hazard="gas, wires",
        agent="chlorine",
        staging="lot B",
        access="north",
        channel="5",
        tac="2",
        elevation="7,000 ft",
    ),
    "MCI crash\n1234 Green St": c.Declare(nature="crash", location="1234 Green St"),
    "MCI crash at Friday Harbor": c.Declare(nature="crash", location="Friday Harbor"),
    "MCI bus crash, not a drill": c.Declare(nature="bus crash"),
    "MCI bus crash, this is a drill": c.Declare(nature="bus crash", drill=True),
    "MCI drill rig fire": c.Declare(nature="drill rig fire"),
    "MCI on Hwy 99 people trapped": c.Declare(location="Hwy 99 people trapped"),
    "MCI fumes, kids were sick": c.Declare(nature="fumes, kids were sick"),
    "MCI stage collapse": c.Declare(nature="stage collapse"),
    "DRILL bus crash": c.Declare(nature="bus crash", drill=True),
    "DRILL MCI red line crash": c.Declare(nature="red line crash", drill=True),
    "UPDATE 30 pts, staging north lot": c.Update(estimate=30, staging="north lot"),
    "COUNT R3 Y5 G10 B1": c.Tally(kind="count", red=3, yellow=5, green=10, black=1),
    "COUNT\nred 3\nyellow 5": c.Tally(kind="count", red=3, yellow=5),
    "beds 2 reds, no yellow": c.Tally(kind="beds", red=2, yellow=0),
    "ALARM three": c.Said(kind="level", text="3"),
    "ROLE": c.Said(kind="role", text=""),
    "ROLE transport": c.Said(kind="role", text="transport"),
    "JOIN 7KQ-2MX": c.Said(kind="join", text="7KQ-2MX"),
    "/start 7KQ2": c.Said(kind="join", text="7KQ2"),
    "WARN fuel leak, clear the bus": c.Said(kind="warn", text="fuel leak, clear the bus"),
    "NOTE RED 0853 M45 has a dog": c.Said(kind="note", text="RED 0853 M45 has a dog"),
    "LOAD M305 0853 0854": c.Load(unit="M305", tags=("0853", "0854")),
    "laod 0853 and G-12 on medic 305": c.Load(unit="M305", tags=("0853", "G-12")),
    "LOAD 72 17 to RMC": c.Load(unit="72", tags=("17",), destination="RMC"),
    "LOAD unit 55 0853": c.Load(unit="55", tags=("0853",)),
    "LOAD #55 0853": c.Load(tags=("55", "0853")),
    "DEPART to RMC 12 min": c.Depart(destination="RMC", eta_minutes=12),
    "LOAD 17 18": c.Load(tags=("17", "18")),
    "DEPART M305 eta 12": c.Depart(unit="M305", eta_minutes=12),
    "M305 departing for st agnes": c.Depart(unit="M305", destination="SAMC"),
    "FIX 0853 F45": c.Fix(tag="0853", sex="F", age_years=45),
    "FIX 0853 F45 not M45": c.Fix(tag="0853", sex="F", age_years=45),
    "FIX 0853 M45 -> F45": c.Fix(tag="0853", sex="F", age_years=45),
    "FIX 0853 M305 to M310": c.Fix(tag="0853", unit="M310"),
    "FIX 0853 yellow": c.Fix(tag="0853", color="yellow"),
    "FIX 0853 black eye": c.Fix(tag="0853", complaint="black eye"),
    "FIX 0853 unit M45": c.Fix(tag="0853", unit="M45"),
    "FIX 0853 1yom": c.Fix(tag="0853", sex="M", age_years=1),
    "RETAG 0853 0901 YELLOW": c.Retag(tag="0853", new_tag="0901", color="yellow"),
    "MERGE o853 #0854": c.Merge(first="0853", second="0854"),
    "MERGE Oak Street into Manning": c.Merge(first="Manning", second="Oak Street"),
    "VOID 0853 duplicate": c.Mark(kind="void", tags=("0853",)),
    "LINK 0853 0854": c.Mark(kind="link", tags=("0853", "0854")),
    **{
        f"{kind} 0853": c.Mark(kind=kind, tags=("0853",))
        for kind in ("unload", "contam", "decon", "release", "ama")
    },
    "MOVE 0853 to morgue": c.Move(tags=("0853",), place="morgue"),
    "NEED 2 ambulances": c.Need(count=2, what="ambulances"),
    "need backboards": c.Need(what="backboards"),
    "SEND M310 eta 8": c.UnitStatus(kind="send", units=("M310",), eta_minutes=8),
    "SEND E12 for 3": c.UnitStatus(kind="send", units=("E12",), request=3),
    "STAGED M310 72": c.UnitStatus(kind="staged", units=("M310", "72")),
    "AVAIL": c.UnitStatus(kind="avail"),
    "OOS M310 flat tire": c.UnitStatus(kind="oos", units=("M310",)),
    "DONE 3 4": c.Done(items=(3, 4)),
    "allclear": c.AllClear(),
    "ALL CLEAR FORCE tags lost": c.AllClear(force=True, reason="tags lost"),
    "ARRIVED 0853": c.Arrived(refs=(c.Ref(tag="0853"),)),
    "ARRIVED 72": c.Arrived(refs=(c.Ref(tag="72", unit="72"),)),
    "M305 arrived at RMC": c.Arrived(refs=(M305,), facility="RMC"),
    "WALKIN YELLOW 0990 F30 arm": c.WalkIn(
        color="yellow", tag="0990", sex="F", age_years=30, complaint="arm"
    ),
    "DEST M305 RMC": c.Dest(refs=(M305,), facility="RMC"),
    "HANDOFF to Saint Agnes": c.Handoff(facility="SAMC"),
    "TELL hospitals 3 more reds": c.Tell(audience="hospitals", text="3 more reds"),
    "TELL medic 305 wait": c.Tell(audience="M305", text="wait"),
    "ADMIT 4 Kings Medic 7": c.Admit(number=4, name="Kings Medic 7"),
    **dict.fromkeys(["ok", "Okay.", "k", "ok thanks"], c.Acknowledge()),
    **dict.fromkeys(["OK 12", "ok12", "OK #12 thx", "12 ok"], c.Acknowledge(numbers=(12,))),
    "OK 12-14, 20": c.Acknowledge(numbers=(12, 13, 14, 20)),
    "OK 12 SAMC": c.Acknowledge(numbers=(12,), facility="SAMC"),
    "FIND 853": c.Find(tag="853"),
    **dict.fromkeys(["/status@county_bot", "stauts", "status?"], c.Bare(kind="status")),
    **dict.fromkeys(["?", "HELP", "/help", "/start"], c.Bare(kind="help")),
    "check in": c.Bare(kind="checkin"),
    **{
        kind.upper(): c.Bare(kind=kind)
        for kind in ("undo", "leave", "board", "divert", "open", "checkout", "checklist", "next")
    },
}


@pytest.mark.parametrize("text", MEANINGS)
def test_each_command_is_read(text):
    assert commands(text) == [MEANINGS[text]]


@pytest.mark.parametrize(
    ("words", "findings"),
    [
        ("walks", {"walks": True}),
        ("nowalk rr 34 cr 2.5", {"walks": False, "respirations": 34, "refill_seconds": 2.5}),
        ("apneic airway+", {"apneic": True, "breathes_with_airway": True}),
        ("airway- pulse", {"breathes_with_airway": False, "pulse": True}),
        ("breaths-", {"breathes_after_breaths": False}),
        ("irregular nopulse noobey", {"irregular": True, "pulse": False, "obeys": False}),
        ("avpu p posturing noshock", {"avpu": "p", "posturing": True, "shock": False}),
        ("can’t walk, no radial, unresponsive", {"walks": False, "pulse": False, "avpu": "u"}),
        ("unable to walk and not following commands", {"walks": False, "obeys": False}),
        ("pulse not palpable", {"pulse": False}),
        ("not breathing well", {"apneic": False}),
        ("rr>30 cap refill over 2 sec", {"respirations": 31, "refill_seconds": 3}),
        ("nowlak", {"walks": False}),
    ],
)
def test_findings_are_read_after_triage_and_alone(words, findings):
    findings = c.Findings(**findings)
    assert commands(f"TRIAGE 0853 F6 {words}") == [
        c.Triage(tag="0853", sex="F", age_years=6, findings=findings)
    ]
    assert commands(words) == [c.FindingsAlone(findings=findings)]


@pytest.mark.parametrize(
    "words",
    [
        "walks nowalk",
        "now walk",
        "was walking",
        "too hurt to walk",
        "no real pulse",
        "rr 400",
        "airway",
    ],
)
def test_an_unclear_finding_is_asked_about_and_not_kept(words):
    reading = read(f"TRIAGE 0853 {words}")
    assert [command.findings for command in reading.commands] == [c.Findings()]
    assert [problem.code for problem in reading.problems] == ["bad_finding"]


@pytest.mark.parametrize("text", ["TRIAGE RED 0853 walks", "TRIAGE 0853 walks, red"])
def test_a_color_stated_with_triage_stands(text):
    assert commands(text) == [c.Patient(color="red", tag="0853", findings=c.Findings(walks=True))]


def test_a_patient_does_not_vanish_into_a_size_up():
    assert commands("MCI bus crash, RED 0853 chest") == [
        c.Declare(nature="bus crash"),
        c.Patient(color="red", tag="0853", complaint="chest"),
    ]


def test_commands_and_reports_share_a_text():
    text = "OK 12\nRED 0853 M45\nLOAD M305 0853; DEPART M305\nNEED 2 ALS and 1 bus"
    kinds = ["ok", "patient", "load", "depart", "need", "need"]
    assert [command.kind for command in commands(text)] == kinds


@pytest.mark.parametrize("text", ["RED 0853 M45", "RED M45", "OK 12", "ALL CLEAR", "0853"])
def test_an_echoed_drill_prefix_declares_nothing_and_is_not_real(text):
    real, echoed = read(text), read(f"DRILL {text}")
    assert (echoed.commands, echoed.problems) == (real.commands, real.problems)
    assert (real.drill, echoed.drill) == (False, True)


def test_relayed_traffic_names_its_unit_but_loads_nobody():
    reading = read("FROM medic 305: RED 0853")
    assert (reading.relayed_from, reading.commands[0].unit) == ("M305", None)


@pytest.mark.parametrize(
    ("second", "question"),
    [("FROM M310: RED 0854", "two_senders"), ("DRILL RED 0854", "part_drill")],
)
def test_a_text_is_in_one_name_and_all_real_or_all_drill(second, question):
    text = f"FROM M305: RED 0853\n{second}"
    assert ([each.tag for each in read(text).commands], asked(text)) == (["0853"], [question])


@pytest.mark.parametrize(
    ("text", "question"),
    [
        ("LOAD M305", "usage"),
        ("LOAD M305 0853-0856", "usage"),
        ("LOAD 55 0853", "tag_or_unit"),
        ("LOAD 101 102", "tag_or_unit"),
        ("LOAD M305 2 pts", "usage"),
        ("departing in 5 min", "usage"),
        ("FIX 0853 wrong tag", "usage"),
        ("FIX 0853 red 0854", "usage"),
        ("VOID 0853 not 0854", "usage"),
        ("DECON 0853 needed", "usage"),
        ("FIX 0853 0901", "usage"),
        ("FIX 0853 not red", "usage"),
        ("BEDS 2 5 10", "usage"),
        ("COUNT R3 R4", "usage"),
        ("SEND 2 ambulances", "usage"),
        ("OK 1-99999", "usage"),
        ("ok 5 min", "usage"),
        ("DEST M305 Mercy", "unknown_facility"),
        ("HANDOFF CMC", "unknown_facility"),
        ("UPDATE bus on fire", "no_label"),
        ("all clear?", "question"),
        ("MCI?", "question"),
    ],
)
def test_a_command_that_does_not_fit_changes_nothing(text, question):
    assert (read(text).commands, asked(text)) == ((), [question])
