"""A vocabulary, indexed once for reading."""

from dataclasses import dataclass
from functools import lru_cache

from parsers.colors import Colors
from parsers.facilities import Facilities
from parsers.units import Units
from parsers.vocabulary import Vocabulary


@dataclass(frozen=True)
class Lexicon:
    colors: Colors
    units: Units
    facilities: Facilities


@lru_cache(maxsize=16)
def lexicon_of(vocabulary: Vocabulary | None) -> Lexicon:
    vocabulary = vocabulary or Vocabulary()
    return Lexicon(
        Colors(vocabulary.colors), Units(vocabulary.units), Facilities(vocabulary.facilities)
    )
