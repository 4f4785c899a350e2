"""Checks a whole site, and goes on past each fault as far as it can. It changes nothing."""

import asyncio
import os
from collections.abc import AsyncIterator
from dataclasses import replace
from functools import partial
from importlib import import_module
from pathlib import Path

from gateway import records
from gateway.clock import SystemClock
from gateway.errors import SetupError
from gateway.feed.receivers import receivers
from gateway.service.gateway import Gateway
from gateway.service.serve import CARRIERS, database_address
from gateway.site.load import load_site
from gateway.site.roster import read_roster
from gateway.site.secrets import Secrets
from gateway.site.site import Site
from gateway.store.connect import open_database
from gateway.upkeep import gaps
from gateway.upkeep.database_check import DATABASE, check_database
from gateway.upkeep.findings import Finding, Topic
from gateway.upkeep.gaps import ROSTER, SETTINGS
from gateway.upkeep.round_trip import TEST, RoundTrip
from gateway.web.board import overrides
from gateway.wording import Wording

TEMPLATES = Topic("templates")
OVERRIDDEN = ("messages", "board", "forms")


async def check_site(
    config: Path, secrets: Secrets, trip: RoundTrip | None = None
) -> AsyncIterator[Finding]:
    try:
        site = load_site(config, with_roster=False)
    except SetupError as error:
        for finding in (*SETTINGS.errors(error), SETTINGS.warning("rest_unchecked")):
            yield finding
        return
    folder = _folder_of(config)
    site, of_roster = _with_roster(site)
    address, of_database = await _database(site, secrets, folder)
    for finding in (
        SETTINGS.ok("settings_sound", site=site),
        *gaps.in_settings(site),
        *gaps.in_secrets(secrets, folder),
        *SETTINGS.errors_of(partial(receivers, site.settings, os.environ)),
        *of_roster,
        *await _templates(site),
        *of_database,
        *await _channels(site, secrets),
    ):
        yield finding
    if trip and address and site.roster:
        async for finding in trip.run(site.roster, address):
            yield finding
    elif trip:
        yield TEST.error("test_impossible")


def _folder_of(config: Path) -> Path:
    return config.absolute().parent


def _with_roster(site: Site) -> tuple[Site, list[Finding]]:
    try:
        site = replace(site, roster=read_roster(site.settings))
    except SetupError as error:
        return site, ROSTER.errors(error)
    return site, [ROSTER.ok("roster_sound", members=len(site.roster)), *gaps.in_roster(site)]


async def _database(site: Site, secrets: Secrets, folder: Path) -> tuple[str | None, list[Finding]]:
    """With its address, if a gateway of this release can be running on it."""
    try:
        address = database_address(site.settings, secrets, folder)
    except SetupError as error:
        return None, DATABASE.errors(error)
    verdict = await check_database(address, SystemClock().now())
    return address if verdict.is_current else None, verdict.findings


async def _templates(site: Site) -> list[Finding]:
    findings = TEMPLATES.errors_of(lambda: Wording(site).check())
    if folder := site.settings.templates:
        # The board and the forms quote messages, and must not be blamed for a fault in those.
        findings += await _board(site, Wording(None if findings else site))
        findings += TEMPLATES.errors_of(partial(records.check, site))
        if stray := sorted(path for path in folder.glob("[!.]*") if path.name not in OVERRIDDEN):
            findings.append(TEMPLATES.warning("stray_templates", paths=stray))
    return list(dict.fromkeys(findings)) or [TEMPLATES.ok("templates_sound")]


async def _board(site: Site, wording: Wording) -> list[Finding]:
    scratch = await open_database("sqlite://")
    try:
        gateway = Gateway(site, scratch, wording, lambda _: [])
        return TEMPLATES.errors_of(partial(overrides.check, gateway))
    finally:
        await scratch.close()


async def _channels(site: Site, secrets: Secrets) -> list[Finding]:
    names = [name for name in CARRIERS if getattr(site.settings, name)]
    found = await asyncio.gather(*(_channel(name, site, secrets) for name in names))
    return [finding for findings in found for finding in findings]


async def _channel(name: str, site: Site, secrets: Secrets) -> list[Finding]:
    topic = Topic(name)
    try:
        problems = await import_module(f"gateway.channels.{name}").check(site.settings, secrets)
    except Exception as error:  # whose words may quote a URL with a token in it
        return [topic.error("could_not_check", error=type(error).__name__)]
    return topic.errors("\n".join(problems)) or [topic.ok("channel_sound", name=name)]
