"""Lays a replay out for a terminal: time, who, direction, and the words in a column."""

import re
import textwrap
import unicodedata

import typer

from gateway.addresses import Medium, medium_of
from gateway.demo.cast import Exchange
from gateway.demo.player import Entry
from gateway.demo.words import say
from gateway.site.site import Site

_NAME_WIDTH = 20
_INDENT = len("14:00:00  ") + _NAME_WIDTH + len(" <- ")
_NARROWEST_TEXT = 36
_TRIAGE = re.compile(r"\b(RED|YELLOW|GREEN)\b")


class Printer:
    def __init__(self, site: Site, width: int, only: str | None = None) -> None:
        """With `only`, just what is on that person's phone."""
        self._site = site
        self._width = max(width, _INDENT + _NARROWEST_TEXT)
        self._only = only

    def heading(self) -> str:
        title = say("replay_title", plan=self._site.plan.name, only=self._only)
        return f"{typer.style(_printable(title), bold=True)}\n{say('replay_key')}"

    def lines(self, entry: Entry) -> list[str]:
        if isinstance(entry, str):
            caption = textwrap.wrap(
                _printable(entry), self._width, initial_indent="## ", subsequent_indent="## "
            )
            return ["", *(typer.style(line, fg="cyan", bold=True) for line in caption)]
        if self._only not in (None, entry.name):
            return []
        gap = [""] if entry.theirs else []
        return gap + self._exchange(entry)

    def _exchange(self, exchange: Exchange) -> list[str]:
        time = f"{exchange.at.astimezone(self._site.timezone):%H:%M:%S}"
        name = _printable(exchange.name)
        medium = medium_of(exchange.address)
        who = name if medium is Medium.SMS else say("by_medium", name=name, medium=medium.value)
        if exchange.theirs:
            label = typer.style(f"{who:<{_NAME_WIDTH}} -> ", bold=True)
        else:
            label = f"{'  ' + who:<{_NAME_WIDTH}} <- "
        first, *rest = (_colored(line, exchange.theirs) for line in self._wrapped(exchange.text))
        margin = f"{typer.style(time, dim=True)}  {label}"
        return [margin + first, *(" " * _INDENT + line for line in rest)]

    def _wrapped(self, text: str) -> list[str]:
        wrapper = textwrap.TextWrapper(
            self._width - _INDENT, subsequent_indent="  ", break_on_hyphens=False
        )
        parts = [part for line in text.split("\n") for part in wrapper.wrap(_printable(line))]
        return parts or [""]


def _colored(line: str, bold: bool) -> str:
    parts = _TRIAGE.split(line)
    return "".join(
        typer.style(part, fg=part.lower() if index % 2 else None, bold=bold)
        for index, part in enumerate(parts)
    )


def _printable(text: str) -> str:
    """A text must not be able to steer the terminal."""
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
