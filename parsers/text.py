"""One whole text: its limits, the texts that are no statements at all, and the rest."""

import re

from parsers.commands import Bare, Said
from parsers.courtesy import is_quotation, is_reaction
from parsers.lexicon import lexicon_of
from parsers.normalise import normalise
from parsers.orders import read_keyword
from parsers.reading import Item, Problem, Reading
from parsers.spoken import with_spoken_numbers
from parsers.statements import Reader
from parsers.tokens import tokenise
from parsers.vocabulary import Vocabulary

LONGEST_TEXT = 4096
MOST_COMMANDS = 100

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
    line = with_spoken_numbers(tokenise(plain))
    if not len(line):
        return _without_words(text, plain)
    lexicon = lexicon_of(vocabulary)
    is_own = not is_quotation(plain) or read_keyword(line, 0) or lexicon.colors.read(line, 0)
    if not is_own:
        return _asking("unreadable", line.quote())
    reader = Reader(line, lexicon)
    reader.read()
    return _reading(reader.items, reader)


def _without_words(text: str, plain: str) -> Reading:
    if plain.strip() and not plain.replace("?", "").replace("/", "").strip():
        return Reading(commands=(Bare(kind="help"),))
    if not _ASSENT.isdisjoint(text):
        return Reading()
    return _asking("unreadable" if plain.strip() else "empty", None)


def _reading(items: list[Item], reader: Reader) -> Reading:
    commands = tuple(item for item in items if not isinstance(item, Problem))
    if len(commands) > MOST_COMMANDS:
        return _asking("too_many", str(MOST_COMMANDS))
    problems = [item for item in items if isinstance(item, Problem)]
    unreadable = [problem for problem in problems if problem.code == "unreadable"]
    # One reply is enough for a page of chat, and beside good lines it must not say "nothing".
    others = [problem for problem in problems if problem.code != "unreadable"]
    if unreadable:
        code = "bad_line" if commands or others else "unreadable"
        others.append(Problem(code=code, word=unreadable[0].word))
    return Reading(
        commands=commands,
        problems=tuple(dict.fromkeys(others)),
        relayed_from=reader.relayed_from,
        drill=reader.drill,
    )


def _asking(code: str, word: str | None) -> Reading:
    return Reading(problems=(Problem(code=code, word=word),))
