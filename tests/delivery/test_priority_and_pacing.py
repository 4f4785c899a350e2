import random
from dataclasses import replace

import pytest

from gateway.channels import sms
from gateway.delivery.pacing import Pace
from gateway.outbound import Button, Urgency
from gateway.store import tables
from tests.service.toy import DISPATCH, MEDIC, NURSE, Toy, letter

CREWS = [f"sms:+155955501{n}" for n in range(40, 52)]


async def occupy_the_line(sim):
    await sim.post(letter("first", to=DISPATCH))
    sim.sent.clear()


def seconds(later, earlier):
    return (later - earlier).total_seconds()


async def test_with_no_backlog_nothing_waits(sim):
    await sim.post(letter("hello"))
    assert [(each.to, each.text, each.at) for each in sim.sent] == [
        (NURSE, "hello", sim.clock.now())
    ]


async def test_reds_leave_first(sim):
    await sim.post(
        letter("count", CREWS[0], Urgency.ROUTINE),
        letter("read-back", CREWS[1]),
        letter("red", CREWS[2], Urgency.RED),
        letter("warning", CREWS[3], Urgency.SAFETY),
    )
    await sim.drain()
    assert sim.texts() == ["warning", "red", "read-back", "count"]


async def test_a_bundle_is_one_persons_letters_most_urgent_first_each_with_its_buttons(stored):
    yes, also = (Button("Accept", "OK 1"),), (Button("Accept", "OK 2"),)
    await stored.post(
        letter("yellow", buttons=yes), letter("other", MEDIC), letter("red", NURSE, 1, buttons=also)
    )
    assert [(each.text, each.buttons) for each in stored.sent] == [("red\nyellow", [also, yes])]
    assert [tuple(row) for row in await stored.rows(tables.enclosures)] == [(1, 1), (1, 3)]


async def test_a_bundle_stops_at_four_segments(sim):
    await sim.post(*(letter(f"{n:03} " + "x" * 96) for n in range(8)))
    await sim.drain()
    assert [text.count("\n") + 1 for text in sim.texts()] == [6, 2]


async def test_routine_letters_fill_a_segment_but_add_none_while_another_red_waits(sim):
    routine = [letter("x" * 50, NURSE, Urgency.ROUTINE) for _ in range(6)]
    await sim.post(letter("red", NURSE, Urgency.RED), letter("red", MEDIC, Urgency.RED), *routine)
    await sim.advance(1)
    assert [(each.to, each.text.count("x" * 50)) for each in sim.sent] == [(NURSE, 3), (MEDIC, 0)]


@pytest.mark.parametrize(("rate", "segments"), [(1, 1), (4, 2), (100, 4)])
async def test_other_letters_lengthen_a_red_by_no_more_than_half_a_second(rate, segments):
    async with Toy(segments_per_second=rate) as sim:
        await sim.post(*[letter("x" * 50)] * 20, letter("red", urgency=Urgency.RED))
    assert sms.segments(sim.texts()[0]) == segments


async def test_a_red_that_nobody_has_yet_goes_before_the_destination_of_another(sim):
    await sim.post(letter("to RMC", MEDIC, Urgency.RED), letter("OK 2", NURSE, 1, number=2))
    assert sim.texts() == ["OK 2"]


async def test_drill_and_real_never_share_a_text_and_real_goes_first(sim):
    await sim.post(letter("red", urgency=Urgency.RED, drill=True), letter("count", urgency=4))
    await sim.drain()
    assert sim.texts() == ["count", "DRILL red"]


async def test_scripts_and_calls_go_alone(sim):
    call = "voice:+15595550111"
    await sim.post(letter("a"), letter("script", read_to="M305"), letter("b"))
    await sim.post(letter("ring", call), letter("ring again", call))
    await sim.drain()
    assert sim.texts(NURSE) == ["a\nb", "script"]
    assert sim.texts(call) == ["ring", "ring again"]


async def test_a_newer_letter_on_a_topic_replaces_an_unsent_one(stored):
    await occupy_the_line(stored)
    await stored.post(letter("3 red", topic="count"), letter("4 red", topic="count"))
    await stored.post(letter("5 red", topic="count"))
    await stored.drain()
    assert stored.texts() == ["5 red"]


async def test_a_withdrawal_applies_before_the_same_outcomes_letters(stored):
    await occupy_the_line(stored)
    await stored.post(letter("old", topic="a"), letter("void", topic="b"), letter("kept"))
    await stored.post(letter("new", topic="a"), withdrawn=["a", "b"])
    await stored.drain()
    assert stored.texts() == ["kept\nnew"]


async def flood(sim, urgency, for_seconds):
    for tick in range(for_seconds * 2):
        await sim.post(letter("busy", CREWS[tick % len(CREWS)], urgency))
        await sim.advance(0.5)


async def test_nothing_starves(sim):
    await occupy_the_line(sim)
    await sim.post(letter("count", urgency=Urgency.ROUTINE))
    await flood(sim, Urgency.PROMPT, 25)
    assert not sim.texts(NURSE)
    await flood(sim, Urgency.PROMPT, 12)
    assert sim.texts(NURSE) == ["count"]


async def test_the_long_waiting_never_hold_up_a_red(sim):
    await occupy_the_line(sim)
    await sim.post(letter("count", urgency=Urgency.ROUTINE))
    await flood(sim, Urgency.RED, 40)
    assert not sim.texts(NURSE)


def worst_excess(sent, per_second, cost):
    """Over every window, how far all but its last text go beyond the rate."""
    return max(
        sum(cost(each.text) for each in sent[i:j]) - per_second * seconds(sent[j].at, sent[i].at)
        for j in range(len(sent))
        for i in range(j)
    )


async def test_no_window_exceeds_a_rate_by_more_than_one_text_even_across_restarts():
    chance = random.Random(1)
    async with Toy(segments_per_second=4) as sim:
        for number in range(80):
            to, size = chance.choice([NURSE] * 20 + CREWS), chance.choice([20, 20, 20, 200])
            await sim.post(letter("x" * size, to, Urgency(chance.randrange(5))))
            await sim.advance(chance.random() * 0.6)
            if number % 20 == 19:
                await sim.restart()
        await sim.drain()
    assert worst_excess(sim.sent, 4, sms.segments) < 1e-3
    to_nurse, rate = [each for each in sim.sent if each.to == NURSE], sms.RECIPIENT_RATE
    assert worst_excess(to_nurse, rate.per_second, lambda _: 1) < rate.burst - 1 + 1e-3


def test_each_person_keeps_their_line_when_another_is_added():
    people = [f"sms:+155955501{n:02}" for n in range(100)]
    two, three = (Pace(sms.limits(1, lines)) for lines in (["A", "B"], ["C", "B", "A"]))
    assert {two.line_for(person) for person in people} == {"A", "B"}
    assert all(three.line_for(person) in (two.line_for(person), "C") for person in people)


def test_lines_and_groups_have_rates_of_their_own():
    limits = replace(sms.limits(1, ["A", "B"]), group_rate=replace(sms.RECIPIENT_RATE, burst=1))
    pace = Pace(limits)
    other = next(crew for crew in CREWS if pace.line_for(crew) != pace.line_for("telegram:-5"))
    pace.spend("telegram:-5", 1, now=0)
    assert pace.ready_at(other, urgent=False) <= 0
    assert pace.ready_at("telegram:-5", urgent=True) == 1 / limits.group_rate.per_second
