"""Pocket cards: the texts that each role sends, with the site's own names in them."""

from typing import Any

import phonenumbers
import segno
from markupsafe import Markup

from gateway.incident.describe import color_word
from gateway.records.case import Case
from gateway.records.forms import Forms
from gateway.records.pages import page
from gateway.records.terms import COLORS
from gateway.site.site import Site
from parsers import Vocabulary, parse

STAND_IN_UNIT = "M305"  # for a site that lists none


def pocket_cards(site: Site, forms: Forms, case: Case | None) -> bytes:
    colors = {each: color_word(site, each) for each in COLORS}
    hospitals = [place.id for place in site.hospitals or site.settings.facility]
    control = site.settings.control
    return page(
        site,
        forms,
        None,
        "pocket-cards.html",
        colors=colors,
        unit=_example_unit(site.vocabulary, colors["red"]),
        man="45M" if "M45" in site.vocabulary.units else "M45",
        hospital=hospitals[0],
        other_hospital=control[1] if len(control) > 1 else hospitals[-1],
        facilities=site.settings.facility,
        control=control,
        zone=site.settings.zone[0].id if site.settings.zone else None,
        callsign=site.settings.aprs.callsign if site.settings.aprs else None,
        **_number(site),
    )


def _example_unit(vocabulary: Vocabulary, red: str) -> str:
    """The first that cannot be taken for a tag or a patient, as `72` or `M45` might be."""

    def is_plain(unit: str) -> bool:
        commands = parse(f"{red} 0853 {unit}", vocabulary).commands
        return not unit.isdigit() and [getattr(each, "unit", None) for each in commands] == [unit]

    return next(filter(is_plain, vocabulary.units), next(iter(vocabulary.units), STAND_IN_UNIT))


def _number(site: Site) -> dict[str, Any]:
    carriers = (site.settings.twilio, site.settings.kannel)
    number = next((each.number for each in carriers if each and each.number), None)
    if number is None:
        return {"number": None, "qr": None}
    code = segno.make_qr(f"sms:{number}", error="m")
    svg = code.svg_inline(omitsize=True, light="#fff", svgclass="qr", lineclass=None)
    return {"number": _as_dialled(number, site.settings.phone_region), "qr": Markup(svg)}


def _as_dialled(number: str, region: str) -> str:
    try:
        parsed = phonenumbers.parse(number)
    except phonenumbers.NumberParseException:  # a short code
        return number
    is_local = parsed.country_code == phonenumbers.country_code_for_region(region)
    styles = phonenumbers.PhoneNumberFormat
    return phonenumbers.format_number(parsed, styles.NATIONAL if is_local else styles.INTERNATIONAL)
