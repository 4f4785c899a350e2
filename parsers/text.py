"""One whole text: its limits, the texts that are no statements at all, and the rest."""

import re

from parsers.commands import Bare, Command, Said, TagAlone
from parsers.courtesy import is_quotation, is_reaction
from parsers.lexicon import lexicon_of
from parsers.normalise import normalise
from parsers.orders import read_keyword
from parsers.reading import Problem, Reading
from parsers.spoken import with_spoken_marks, with_spoken_numbers
from parsers.statements import Reader
from parsers.tokens import tokenise
from parsers.vocabulary import Vocabulary

LONGEST_TEXT = 4096
MOST_COMMANDS = 100
_MOST_QUESTIONS = 8

# What Telegram sends when someone opens the bot, with the code from the link if it had one.
_START = re.compile(r"\s*/start(?:@\w+)?(?:\s+(\S+))?\s*", re.IGNORECASE)
_ASSENT = frozenset("\U0001f44d\U0001f44c\U0001f64f\U0001fae1\u2705\u2714\u2764")


def parse(text: str, vocabulary: Vocabulary | None = None) -> Reading:
    """What a text means. Whatever cannot be read comes back as a problem, never as an exception."""
    if len(text) > LONGEST_TEXT:
        return _asking("too_long", str(LONGEST_TEXT))
    plain = normalise(text)
    if is_reaction(plain):
        return Reading()
    if start := _START.fullmatch(plain):
        code = start[1]
        return Reading(commands=(Said(kind="join", text=code) if code else Bare(kind="help"),))
    line = with_spoken_numbers(tokenise(with_spoken_marks(plain)))
    if not len(line):
        return _without_words(text, plain)
    lexicon = lexicon_of(vocabulary)
    is_own = not is_quotation(plain) or read_keyword(line, 0) or lexicon.colors.read(line, 0)
    if not is_own:
        return _asking("unreadable", line.quote())
    reader = Reader(line, lexicon)
    reader.read()
    return _reading(reader)


def _without_words(text: str, plain: str) -> Reading:
    if plain.strip() and not plain.replace("?", "").replace("/", "").strip():
        return Reading(commands=(Bare(kind="help"),))
    if not _ASSENT.isdisjoint(text):
        return Reading()
    return _asking("unreadable" if plain.strip() else "empty", None)


def _reading(reader: Reader) -> Reading:
    commands: list[Command] = []
    problems: list[Problem] = []
    for item in reader.items:
        if isinstance(item, Problem):
            problems.append(item)
        elif isinstance(item, TagAlone) and len(reader.items) > 1:
            # A tag answers "which tag?" only when it is the whole text.
            problems.append(Problem(code="no_color", word=item.tag, tag=item.tag))
        else:
            commands.append(item)
    if len(commands) > MOST_COMMANDS:
        return _asking("too_many", str(MOST_COMMANDS))
    return Reading(
        commands=tuple(commands),
        problems=_in_one_reply(problems, has_commands=bool(commands)) if problems else (),
        relayed_from=reader.relayed_from,
        drill=reader.drill,
    )


def _in_one_reply(problems: list[Problem], *, has_commands: bool) -> tuple[Problem, ...]:
    asked = [problem for problem in dict.fromkeys(problems) if problem.code != "unreadable"]
    # One answer is enough for a page of chat, and beside good lines it must not say "nothing".
    if chat := next((problem for problem in problems if problem.code == "unreadable"), None):
        asked.append(Problem(code="bad_line", word=chat.word) if has_commands or asked else chat)
    if len(asked) > _MOST_QUESTIONS + 1:
        asked[_MOST_QUESTIONS:] = [Problem(code="more", word=str(len(asked) - _MOST_QUESTIONS))]
    return tuple(asked)


def _asking(code: str, word: str | None) -> Reading:
    return Reading(problems=(Problem(code=code, word=word),))
