"""The `mci-gateway` command. Each subcommand imports what it needs only when it runs."""

import sys
from typing import Annotated

import typer

from gateway.cli.backup import backup
from gateway.cli.check import check
from gateway.cli.demo import demo
from gateway.cli.export import export
from gateway.cli.init import init
from gateway.cli.link import link
from gateway.cli.parse import parse
from gateway.cli.replay import replay
from gateway.cli.serve import serve
from gateway.errors import SetupError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,  # they can show local variables, such as secrets
)
app.command()(init)
app.command()(check)
app.command()(serve)
app.command()(backup)
app.command()(parse)
app.command()(export)
app.command()(link)
app.command()(replay)
app.command()(demo)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"mci-gateway {version('mci-gateway')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the release, and exit.")
    ] = False,
) -> None:
    """Mass-casualty messaging over SMS, Telegram and radio."""


def main() -> None:
    try:
        app(prog_name="mci-gateway")
    except SetupError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
