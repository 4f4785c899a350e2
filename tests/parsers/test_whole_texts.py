"""Chat, odd input, the limits, and the words of the questions."""

import re
from importlib.resources import files

import pytest

from gateway.channels.sms import segments
from gateway.wording import Wording
from parsers import Problem, Reading
from tests.parsers.county import asked, read

TEMPLATE = (files("templates") / "messages/problems.txt").read_text()
MACROS = set(re.findall(r"{% macro (\w+)\(word, tag\) %}", TEMPLATE))


@pytest.mark.parametrize(
    "text",
    [
        "need to talk",
        "need a minute",
        "open the door",
        "send me the address",
        "join us for lunch",
        "level with me",
        "is this an MCI?",
        "MCI cancelled",
        "MCI is over",
        "drill next Tuesday",
        "not all clear",
        "arrived on scene",
        "ok on my way",
        "do a 12 lead",
        "the red one is here",
        "green light",
        "dead battery",
        "r u there",
        "559-555-0101",
        "5595550101",
        "I'm driving with Do Not Disturb on.\nI'll see your message later.",
        'Le gustó "RED 0853 M45\nYELLOW 0854 F30"',
        "{% raw %}",
        *["STOP", "START", "YES", "END", "CANCEL", "QUIT", "INFO", "UNSTOP"],
    ],
)
def test_chat_changes_nothing_and_gets_one_answer(text):
    assert (read(text).commands, asked(text)) == ((), ["unreadable"])


@pytest.mark.parametrize(
    "text",
    [
        "thanks",
        "Copy that, thank you!",
        "10-4",
        "ten four",
        "👍🏽",
        "Liked “RED 0853 M45 chest.\nYELLOW 0854 F30. Reply OK 12”",
        'Reacted ❤️ to "RED 0853 M45"',
        '👍 to "RED 0853 M45"',
        "Loved an image",
    ],
)
def test_a_courtesy_needs_no_answer(text):
    assert read(text) == Reading()


@pytest.mark.parametrize("text", ["", " \n", "\x00\u200b", "\ud83d"])
def test_an_empty_text_is_called_empty(text):
    assert asked(text) == ["empty"]


def test_a_text_may_be_4096_characters_and_no_more():
    text = "RED 0853 ".ljust(4096, "x")
    assert len(read(text).commands) == 1
    assert read(text + "x") == Reading(problems=(Problem(code="too_long", word="4096"),))


def test_a_text_may_hold_100_commands_and_no_more():
    text = "\n".join(f"RED {tag:04}" for tag in range(1, 101))
    assert len(read(text).commands) == 100
    assert read(text + "\nUNDO") == Reading(problems=(Problem(code="too_many", word="100"),))


def test_many_bad_lines_get_a_few_questions_and_a_count_of_the_rest():
    problems = read("\n".join(f"{tag:04} F30" for tag in range(1, 51))).problems
    assert (len(problems), problems[-1]) == (9, Problem(code="more", word="42"))


def test_every_problem_has_a_macro_and_every_macro_a_problem():
    source = "".join(path.read_text() for path in files("parsers").rglob("*.py"))
    named = re.findall(r'(?:code=|\.ask\(|_asking\(|code = [^"\n]*)"(\w+)"', source)
    doubts = re.findall(r'return "(\w+)"', (files("parsers.reports") / "doubts.py").read_text())
    assert {*named, *doubts} <= MACROS
    assert all(f'"{macro}"' in source for macro in MACROS)


@pytest.mark.parametrize("code", sorted(MACROS))
def test_a_question_fits_one_segment(code):
    question = Wording(None).render(f"problems.{code}", {"word": "RED M45 chest", "tag": "0853"})
    assert segments(question) == 1
