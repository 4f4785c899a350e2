"""One county's settings, plan and roster, checked against each other."""

from dataclasses import dataclass
from functools import cached_property
from zoneinfo import ZoneInfo

from gateway.addresses import Medium
from gateway.plans.model import Plan, Timers
from gateway.site.members import Roster
from gateway.site.settings import Facility, Settings, Unit, Zone
from parsers.vocabulary import Vocabulary


@dataclass(frozen=True)
class Site:
    settings: Settings
    plan: Plan
    roster: Roster
    media: frozenset[Medium]  # those with a channel to send on

    @cached_property
    def timezone(self) -> ZoneInfo:
        return ZoneInfo(self.settings.timezone)

    @cached_property
    def timers(self) -> Timers:
        overrides = self.settings.timers.model_dump(exclude_unset=True)
        return self.plan.timers.model_copy(update=overrides)

    @cached_property
    def facilities(self) -> dict[str, Facility]:
        return {facility.id: facility for facility in self.settings.facility}

    @cached_property
    def hospitals(self) -> tuple[Facility, ...]:
        return tuple(place for place in self.settings.facility if place.kind == "hospital")

    @cached_property
    def units(self) -> dict[str, Unit]:
        return {unit.id: unit for unit in self.settings.unit}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        crewed = {member.unit: () for member in self.roster if member.unit}
        return Vocabulary(
            units=crewed | {unit.id: unit.aliases for unit in self.settings.unit},
            facilities={
                place.id: tuple(filter(None, (place.name, *place.aliases)))
                for place in self.settings.facility
            },
            colors={str(color): words for color, words in self.plan.colors.items()},
        )

    def zone(self, zone_id: str | None) -> Zone | None:
        wanted = (zone_id or "").casefold()
        return next((zone for zone in self.settings.zone if zone.id.casefold() == wanted), None)
