"""Renders templates/board/, or the site's own version of a file."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from gateway.addresses import medium_of, value_of
from gateway.faults import Report
from gateway.files.text import read_text
from gateway.incident import describe
from gateway.incident.rules.telling import audiences
from gateway.outbound import Style
from gateway.records import terms
from gateway.records.compiled import COMPILED
from gateway.site.site import Site
from gateway.web.replies import is_problem
from gateway.wording import Wording, speech

BUNDLED = Path(str(files("templates"))) / "board"
_SAYINGS_KEPT = 2000

# What cannot be sent as UTF-8, and what would reorder the words around it.
_UNSHOWABLE = re.compile("[\0\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


def own_folder(site: Site) -> Path | None:
    folder = site.settings.templates and site.settings.templates / "board"
    return folder if folder and folder.is_dir() else None


def files_in(folder: Path) -> list[str]:
    paths = (path for path in folder.rglob("[!.]*") if path.is_file())
    return sorted(path.relative_to(folder).as_posix() for path in paths)


def _environment(site: Site, wording: Wording, folders: list[Path]) -> Environment:
    jinja = Environment(
        loader=FunctionLoader(partial(_source, folders)),
        autoescape=True,
        undefined=StrictUndefined,
        auto_reload=False,
        bytecode_cache=COMPILED,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    jinja.globals.update(
        color_word=partial(describe.color_word, site),
        say=_remembering(wording),
        Style=Style,
        BED_COLORS=terms.BED_COLORS,
        STAGES=terms.STAGES,
        facilities=site.facilities,
        plan=site.plan,
    )
    jinja.filters.update(
        clock=partial(describe.clock, site),
        local=partial(_local, site),
        stage=terms.stage,
        is_problem=is_problem,
        minutes_since=describe.minutes_since,
        minutes_until=describe.minutes_until,
        who=describe.who,
        excerpt=describe.excerpt,
        party=audiences.party_name,
        medium=medium_of,
        address=value_of,
        spell=speech.spell,
    )
    return jinja


def _remembering(wording: Wording) -> Callable[..., str]:
    """A waiting notice is shown again at every change, and mostly reads the same."""
    said: dict[tuple[str, str, Style], str] = {}

    def say(template: str, data: Mapping[str, Any], style: Style = Style.FULL) -> str:
        if (key := (template, repr(data), style)) not in said:
            if len(said) >= _SAYINGS_KEPT:
                said.clear()
            said[key] = wording.render(template, data, style)
        return said[key]

    return say


def _source(folders: list[Path], name: str) -> tuple[str, str, None] | None:
    path = next((folder / name for folder in folders if (folder / name).is_file()), None)
    return (read_text(path), str(path), None) if path else None


def _local(site: Site, moment: datetime, form: str) -> str:
    return moment.astimezone(site.timezone).strftime(form)


class Pages:
    def __init__(self, site: Site, wording: Wording, report: Report, strict: bool = False) -> None:
        """Unless `strict`, a site's template that fails gives way to the bundled one."""
        own = own_folder(site)
        folders = [own, BUNDLED] if own else [BUNDLED]
        self._jinja = _environment(site, wording, folders)
        self._fallback = _environment(site, wording, [BUNDLED]) if own and not strict else None
        self._report = report
        self._names = [n for folder in folders for n in files_in(folder) if n.endswith(".html")]
        self.static = {
            path.name: path.read_bytes()
            for folder in reversed(folders)
            for path in folder.glob("static/*")
            if path.is_file() and not path.name.startswith(".")
        }

    def compile(self) -> None:
        for name in self._names:
            self._jinja.get_template(name)

    def render(self, template: str, /, **data: Any) -> Markup:
        try:
            html = self._jinja.get_template(template).render(data)
        except Exception as error:
            if self._fallback is None:
                raise
            self._report(f"rendering the site's {template}", error)
            html = self._fallback.get_template(template).render(data)
        return Markup(_UNSHOWABLE.sub("\ufffd", html).strip())
