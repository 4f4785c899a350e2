"""Reads a text message as commands, and says what must be asked. No I/O and no state.

    >>> parse("RED 0853 M45 chest, M305").commands[0].unit
    'M305'

`text` normalises a text and splits it into `tokens`. `statements` cuts those into `reports` and
`orders`. The other modules each read one kind of term: a color, a tag, a person, a unit, a time.

Most rules have one shape: given a line of tokens and an index `at`, they return what they read
there and where it ends, or None.
"""

from parsers.reading import Problem, Reading
from parsers.text import parse
from parsers.vocabulary import Vocabulary

__all__ = ["Problem", "Reading", "Vocabulary", "parse"]
