"""Checks that every ID the site file refers to exists, and spells it as it was defined."""

from typing import Any

from gateway.files.mistakes import Mistake, known, refuse_repeats, refuse_shared_names
from gateway.plans.model import Plan
from gateway.site.settings import Settings, Zone

RunCard = dict[str, tuple[str, ...]]


def resolve_references(settings: Settings, plan: Plan) -> Settings:
    _check_definitions(settings)
    ids = _Ids(settings, plan)
    if not ids.hospitals:
        raise Mistake("facility", 'lists no hospital. Add one whose kind is not "field_site".')
    update = ids.shared_keys(settings, prefix="")
    update["control"] = update["control"] or (ids.hospitals[0],)
    update["zone"] = tuple(ids.zone(zone) for zone in settings.zone)
    return settings.model_copy(update=update)


def _check_definitions(settings: Settings) -> None:
    refuse_repeats((place.id for place in settings.facility), table="facility")
    refuse_repeats((unit.id for unit in settings.unit), table="unit")
    refuse_repeats((zone.id for zone in settings.zone), table="zone")
    refuse_shared_names(
        {place.id: (place.name or place.id, *place.aliases) for place in settings.facility},
        table="facility",
    )
    refuse_shared_names({unit.id: unit.aliases for unit in settings.unit}, table="unit")


class _Ids:
    def __init__(self, settings: Settings, plan: Plan) -> None:
        self.hospitals = [place.id for place in settings.facility if place.kind == "hospital"]
        self._facilities = [place.id for place in settings.facility]
        self._units = [unit.id for unit in settings.unit]
        self._levels = [level.id for level in plan.level]

    def shared_keys(self, table: Settings | Zone, *, prefix: str) -> dict[str, Any]:
        """What both the site and a zone can say."""
        control = (self._hospital(each, f"{prefix}control") for each in table.control)
        return {
            "control": tuple(dict.fromkeys(control)),
            "base": self._hospital(table.base, f"{prefix}base") if table.base else None,
            "run_card": self._run_card(table.run_card, f"{prefix}run_card"),
        }

    def zone(self, zone: Zone) -> Zone:
        prefix = f"zone[{zone.id}]."
        minutes = {
            known(place, self._facilities, where=f"{prefix}minutes", what="a [[facility]]"): drive
            for place, drive in zone.minutes.items()
        }
        return zone.model_copy(update=self.shared_keys(zone, prefix=prefix) | {"minutes": minutes})

    def _hospital(self, word: str, where: str) -> str:
        return known(word, self.hospitals, where=where, what="a hospital in [[facility]]")

    def _run_card(self, card: RunCard, where: str) -> RunCard:
        resolved: RunCard = {}
        for word, units in card.items():
            level = known(word, self._levels, where=where, what="a level of the plan")
            resolved[level] = resolved.get(level, ()) + tuple(
                known(unit, self._units, where=f"{where}.{word}", what="a [[unit]]")
                for unit in units
            )
        return resolved
