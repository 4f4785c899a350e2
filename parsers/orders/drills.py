"""Words that say whether it is all real: `this is a drill`, `not a drill`."""

from parsers.phrases import Phrases, words
from parsers.tokens import Line

_ONLY_A_DRILL = (
    "this is a drill, this is only a drill, this is an exercise, drill only, only a drill,"
    " just a drill, drill drill, drill drill drill, exercise exercise, exercise exercise exercise"
)
_SAID_OF_A_DRILL = Phrases({True: _ONLY_A_DRILL})
EXERCISE = Phrases({True: f"drill, exercise, {_ONLY_A_DRILL}"})
FOR_REAL = Phrases({True: "not a drill, this is not a drill, no drill"})
_UNSAID = words("not if think thinks thought says said")


def says_if_real(line: Line, at: int) -> bool:
    is_said = EXERCISE.read(line, at) or FOR_REAL.read(line, at)
    return bool(is_said) and line[at - 1].word not in _UNSAID


def closing_drill(line: Line) -> int | None:
    """Where `this is a drill` or `EXERCISE EXERCISE` starts, if the line ends so."""
    if line[len(line) - 1].word not in ("drill", "exercise", "only"):
        return None
    for at in range(max(len(line) - 5, 0), len(line)):
        said = _SAID_OF_A_DRILL.read(line, at)
        if said and said.end == len(line):
            return None if line.is_question or line[at - 1].word in _UNSAID else at
    return None
