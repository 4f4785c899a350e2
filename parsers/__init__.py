"""Reads a text message as commands, and says what must be asked. No I/O and no state.

A text is normalised, split into tokens, cut into statements, and read by small rules:

    >>> parse("RED 0853 M45 chest, M305").commands[0].unit
    'M305'
"""

from parsers.reading import Problem, Reading
from parsers.text import parse
from parsers.vocabulary import Vocabulary

__all__ = ["Problem", "Reading", "Vocabulary", "parse"]
