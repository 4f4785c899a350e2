"""What `check` reports."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from gateway.errors import SetupError
from gateway.upkeep.words import say


class Grade(StrEnum):
    OK = "ok"
    WARNING = "warning"  # the gateway runs, but with a gap
    ERROR = "error"


@dataclass(frozen=True)
class Finding:
    grade: Grade
    topic: str
    text: str


@dataclass(frozen=True)
class Topic:
    """Makes findings, each worded by a macro of templates/site/terminal.txt."""

    name: str

    def ok(self, macro: str, /, **data: object) -> Finding:
        return Finding(Grade.OK, self.name, say(macro, **data))

    def warning(self, macro: str, /, **data: object) -> Finding:
        return Finding(Grade.WARNING, self.name, say(macro, **data))

    def error(self, macro: str, /, **data: object) -> Finding:
        return Finding(Grade.ERROR, self.name, say(macro, **data))

    def errors(self, refusal: object) -> list[Finding]:
        """One for each line of what is already in words."""
        return [Finding(Grade.ERROR, self.name, line) for line in str(refusal).splitlines()]

    def errors_of(self, check: Callable[[], object]) -> list[Finding]:
        try:
            check()
        except SetupError as error:
            return self.errors(error)
        return []
