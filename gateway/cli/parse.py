"""`mci-gateway parse`: shows how a text is read, and changes nothing."""

import json
import sys
from collections.abc import Iterator
from dataclasses import asdict
from datetime import time
from pathlib import Path
from typing import Annotated, Any

import typer

import parsers

_CHUNK = 1 << 16


def parse(
    text: Annotated[
        str | None, typer.Argument(help="Without it, one message per line of standard input.")
    ] = None,
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Read with this site's units, hospitals and colors."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="One line of JSON a message.")] = False,
    nul: Annotated[
        bool, typer.Option("-0", help="Messages on standard input end with NUL, not a line break.")
    ] = False,
) -> None:
    """Show how a text is read."""
    from gateway.site.load import load_site
    from gateway.wording import Wording

    site = load_site(config) if config else None
    vocabulary = site.vocabulary if site else None
    wording = Wording(site)
    for message in _messages(b"\0" if nul else b"\n") if text is None else [text]:
        reading = parsers.parse(message, vocabulary)
        result = {
            "commands": [{"kind": each.kind, **asdict(each)} for each in reading.commands],
            "problems": [
                wording.render(f"problems.{each.code}", {"word": each.word, "tag": each.tag})
                for each in reading.problems
            ],
            "relayed_from": reading.relayed_from,
            "drill": reading.drill,
        }
        _print(json.dumps(result, default=_clock) if as_json else _for_people(result))


def _messages(separator: bytes) -> Iterator[str]:
    """Each message as soon as it has come, so that a person can type them one by one."""
    pending = bytearray()
    while chunk := sys.stdin.buffer.read1(_CHUNK):  # type: ignore[union-attr]
        *ends, beginning = chunk.split(separator)
        for end in ends:
            yield (pending + end).decode(errors="replace").removesuffix("\r")
            pending.clear()
        pending += beginning
    if pending:
        yield pending.decode(errors="replace")


def _for_people(result: dict[str, Any]) -> str:
    said = {name: result[name] for name in ("drill", "relayed_from")}
    parts = [
        *filter(None, [_fields(said)]),
        *(f"{each.pop('kind').upper()} {_fields(each)}".strip() for each in result["commands"]),
        *(f"ASK {problem}" for problem in result["problems"]),
    ]
    return " | ".join(parts) or "-"


def _fields(fields: dict[str, Any], *, keep_false: bool = False) -> str:
    first = {name: fields[name] for name in ("color", "tag") if name in fields}
    return " ".join(
        f"{name}={_value(value)}"
        for name, value in (first | fields).items()
        if value is not None and value != () and (keep_false or value is not False)
    )


def _value(value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case time():
            return _clock(value)
        case dict():
            return f"({_fields(value, keep_false=True)})"
        case tuple():
            return ",".join(map(_value, value))
        case str() if " " in value:
            return f'"{value}"'
    return str(value)


def _clock(value: time) -> str:
    return value.isoformat("minutes")


def _print(line: str) -> None:
    # A terminal that cannot show a character must not end the run.
    encoding = sys.stdout.encoding
    print(line.encode(encoding, "backslashreplace").decode(encoding), flush=True)
