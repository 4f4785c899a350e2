"""The incident at a glance."""

from collections import Counter, defaultdict

from gateway.incident import describe
from gateway.incident.state.census import Census
from gateway.records.terms import stage
from gateway.web.board.look import Data, Look


def heading(look: Look) -> Data:
    incident = look.incident
    waiting = Counter(each.id for each, _ in look.own_notices)
    return {
        "level": describe.level_name(look.site, incident) if incident else None,
        "others": [(it, waiting[it.id]) for it in look.world.open_incidents if it is not incident],
    }


def counts(look: Look) -> Data:
    """Only for the views that show every patient."""
    census = look.incident.patients if look.incident else Census()
    return {
        "total": len(census),
        "colors": census.counts,
        "at_scene": census.by_status.counts("on_scene") + census.by_status.counts("loaded"),
        "stages": Counter(map(stage, census)),
        "expectant": sum(each.expectant for each in census),
    }


def reds(look: Look) -> Data:
    """Those not yet in a hospital, the least far along first."""
    order = ("on_scene", "loaded", "en_route")
    found = [p for p in look.patients_in(look.incident) if p.color == "red" and p.status in order]
    return {"patients": sorted(found, key=lambda patient: order.index(patient.status))}


def units(look: Look) -> Data:
    """Those that carry someone, by what they are doing; the rest, by what was last said."""
    by_state = defaultdict(list)
    if incident := look.incident:
        for unit in incident.resources.units.values():
            doing = [s for s in ("loaded", "en_route") if incident.patients.by_unit[unit.unit, s]]
            by_state[doing[0] if doing else unit.status].append(unit)
    return {"by_state": by_state}
