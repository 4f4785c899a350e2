"""Reading a TOML file into a model, or saying what to mend.

No message repeats a line or a value of the file unless it is known to be a plain word, since
people do put passwords where they should not.
"""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from gateway.errors import SetupError
from gateway.files.tables import Table
from gateway.files.text import read_text
from gateway.names import nearest, suggestion

T = TypeVar("T", bound=Table)
Location = tuple[int | str, ...]

_MOST_MISTAKES = 10
_SECRET = re.compile("token|secret|password|account_sid", re.IGNORECASE)

# What a line that TOML refuses looks like, and the likely mend.
_SYNTAX_HINTS = (
    (r"[“”‘’]", "Replace the curly quotes with straight ones."),
    (r"[\u200b\u202f\u3000\ufeff]", "Retype its spaces: one is not a plain space."),
    (r'"[^"]*\\', "Write a path with / in place of \\, or put it in 'single quotes'."),
    (r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\s*(#|$)", "Write true or false, in lower case."),
    (r"^\s*\[\w+\]\s*(#|$)", "Give a [table] once. One that repeats is written [[table]]."),
    (r"=\s*\d+,\d", "Write the number with a decimal point and no commas."),
)
_USUAL_SYNTAX = 'Write key = "text", with each quote and bracket closed, and each key once.'

_ADVICE = {
    "string_type": "must be text, in quotes.",
    "string_too_short": "must not be empty.",
    "too_short": "needs at least one entry.",
    "path_type": "must be a path, in quotes.",
    "int_type": "must be a whole number.",
    "int_parsing": "must be a whole number.",
    "int_from_float": "must be a whole number.",
    "int_parsing_size": "must be a whole number.",
    "float_type": "must be a number.",
    "float_parsing": "must be a number.",
    "bool_type": "must be true or false.",
    "bool_parsing": "must be true or false.",
    "dict_type": "must be a table of keys and values.",
    "model_type": "must be one table: write [{key}], with its keys below.",
}


def read_toml(path: Path, model: type[T]) -> T:
    document = _parse(path)
    try:
        return model.model_validate(document)
    except ValidationError as invalid:
        # A misspelled key is also a missing one, and the spelling is the news.
        errors = sorted(_causes(invalid), key=lambda error: error["type"] != "extra_forbidden")
        lines = [
            f"{path}: {_key(error['loc'], document)}: {_advice(error, model)}" for error in errors
        ]
        raise SetupError("\n".join(lines[:_MOST_MISTAKES])) from None


def _parse(path: Path) -> dict[str, Any]:
    text = read_text(path).replace("\u00a0", " ")  # as pasted from a web page
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise SetupError(f"{path}: not valid TOML: {error}. {_syntax_hint(text, error)}") from None
    except (ValueError, RecursionError):
        raise SetupError(f"{path}: a number is too long, or a list nested too deep.") from None


def _syntax_hint(text: str, error: tomllib.TOMLDecodeError) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    return next((hint for sign, hint in _SYNTAX_HINTS if re.search(sign, line)), _USUAL_SYNTAX)


def _causes(invalid: ValidationError) -> Iterator[ErrorDetails]:
    """Leaves out a list that is too short only because its entries were refused."""
    return (
        error for error in invalid.errors() if not (error["type"] == "too_short" and error["input"])
    )


def _key(location: Location, document: object) -> str:
    """`facility[RMC].minutes`: an entry of a list goes by its ID, or else counts from 1."""
    key, value = "", document
    for step in location:
        if isinstance(step, int):
            value = value[step] if isinstance(value, list) else None
            entry_id = value.get("id") if isinstance(value, dict) else None
            key += f"[{entry_id or step + 1}]"
        elif step != "[key]":
            value = value.get(step) if isinstance(value, dict) else None
            key += f".{step}"
    return key.removeprefix(".")


def _advice(error: ErrorDetails, model: type[Table]) -> str:
    location = error["loc"]
    match error["type"]:
        case "extra_forbidden":
            return f"unknown key. {_mend_for_unknown(location, model)}"
        case "missing" | "tuple_type" if _table_at(location, model):
            return f"needs a {_heading(location, model)} table, with its keys below."
        case "missing":
            return f"is missing. Add a line {location[-1]} = ..."
        case "tuple_type":
            return 'must be a list, in square brackets: ["one", "another"].'
        case "literal_error":
            word, choices = str(error["input"]), re.findall("'(.*?)'", error["ctx"]["expected"])
            return f'"{word}" is not known. {suggestion(word, choices)}'
        case "value_error":
            return str(error["ctx"]["error"])
        case kind if kind in _ADVICE:
            return _ADVICE[kind].format(key=_dotted(location))
        case _:
            return error["msg"].replace("Input should", "must") + "."


def _mend_for_unknown(location: Location, model: type[Table]) -> str:
    key = str(location[-1])
    siblings = (_table_at(location[:-1], model) or model).model_fields
    if key in model.model_fields:
        return "It belongs at the top of the file, above the first [table]."
    if _SECRET.search(key):
        return "Secrets come from the environment: remove it from the file."
    homes = [
        _heading((name,), model)
        for name in model.model_fields
        if (table := _table_at((name,), model)) and key in table.model_fields
    ]
    if homes and not nearest(key, siblings):
        return f"It belongs under the heading {' or '.join(homes)}, which must have no # before it."
    return suggestion(key, siblings)


def _table_at(location: Location, model: type[Table]) -> type[Table] | None:
    table: type[Table] | None = model
    for step in location:
        # Any other step is a place in a list, or a name of the user's own choosing.
        if table and isinstance(step, str) and step in table.model_fields:
            table = _table_within(table.model_fields[step].annotation)
    return table


def _table_within(annotation: object) -> type[Table] | None:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        return annotation
    return next(filter(None, map(_table_within, get_args(annotation))), None)


def _heading(location: Location, model: type[Table]) -> str:
    parent = _table_at(location[:-1], model) or model
    field = parent.model_fields.get(str(location[-1]))
    repeats = field is None or ... in get_args(field.annotation)
    return f"[[{_dotted(location)}]]" if repeats else f"[{_dotted(location)}]"


def _dotted(location: Location) -> str:
    return ".".join(step for step in location if isinstance(step, str))
