"""The words that differ from one site to the next."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Vocabulary:
    units: Mapping[str, Sequence[str]] = field(default_factory=dict)  # ID -> aliases
    facilities: Mapping[str, Sequence[str]] = field(default_factory=dict)  # ID -> name, aliases
    # red, yellow, green, black or expectant -> the plan's words, which win over the usual ones
    colors: Mapping[str, Sequence[str]] = field(default_factory=dict)
