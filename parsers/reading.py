"""What came of reading one text."""

from dataclasses import dataclass

from parsers.commands import Command, Untagged


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Something to ask the sender. `code` names the macro in templates/messages/problems.txt."""

    code: str
    word: str | None = None  # the doubtful word, kept short
    tag: str | None = None  # the patient that it concerns
    untagged: Untagged | None = None  # with code `no_tag`: what a reply of just the tag completes


@dataclass(frozen=True, kw_only=True)
class Reading:
    commands: tuple[Command, ...] = ()
    problems: tuple[Problem, ...] = ()
    relayed_from: str | None = None  # `FROM M305: ...`: the unit in whose name it is all said
    drill: bool = False  # DRILL stood before another command, so none of it is real


Item = Command | Problem
