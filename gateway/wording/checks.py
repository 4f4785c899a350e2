"""Finds the mistakes in a plan's reports and a site's own templates, by name."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints, is_typeddict

from jinja2 import Environment, TemplateError, TemplateSyntaxError, meta, nodes

from gateway import views
from gateway.errors import SetupError
from gateway.files.text import read_text
from gateway.site.site import Site

REPORT_ARGUMENTS = {
    "first_notice": "scene",
    "first_notice_spoken": "scene",
    "call_in": "load",
    "call_in_spoken": "load",
}
_VIEWS: dict[str, Any] = {
    "scene": views.SceneView,
    "load": views.LoadView,
    "patient": views.PatientView,
    "counts": views.CountsView,
}
_JINJA_OWN = {name for kind in (str, list, dict) for name in dir(kind) if name[0] != "_"} | {
    "index", "index0", "revindex", "revindex0", "first", "last", "length", "cycle",
}  # fmt: skip


def check_reports(jinja: Environment, site: Site) -> None:
    for name, argument in REPORT_ARGUMENTS.items():
        where = f"{site.settings.plan}: reports.{name}"
        source = getattr(site.plan.reports, name)
        tree = _parse(jinja, source, where)
        _check_names(where, meta.find_undeclared_variables(tree), {argument})
        _check_fields(where, tree, _fields(_VIEWS[argument]))
        for known in (True, False):
            try:
                jinja.from_string(source).render({argument: _sample(_VIEWS[argument], known)})
            except (TemplateError, TypeError, ValueError, AttributeError) as error:
                when = "" if known else " when the optional fields are not known"
                raise SetupError(f"{where} fails{when}: {error}") from None


def check_overrides(jinja: Environment, bundled: Path, overrides: Path) -> None:
    for path in sorted(overrides.glob("[!.]*")):
        original = bundled / path.name
        if not original.is_file():
            raise _unknown(str(path), "file", path.name, [p.name for p in bundled.iterdir()])
        ours = _parse(jinja, read_text(original), str(original))
        theirs = _parse(jinja, read_text(path), str(path))
        _check_names(str(path), meta.find_undeclared_variables(theirs), set())
        fields = {field for view in _VIEWS.values() for field in _fields(view)}
        fields |= {node.attr for node in ours.find_all(nodes.Getattr)}
        fields |= set(_arguments(_parse(jinja, read_text(bundled / "parts.txt"), "parts.txt")))
        _check_fields(str(path), theirs, fields)
        given = _arguments(ours)
        for macro, arguments in _arguments(theirs).items():
            base = macro if macro in given else macro.removesuffix("_brief").removesuffix("_spoken")
            if base not in given:
                raise _unknown(str(path), "macro", macro, given)
            _check_names(f"{path}: macro {macro}", arguments, given[base])


def _parse(jinja: Environment, source: str, where: str) -> nodes.Template:
    try:
        jinja.compile(source)  # which finds unknown filters too
    except TemplateSyntaxError as error:
        raise SetupError(f"{where}, line {error.lineno}: {error.message}") from None
    return jinja.parse(source)


def _arguments(tree: nodes.Template) -> dict[str, list[str]]:
    return {macro.name: [arg.name for arg in macro.args] for macro in tree.find_all(nodes.Macro)}


def _check_names(where: str, used: Collection[str], known: Collection[str]) -> None:
    for name in sorted(set(used) - set(known)):
        raise _unknown(where, "name", name, known)


def _check_fields(where: str, tree: nodes.Template, known: Collection[str]) -> None:
    for node in tree.find_all(nodes.Getattr):
        if node.attr not in known and node.attr not in _JINJA_OWN:
            raise _unknown(f"{where}, line {node.lineno}", "field", node.attr, known)


def _unknown(where: str, sort: str, name: str, known: Collection[str]) -> SetupError:
    near = get_close_matches(name, list(known), n=1)
    choices = f"Use one of: {', '.join(sorted(known))}." if known else "Make it a macro's argument."
    return SetupError(
        f"{where}: there is no {sort} '{name}'. "
        + (f"Did you mean '{near[0]}'?" if near else choices)
    )


def _fields(view: Any) -> set[str]:
    return set(_field_names(view))


def _field_names(kind: Any) -> Iterator[str]:
    if is_typeddict(kind):
        for name, inner in get_type_hints(kind).items():
            yield name
            yield from _field_names(inner)
    for inner in get_args(kind):
        yield from _field_names(inner)


def _sample(kind: Any, known: bool) -> Any:
    """A value of this type, with all of its optional parts or with none."""
    if is_typeddict(kind):
        return {name: _sample(inner, known) for name, inner in get_type_hints(kind).items()}
    if get_origin(kind) is list:
        return [_sample(get_args(kind)[0], known)]
    if type(None) in get_args(kind):
        return _sample(get_args(kind)[0], known) if known else None
    return {str: "als", int: 1, bool: known}[kind]
