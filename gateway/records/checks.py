"""Finds the mistakes in a site's own forms at start-up, and not when a record is wanted."""

import traceback
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from jinja2 import TemplateSyntaxError, meta, nodes

from gateway.errors import SetupError
from gateway.files.text import read_text
from gateway.names import suggestion
from gateway.records import listing, sample
from gateway.records.forms import BUNDLED, PHRASES, WORDS, Forms, bundled_words, read_words
from gateway.site.site import Site

_ON_EVERY_PAGE = {"words", "title", "plan", "incident", "show"}


def check(site: Site) -> None:
    """Raises SetupError."""
    forms = Forms(site)
    own = sorted(forms.overrides.glob("[!.]*")) if forms.overrides else []
    for path in own:
        _must_be_among(path, "file", [path.name], [each.name for each in BUNDLED.iterdir()])
        if path.name == WORDS:
            _check_words(path)
        else:
            _check_template(forms, path)
    if own:
        _try_them(site, forms)


def _check_words(path: Path) -> None:
    bundled, own = bundled_words(), read_words(path)
    _must_be_among(path, "table", own, bundled)
    for name, table in own.items():
        if not isinstance(table, dict):
            raise SetupError(f"{path}: {name} must be a table. Write [{name}] above its keys.")
        _must_be_among(path, f"[{name}] key", table, bundled[name])
        for key, word in table.items():
            if not isinstance(word, str) or not word.strip():
                raise SetupError(f"{path}: {name}.{key} must be some text, in quotes.")


def _check_template(forms: Forms, path: Path) -> None:
    try:
        forms.jinja.compile(read_text(path))  # which finds unknown filters too
    except TemplateSyntaxError as error:
        raise SetupError(f"{path}, line {error.lineno}: {error.message}") from None
    ours, theirs = (forms.jinja.parse(read_text(each)) for each in (BUNDLED / path.name, path))
    given = meta.find_undeclared_variables(ours)
    given |= _ON_EVERY_PAGE if path.suffix == ".html" else set()
    _must_be_among(path, "name", meta.find_undeclared_variables(theirs), given)
    if path.name == PHRASES:
        known, own = _arguments(ours), _arguments(theirs)
        _must_be_among(path, "macro", own, known)
        for macro, arguments in own.items():
            _must_be_among(path, f"{macro} argument", arguments, known[macro])


def _arguments(tree: nodes.Template) -> dict[str, list[str]]:
    return {each.name: [name.name for name in each.args] for each in tree.find_all(nodes.Macro)}


def _must_be_among(path: Path, sort: str, used: Collection[str], known: Collection[str]) -> None:
    if (name := min(set(used) - set(known), default=None)) is not None:
        raise SetupError(f'{path}: there is no {sort} "{name}". {suggestion(name, sorted(known))}')


def _try_them(site: Site, forms: Forms) -> None:
    """On an incident just begun, on one that is over, on one merged away, and without any."""
    for case in (*sample.cases(site, forms), None):
        for name in listing.names() if case else listing.PAPERS:
            with _blaming(forms, name):
                document = listing.write(name, site, forms, case)
                if name.endswith(".xml"):
                    ElementTree.fromstring(document.body)


@contextmanager
def _blaming(forms: Forms, record: str) -> Iterator[None]:
    try:
        yield
    except SetupError:
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [(forms.own(Path(frame.filename).name), frame.lineno) for frame in frames]
        places = [f"{path}, line {line}" for path, line in lines if path]
        where = places[-1] if places else forms.own(record) or forms.overrides
        raise SetupError(f"{where}: {record} cannot be written: {error}") from None
