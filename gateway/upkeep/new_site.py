"""Writes the files of a new site: all of them, or none."""

import json
import os
import secrets
import shlex
from pathlib import Path

from gateway.errors import SetupError
from gateway.plans.load import BUNDLED, load_plan
from gateway.upkeep.words import environment, say

FILES = {"gateway.toml": 0o644, "roster.csv": 0o640, "secrets.env": 0o600}


def write_site(folder: Path, plan_name: str | None) -> str:
    """Return what to do next."""
    if not plan_name:
        raise SetupError(say("which_plan", plans=BUNDLED))
    plan = load_plan(plan_name, Path.cwd())
    if taken := [folder / name for name in FILES if os.path.lexists(folder / name)]:
        raise SetupError(say("already_there", paths=taken))
    facts = {
        "plan": plan,
        "plan_setting": _quoted(_as_seen_from(folder, plan_name)),
        "level_key": _quoted(plan.level[0].id),
        "offices": plan.offices,
        "token": secrets.token_hex(32),
    }
    _write(folder, {name: environment.get_template(name).render(facts) for name in FILES})
    config, env = (shlex.quote(str(folder.absolute() / n)) for n in ("gateway.toml", "secrets.env"))
    return say("next_steps", folder=folder.absolute(), config=config, secrets=env, plan=plan)


def _as_seen_from(folder: Path, plan_name: str) -> str:
    if plan_name.casefold() in BUNDLED:
        return plan_name.casefold()
    return os.path.relpath(Path(plan_name).resolve(), folder.resolve())


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)  # which TOML reads alike


def _write(folder: Path, texts: dict[str, str]) -> None:
    written: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            (folder / name).touch(FILES[name], exist_ok=False)
            written.append(folder / name)
            (folder / name).write_text(text, "utf-8")
    except OSError as error:
        for path in written:
            path.unlink()
        raise SetupError(say("cannot_write", path=folder, reason=error.strerror)) from None
