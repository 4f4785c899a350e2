"""What lets a gateway start, but would fail someone in an incident."""

import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

from gateway.addresses import Medium, medium_of
from gateway.incident.rules.scene.alarms import offices_of
from gateway.site.members import Member
from gateway.site.secrets import FILE_NAME, Secrets, unloaded
from gateway.site.settings import Settings, Zone
from gateway.site.sheets import has_guessed_encoding
from gateway.site.site import Site
from gateway.upkeep.findings import Finding, Topic

SETTINGS, SECRETS, ROSTER = Topic("settings"), Topic("secrets"), Topic("roster")
SHORTEST_TOKEN = 16

_MADE_UP = re.compile(r"sms:\+1\d{3}55501\d\d")
_FIXED_OFFSET = re.compile(r"EST|MST|Etc/GMT[+-][1-9]\d?")
_THIS_MACHINE = ("127.0.0.1", "::1", "localhost")


def in_settings(site: Site) -> Iterator[Finding]:
    settings = site.settings
    if "timezone" not in settings.model_fields_set:
        yield SETTINGS.warning("default_timezone")
    elif _FIXED_OFFSET.fullmatch(settings.timezone):
        yield SETTINGS.warning("fixed_offset", zone=settings.timezone)
    if not _has_channel(site):
        yield SETTINGS.warning("no_channel")
    chains = {None: settings.control} | {zone.id: zone.control for zone in settings.zone}
    for zone, control in chains.items():
        if len(control) == 1:
            yield SETTINGS.warning("no_backup_control", zone=zone, control=control[0])
    url = urlsplit(settings.http.public_url or "")
    if not settings.http.public_url:
        yield SETTINGS.warning("no_public_url")
    elif url.scheme == "http" and url.hostname not in _THIS_MACHINE:
        yield SETTINGS.warning("plain_http", host=url.hostname)


def in_secrets(secrets: Secrets, folder: Path) -> Iterator[Finding]:
    file, token = folder / FILE_NAME, secrets.mci_api_token
    if missing := unloaded(file):
        yield SECRETS.warning("secrets_not_loaded", file=shlex.quote(str(file)), names=missing)
    if token is None and "MCI_API_TOKEN" not in missing:
        yield SECRETS.warning("no_api_token")
    if token and len(token) < SHORTEST_TOKEN:
        yield SECRETS.warning("short_api_token", least=SHORTEST_TOKEN)


def in_roster(site: Site) -> Iterator[Finding]:
    yield from _in_cover(site)
    yield from _in_officials(site)
    if not site.roster.serving("field"):
        yield ROSTER.warning("no_field")
    if cut_off := [member.name for member in site.roster if not _can_be_told(site, member)]:
        yield ROSTER.warning("no_channel_for", names=cut_off)
    if made_up := [m.name for m in site.roster if any(map(_MADE_UP.fullmatch, m.addresses))]:
        yield ROSTER.warning("made_up_numbers", names=made_up)
    beyond_ascii = [member.name for member in site.roster if not member.name.isascii()]
    if beyond_ascii and has_guessed_encoding(site.settings.roster):
        yield ROSTER.warning("guessed_encoding", names=beyond_ascii)


def _in_cover(site: Site) -> Iterator[Finding]:
    """Each hospital and dispatch need someone to tell, and someone else to turn to."""
    tables: list[Settings | Zone] = [site.settings, *site.settings.zone]
    in_control = {place for table in tables for place in (*table.control, table.base)}
    posts = {place.id: site.roster.serving("hospital", place.id) for place in site.hospitals}
    staff = {place: [m for m in listed if _can_be_told(site, m)] for place, listed in posts.items()}
    dispatch = [member for member in site.roster.serving("dispatch") if _can_be_told(site, member)]
    for place in staff:
        if not staff[place]:
            yield ROSTER.warning("nobody_at", hospital=place, has_control=place in in_control)
    if not dispatch:
        yield ROSTER.warning("no_dispatch")
    elif len(_media_of_first(site, dispatch)) == 1:
        yield ROSTER.warning("dispatch_on_one_channel")
    parties = [*staff.items(), ("dispatch", dispatch)]
    if alone := [party for party, members in parties if len({m.order for m in members}) == 1]:
        yield ROSTER.warning("no_second_person", parties=alone)


def _in_officials(site: Site) -> Iterator[Finding]:
    officials = site.roster.serving("official")
    if officials and not site.plan.offices:
        yield ROSTER.warning("officials_never_told", names=[each.name for each in officials])
    held = {office for official in officials for office in offices_of(site.plan, official)}
    for office in site.plan.offices:
        if office not in held:
            yield ROSTER.warning("office_not_held", office=office)


def _has_channel(site: Site) -> bool:
    return site.media != {Medium.BOARD}


def _can_be_told(site: Site, member: Member) -> bool:
    """With no channel at all, that one warning says enough."""
    return bool(_media_of(site, member)) or not _has_channel(site)


def _media_of(site: Site, member: Member) -> frozenset[Medium]:
    return site.media.intersection(map(medium_of, member.addresses))


def _media_of_first(site: Site, members: list[Member]) -> set[Medium]:
    first = min(member.order for member in members)
    return {medium for m in members if m.order == first for medium in _media_of(site, m)}
