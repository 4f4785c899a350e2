"""templates/forms/, with a site's own files over it."""

import re
import tomllib
from collections.abc import Mapping
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined, select_autoescape
from jinja2.runtime import Macro
from markupsafe import Markup

from gateway.errors import SetupError
from gateway.files.text import read_text
from gateway.records.compiled import COMPILED
from gateway.site.site import Site

BUNDLED = Path(str(files("templates"))) / "forms"
WORDS = "words.toml"
PHRASES = "phrases.txt"
_AS_BUNDLED = "bundled/"  # before a name, it passes over the site's own file

Words = dict[str, dict[str, str]]

_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def writable(text: str) -> str:
    """What XML or UTF-8 cannot hold becomes U+FFFD, so that the reader sees something was there."""
    return _UNWRITABLE.sub("\ufffd", text)


class Forms:
    def __init__(self, site: Site | None = None) -> None:
        folder = site.settings.templates if site else None
        self.overrides = folder / "forms" if folder else None
        self.jinja = Environment(
            loader=FunctionLoader(self._source),
            bytecode_cache=COMPILED,
            undefined=StrictUndefined,
            autoescape=select_autoescape(("html", "xml", "css")),
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self.jinja.filters["css_string"] = _css_string

    def own(self, name: str) -> Path | None:
        """The site's file of this name."""
        path = self.overrides / name if self.overrides else None
        return path if path and path.is_file() else None

    def _source(self, name: str) -> tuple[str, str, None]:
        path = self.own(name) or BUNDLED / name.removeprefix(_AS_BUNDLED)
        return read_text(path), str(path), None

    @cached_property
    def words(self) -> Words:
        own = read_words(path) if (path := self.own(WORDS)) else {}
        return {table: entries | own.get(table, {}) for table, entries in bundled_words().items()}

    @cached_property
    def phrases(self) -> dict[str, Macro]:
        found: dict[str, Macro] = {}
        for file in (_AS_BUNDLED + PHRASES, PHRASES):
            module = self.jinja.get_template(file).module
            found |= {name: each for name, each in vars(module).items() if isinstance(each, Macro)}
        return found

    def say(self, phrase: str, /, **facts: Any) -> str:
        macro = self.phrases[phrase]
        said = macro(**{name: facts[name] for name in macro.arguments if name in facts})
        return " ".join(said.split())

    def render(self, name: str, facts: Mapping[str, Any]) -> bytes:
        return writable(self.jinja.get_template(name).render(facts, words=self.words)).encode()


@cache
def bundled_words() -> Words:
    return read_words(BUNDLED / WORDS)


def read_words(path: Path) -> Words:
    try:
        return tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise SetupError(f"{path}: {error}") from None


def _css_string(text: str) -> Markup:
    escaped = re.sub(r"[^A-Za-z0-9 ]", lambda found: f"\\{ord(found[0]):06x} ", text)
    return Markup(f'"{escaped}"')
