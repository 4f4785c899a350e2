from dataclasses import asdict, replace
from importlib.resources import files
from itertools import product

import jinja2
import pytest

from gateway.incident.triage import Assessment, assess, combine
from gateway.plans.model import Triage
from parsers.commands import Findings

PLAIN, ABC, SHOCK_IS_RED = Triage(), Triage(abc=True), Triage(shock_is_red=True)
ADULT, CHILD, INFANT = 45, 6, 0.5
EITHER = (None, True, False)

# What a medic may reply to each question, as the findings that the replies give.
REPLIES = {
    "walks": [Findings(walks=True), Findings(walks=False)],
    "respirations": [Findings(respirations=20), Findings(respirations=50), Findings(apneic=True)],
    "airway": [Findings(breathes_with_airway=answer) for answer in (True, False)],
    "rescue_breaths": [Findings(breathes_after_breaths=answer) for answer in (True, False)],
    "perfusion": [Findings(pulse=True), Findings(pulse=False), Findings(refill_seconds=2)],
    "pulse": [Findings(pulse=True), Findings(pulse=False)],
    "obeys": [Findings(obeys=True), Findings(obeys=False)],
    "avpu": [*(Findings(avpu=letter) for letter in "avpu"), Findings(posturing=True)],
}


def triaged(age=ADULT, rules=PLAIN, group=None, **findings):
    return assess(Findings(**findings), age_years=age, age_group=group, rules=rules)


def every(**values):
    return [Findings(**dict(zip(values, row, strict=True))) for row in product(*values.values())]


# The methods once more, as the flowcharts draw them: a color, or else what is asked next.


def flowchart(f, age, rules):
    abc = rules.abc and f.shock is not None
    child = age <= 8 and not abc
    if f.breathes_with_airway or f.breathes_after_breaths:
        return "red"
    if (
        f.apneic
        or f.respirations == 0
        or False in (f.breathes_with_airway, f.breathes_after_breaths)
    ):
        return when_not_breathing(f, child)
    if (red_child(f) if child else red_adult(f)) or (f.shock and (abc or rules.shock_is_red)):
        return "red"
    if f.walks:
        return "green"
    steps = {"walks": f.walks is not None or age < 1, "respirations": f.respirations}
    if child:
        steps |= {"pulse": f.pulse, "avpu": f.avpu}
    elif not abc:
        steps |= {"perfusion": f.pulse or f.refill_seconds is not None, "obeys": f.obeys}
    return next((step for step, answered in steps.items() if not answered), "yellow")


def when_not_breathing(f, child):
    if f.breathes_with_airway is None:
        return "airway"
    if not child or f.pulse is False:
        return "black"
    if f.pulse is None:
        return "pulse"
    return "rescue_breaths" if f.breathes_after_breaths is None else "black"


def red_adult(f):
    poor_perfusion = f.pulse is False or (f.refill_seconds or 0) > 2
    not_obeying = f.obeys is False or f.avpu in ("p", "u") or f.posturing
    return (f.respirations or 0) > 30 or poor_perfusion or not_obeying


def red_child(f):
    bad_rate = f.respirations is not None and (f.respirations < 15 or f.respirations > 45)
    return bad_rate or f.irregular or f.pulse is False or f.avpu == "u" or f.posturing


@pytest.fixture(scope="module")
def combinations():
    """Every combination within each branch, with each rate on either side of each limit."""
    breathing = every(
        walks=EITHER,
        respirations=(None, 14, 15, 30, 31, 45, 46),
        irregular=(None, True),
        refill_seconds=(None, 2, 2.5),
        pulse=EITHER,
        obeys=EITHER,
        avpu=(None, *"avpu"),
        posturing=(None, True),
    )
    not_breathing = every(
        apneic=EITHER,
        breathes_with_airway=EITHER,
        breathes_after_breaths=EITHER,
        respirations=(None, 0, 20, 50),
        pulse=EITHER,
        walks=EITHER,
        avpu=(None, "u"),
    )
    return breathing + not_breathing


@pytest.mark.parametrize("age", [ADULT, CHILD, INFANT])
@pytest.mark.parametrize(
    ("rules", "shock"),
    [(ABC, None), (PLAIN, True), (ABC, True), (ABC, False), (SHOCK_IS_RED, True)],
)
def test_the_tables_agree_with_the_flowcharts(combinations, age, rules, shock):
    for findings in combinations:
        findings = replace(findings, shock=shock)
        found = assess(findings, age_years=age, age_group=None, rules=rules)
        assert (found.color or found.question) == flowchart(findings, age, rules), findings


