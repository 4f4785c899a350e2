"""Reads a site: its settings, plan and roster. Needs no secret, database or network."""

from pathlib import Path

from gateway.addresses import Medium
from gateway.errors import SetupError
from gateway.files.mistakes import Mistake, mistakes_in
from gateway.files.toml import read_toml
from gateway.plans.load import UnknownPlan, load_plan
from gateway.plans.model import Plan
from gateway.site.cells import BadCell, phone_number
from gateway.site.members import Roster
from gateway.site.references import resolve_references
from gateway.site.roster import read_roster
from gateway.site.settings import Settings
from gateway.site.site import Site
from gateway.site.urls import database_url


def load_site(path: Path, *, with_roster: bool = True) -> Site:
    _check_is_file(path)
    settings = read_toml(path, Settings)
    folder = path.absolute().parent
    with mistakes_in(path):
        plan = _plan(settings, folder)
        settings = resolve_references(_with_e164(_with_paths(settings, folder)), plan)
        if with_roster and not settings.roster.is_file():
            missing = f"there is no file {settings.roster}. Paths start from this file's folder."
            raise Mistake("roster", missing)
    roster = read_roster(settings) if with_roster else Roster(())
    return Site(settings, plan, roster, _media(settings))


def _check_is_file(path: Path) -> None:
    with mistakes_in(path):
        if path.is_dir():
            raise SetupError(f"{path} is a folder. Give --config {path / 'gateway.toml'}")
        if not path.exists():
            mend = "Name the site file with --config, or write one with `mci-gateway init`."
            raise SetupError(f"{path}: there is no such file. {mend}")


def _plan(settings: Settings, folder: Path) -> Plan:
    try:
        return load_plan(settings.plan, folder)
    except UnknownPlan as unknown:
        raise Mistake("plan", str(unknown)) from None


def _with_paths(settings: Settings, folder: Path) -> Settings:
    roster = folder / settings.roster
    templates = settings.templates and folder / settings.templates
    if templates and not templates.is_dir():
        raise Mistake("templates", f"there is no folder {templates}. Make it, or remove the key.")
    database = database_url(settings.database, folder)
    return settings.model_copy(
        update={"roster": roster, "templates": templates, "database": database}
    )


def _with_e164(settings: Settings) -> Settings:
    if not settings.twilio:
        return settings

    def e164(text: str, key: str) -> str:
        try:
            return phone_number(text, settings.phone_region)
        except BadCell as bad:
            raise Mistake(f"twilio.{key}", f'"{text}" {bad}') from None

    number = e164(settings.twilio.number, "number")
    more = dict.fromkeys(e164(each, "more_numbers") for each in settings.twilio.more_numbers)
    twilio = settings.twilio.model_copy(
        update={"number": number, "more_numbers": tuple(each for each in more if each != number)}
    )
    return settings.model_copy(update={"twilio": twilio})


def _media(settings: Settings) -> frozenset[Medium]:
    configured = {
        Medium.BOARD: True,
        Medium.SMS: settings.twilio or settings.kannel,
        Medium.VOICE: settings.twilio and settings.twilio.voice,
        Medium.TELEGRAM: settings.telegram,
        Medium.APRS: settings.aprs,
        Medium.MESH: settings.meshtastic,
    }
    return frozenset(medium for medium, channel in configured.items() if channel)
