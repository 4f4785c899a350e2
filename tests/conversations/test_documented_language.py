"""Every example in docs/language.md."""

import re
from pathlib import Path

import pytest

from gateway.site.load import load_site
from parsers import parse
from tests.scene import open_scene, write_site

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text()


def rows(heading):
    tables = re.findall(rf"^\| {heading} \|.*\n\|[-|]+\n((?:\|.*\n)+)", PAGE, re.MULTILINE)
    assert tables, f"the page has no table headed {heading}"
    return [line.strip("| ").split(" | ") for table in tables for line in table.splitlines()]


def examples(heading):
    return [text for row in rows(heading) for text in re.findall("`(.+?)`", row[0])]


@pytest.fixture
async def scene(tmp_path):
    async with open_scene(tmp_path) as scene:
        yield scene


@pytest.fixture(scope="module")
def vocabulary(tmp_path_factory):
    return load_site(write_site(tmp_path_factory.mktemp("site"))).vocabulary


@pytest.mark.parametrize("conversation", re.findall(r"```conversation\n(.*?)```", PAGE, re.DOTALL))
async def test_a_conversation_goes_as_shown(scene, conversation):
    for line in conversation.splitlines():
        name, way, text = re.fullmatch(r"(.+?) ([<>]) (.+)", line).groups()
        phone = scene.phone(scene.simulation.gateway.site.roster.named(name).addresses[0])
        if way == ">":
            await phone.texts(text)
        else:
            assert (await phone.receives(text)).text == text


@pytest.mark.parametrize(("sent", "read_back"), rows("Send"))
async def test_a_report_is_read_back_as_shown(scene, sent, read_back):
    await scene.medic.texts(sent.strip("`"))
    assert [line.text for line in scene.medic.unread] == [read_back]


@pytest.mark.parametrize(("color", "words"), rows("Color"))
def test_each_word_gives_its_color(color, words):
    for word in words.split(", "):
        assert parse(f"{word} 0853").commands[0].color == color


@pytest.mark.parametrize("text", examples("Unsure"))
def test_an_unsure_text_only_gets_a_question(text):
    reading = parse(text)
    assert reading.problems and not reading.commands


@pytest.mark.parametrize("text", examples("Command"))
def test_a_command_is_read_as_itself(text, vocabulary):
    other_names = {"mci": "declare", "drill": "declare", "alarm": "level", "from": "patient"}
    word = text.lower().replace("all clear", "all_clear").split()[0]
    reading = parse(text, vocabulary)
    assert [command.kind for command in reading.commands] == [other_names.get(word, word)]
    assert not reading.problems