@pytest.mark.parametrize(
    ("age", "group", "method"),
    [
        (None, None, "START"),
        (None, "adult", "START"),
        (9, None, "START"),
        (8, None, "JumpSTART"),
        (8.5, None, "JumpSTART"),
        (0, None, "JumpSTART"),
        (None, "child", "JumpSTART"),
        (None, "infant", "JumpSTART"),
    ],
)
def test_children_of_eight_and_under_get_jumpstart(age, group, method):
    assert triaged(age, group=group).method == method


def test_abc_needs_both_the_plan_and_a_word_on_shock():
    assert triaged(rules=ABC, shock=False).method == "ABC"
    assert triaged(rules=ABC).method == "START"
    assert triaged(rules=SHOCK_IS_RED, shock=True) == Assessment("START", "red", "shock")


def test_exactly_thirty_breaths_and_two_seconds_pass():
    found = triaged(walks=False, respirations=30, refill_seconds=2, obeys=True)
    assert found == Assessment("START", "yellow", "cannot_walk")


def test_one_red_finding_is_enough_even_in_a_walker():
    assert triaged(walks=True, respirations=34) == Assessment("START", "red", "respirations")


def test_a_child_with_a_pulse_gets_rescue_breaths_where_an_adult_is_black():
    findings = {"apneic": True, "breathes_with_airway": False, "pulse": True}
    assert triaged(ADULT, **findings).color == "black"
    assert triaged(CHILD, **findings) == Assessment("JumpSTART", question="rescue_breaths")


def test_an_infant_who_passes_is_never_asked_to_walk_and_is_left_yellow():
    found = triaged(None, group="infant", respirations=30, pulse=True, avpu="a")
    assert found == Assessment("JumpSTART", "yellow", "infant")


@pytest.mark.parametrize("age", [ADULT, CHILD, INFANT])
def test_any_run_of_answers_ends_in_a_color_with_no_question_asked_twice(age):
    def follow(findings, asked):
        found = assess(findings, age_years=age, age_group=None, rules=PLAIN)
        if found.color:
            return {found.color}
        assert found.question not in asked
        replies = (combine(findings, reply) for reply in REPLIES[found.question])
        return set().union(*(follow(each, {*asked, found.question}) for each in replies))

    assert follow(Findings(), set()) >= {"red", "yellow", "black"}


@pytest.mark.parametrize(
    ("earlier", "later", "standing"),
    [
        ({"walks": False}, {"respirations": 20}, {"walks": False}),
        ({"respirations": 34}, {"respirations": 20}, {}),
        ({"pulse": True}, {"pulse": False}, {}),
        ({"apneic": True}, {"respirations": 20}, {}),
        ({"apneic": True, "breathes_with_airway": False}, {"respirations": 20}, {}),
        ({"respirations": 0}, {"walks": True}, {}),
        ({"respirations": 20, "irregular": True, "pulse": True}, {"apneic": True}, {"pulse": True}),
        ({"walks": True, "obeys": True, "avpu": "a"}, {"respirations": 0}, {}),
        ({"breathes_with_airway": True}, {"apneic": True}, {}),
        ({"breathes_with_airway": True}, {"respirations": 20}, {"breathes_with_airway": True}),
        ({"breathes_with_airway": True}, {"walks": True}, {}),
        ({"breathes_after_breaths": True}, {"breathes_with_airway": False}, {}),
        ({"avpu": "u", "posturing": True}, {"obeys": True}, {}),
        ({"obeys": True, "walks": True}, {"avpu": "u"}, {}),
        ({"obeys": False}, {"avpu": "a"}, {"obeys": False}),
    ],
)
def test_later_findings_win_and_drop_what_they_contradict(earlier, later, standing):
    assert combine(Findings(**earlier), Findings(**later)) == Findings(**standing, **later)


@pytest.fixture(scope="module")
def words():
    source = (files("templates") / "messages/findings.txt").read_text()
    return jinja2.Environment(undefined=jinja2.StrictUndefined).from_string(source).module


def test_every_reason_and_question_has_its_own_words(words, combinations):
    examples = {
        assess(findings, age_years=age, age_group=None, rules=ABC): findings
        for findings in (*combinations[::7], Findings(), Findings(shock=True))
        for age in (ADULT, CHILD, INFANT)
    }
    reasons = {each.reason: asdict(findings) for each, findings in examples.items() if each.color}
    questions = {each.question for each in examples if not each.color}

    assert questions == set(REPLIES)
    assert len({str(words.question(code)) for code in questions}) == len(questions)
    assert len({str(words.reason(*pair)) for pair in reasons.items()}) == len(reasons) == 16


def test_a_reason_quotes_the_figure(words):
    assert words.reason("respirations", {"respirations": 34}) == "RR 34"
    assert words.reason("refill", {"refill_seconds": 4.0}) == "cap refill 4 s"
