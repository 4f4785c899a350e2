"""Runs the migrations. Alembic takes 10 MB, so this is imported only when one may be due."""

from functools import cache
from pathlib import Path

from alembic.config import Config
from alembic.runtime.environment import EnvironmentContext
from alembic.runtime.migration import MigrationContext, RevisionStep
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from gateway.errors import SetupError


def run(connection: Connection) -> None:
    if steps := steps_due(connection):
        with EnvironmentContext(Config(), _scripts(), fn=lambda *_: steps) as environment:
            environment.configure(connection)
            environment.run_migrations()


def steps_due(connection: Connection) -> list[RevisionStep]:
    scripts = _scripts()
    oldest_first = list(scripts.walk_revisions())[::-1]
    versions = [None, *(script.revision for script in oldest_first)]
    current = MigrationContext.configure(connection).get_current_revision()
    if current not in versions:
        raise SetupError(
            f"The database was written by a newer mci-gateway (its schema is {current}, and this "
            f"one knows up to {versions[-1]}). Upgrade mci-gateway, or restore an older backup."
        )
    return [
        RevisionStep(scripts.revision_map, script, is_upgrade=True)
        for script in oldest_first[versions.index(current) :]
    ]


@cache
def _scripts() -> ScriptDirectory:
    return ScriptDirectory(Path(__file__).with_name("migrations"))
