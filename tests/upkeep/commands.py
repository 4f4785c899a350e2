"""Runs a command in this process, on a thread, so that the stand-in carriers go on answering."""

import asyncio
from dataclasses import dataclass

from typer.testing import CliRunner

from gateway.cli import app
from gateway.errors import SetupError
from gateway.site.secrets import Secrets


@dataclass
class Ran:
    status: int
    output: str

    def lines(self, grade):
        return [line for line in self.output.splitlines() if line.startswith(grade)]

    def has(self, grade, *words):
        return any(all(word in line for word in words) for line in self.lines(grade))


async def run(*arguments, **environment):
    unset = dict.fromkeys(map(str.upper, Secrets.model_fields))
    words = [str(each) for each in arguments]
    result = await asyncio.to_thread(CliRunner().invoke, app, words, env=unset | environment)
    if isinstance(result.exception, SetupError):
        return Ran(1, str(result.exception))
    assert isinstance(result.exception, SystemExit | None), result.exception
    return Ran(result.exit_code, result.output)
