"""Finds the macro for a letter, in the style that its medium needs, and renders it."""

import re
from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from pathlib import Path
from types import CodeType, SimpleNamespace
from typing import Any

from jinja2 import Environment, StrictUndefined, Template, TemplateSyntaxError
from jinja2.runtime import Macro

from gateway.errors import SetupError
from gateway.files.text import read_text
from gateway.outbound import Letter, Style
from gateway.site.site import Site
from gateway.wording import checks, speech

_OK_BEFORE_A_NUMBER = re.compile(r"\b(ok)(?=\s*\d)", re.IGNORECASE)
_SPACE_BEFORE_A_STOP = re.compile(r" (?=[.,;:](?: |$))")
_DOUBLED_STOP = re.compile(r"(?<![.])([.?!])[.,](?= |$)")
_COMPILED: dict[str, CodeType] = {}  # by source: every simulation has a Wording of its own


class Wording:
    def __init__(self, site: Site | None) -> None:
        self._site = site
        self._jinja = Environment(undefined=StrictUndefined, autoescape=False)
        self._parts = SimpleNamespace()
        self._jinja.globals.update(
            parts=self._parts,
            say=self._say,
            report=self.report,
            spoken=lambda template, data: self.render(template, data, Style.SPOKEN),
        )
        self._jinja.filters.update(
            spell=speech.spell,
            words=speech.words,
            aloud=speech.aloud,
            tally=lambda counts: self._say("parts.tally", counts=counts),
        )
        self._bundled = Path(str(files("templates"))) / "messages"
        overrides = site.settings.templates if site else None
        self._overrides = overrides / "messages" if overrides else None
        self._files: dict[str, dict[str, Macro]] = {}
        self._reports: dict[str, Template] = {}
        vars(self._parts).update(self._macros("parts"))

    def render(self, template: str, data: Mapping[str, Any], style: Style = Style.FULL) -> str:
        file, _, name = template.partition(".")
        if style is Style.AIR:
            # Nothing goes on the public air but what air.txt itself words.
            air = self._macros("air")
            macro = air.get(f"{file}_{name}") or air.get(file) or air["other"]
        else:
            macros = self._macros(file)
            macro = macros.get(f"{name}_{style}") or macros[name]
        text = _tidy(_call(macro, _defused(dict(data))))
        return speech.aloud(text) if style is Style.SPOKEN else text

    def compose(self, letters: Sequence[Letter], *, public: bool = False) -> str:
        """One text for one person. All of the letters are a drill's, or none is."""
        return self.composer(public=public)(letters)

    def composer(self, *, public: bool = False) -> Callable[[Sequence[Letter]], str]:
        """`compose`, for trying many bundles of the same letters: it words each only once."""
        worded: dict[tuple[int, Style], tuple[Letter, str]] = {}  # holding it keeps its ID its own

        def word(letter: Letter, style: Style) -> str:
            if (key := (id(letter), style)) not in worded:
                worded[key] = letter, self._letter(letter, style)
            return worded[key][1]

        def compose(letters: Sequence[Letter]) -> str:
            style = Style.AIR if public else Style.BRIEF if len(letters) > 1 else Style.FULL
            text = (" " if public else "\n").join(word(letter, style) for letter in letters)
            return f"{self._say('parts.drill')} {text}" if letters[0].drill else text

        return compose

    def report(self, name: str, view: Mapping[str, Any]) -> str:
        """One of the plan's own reports."""
        if name not in self._reports:
            assert self._site is not None
            self._reports[name] = self._template(getattr(self._site.plan.reports, name))
        return _tidy(self._reports[name].render({checks.REPORT_ARGUMENTS[name]: view}))

    def check(self) -> None:
        """Find any mistake in the plan's reports or the site's templates now, not mid-incident."""
        if self._site is not None:
            checks.check_reports(self._jinja, self._site)
        if self._overrides is not None:
            checks.check_overrides(self._jinja, self._bundled, self._overrides)
        for path in self._bundled.glob("*.txt"):
            self._macros(path.stem)  # so that the first red does not wait on the compiler

    def _letter(self, letter: Letter, style: Style) -> str:
        data = {**letter.data, "number": letter.number} if letter.number else letter.data
        if letter.read_to is None or style is Style.AIR:
            return self.render(letter.template, data, style)
        return self._say(
            "parts.read_aloud",
            unit=letter.read_to,
            gist=self.render(letter.template, data, Style.BRIEF),
            script=self.render(letter.template, data, Style.SPOKEN),
        )

    def _say(self, template: str, /, **data: Any) -> str:
        file, _, name = template.partition(".")
        return _tidy(_call(self._macros(file)[name], data))

    def _macros(self, file: str) -> dict[str, Macro]:
        if file not in self._files:
            macros = self._load(self._bundled / f"{file}.txt")
            if self._overrides and (override := self._overrides / f"{file}.txt").is_file():
                own = self._load(override)
                # A site's own wording also stands in a bundle, unless it words that too.
                kept = {name for name in macros if name.removesuffix("_brief") not in own}
                macros = {name: macros[name] for name in kept} | own
            self._files[file] = macros
        return self._files[file]

    def _template(self, source: str) -> Template:
        if source not in _COMPILED:
            _COMPILED[source] = self._jinja.compile(source)
        return Template.from_code(self._jinja, _COMPILED[source], self._jinja.make_globals(None))

    def _load(self, path: Path) -> dict[str, Macro]:
        try:
            module = self._template(read_text(path)).module
        except TemplateSyntaxError as error:
            raise SetupError(f"{path}, line {error.lineno}: {error.message}") from None
        return {name: value for name, value in vars(module).items() if isinstance(value, Macro)}


def _call(macro: Macro, data: Mapping[str, Any]) -> str:
    return str(macro(**{name: data[name] for name in macro.arguments if name in data}))


def _tidy(text: str) -> str:
    text = _SPACE_BEFORE_A_STOP.sub("", " ".join(text.split()))
    return _DOUBLED_STOP.sub(r"\1", text)


def _defused(value: Any) -> Any:
    """What a person typed must never read as a notice that wants `OK n`."""
    if isinstance(value, str):
        return _OK_BEFORE_A_NUMBER.sub(r"\1,", value) if "ok" in value.casefold() else value
    if isinstance(value, dict):
        return {key: _defused(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_defused(item) for item in value]
    return value
