"""The geometry of the after-action plots. Their look is in templates/forms/plots.html."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from gateway.incident.state import Patient
from gateway.records.case import Case
from gateway.records.terms import BED_COLORS, stage

WIDTH, HEIGHT = 620, 170
BAR_WIDTH = 400
BANDS = ("arrived", "released", "en_route", "loaded", "on_scene", "morgue")  # from the bottom up
_MINUTE_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 240, 360, 720, 1440)
_MOST_TICKS = 7

Step = tuple[datetime, Counter[str]]


def _whereabouts(case: Case) -> list[Step]:
    """How many were in each place after each change, of the patients who count in the end."""
    moves = [move for patient in case.patients for move in _moves(case, patient)]
    present: Counter[str] = Counter()
    steps = {}
    for at, old, new in sorted(moves, key=lambda move: move[0]):
        present = present + Counter([new])
        if old:
            present[old] -= 1
        steps[at] = present
    return list(steps.items())


def _moves(case: Case, patient: Patient) -> Iterator[tuple[datetime, str | None, str]]:
    was = None
    for at, then in case.relived(patient):
        if (band := stage(then)) != was:
            yield at, was, band
            was = band


def flow(case: Case) -> dict[str, Any]:
    """A stack of stepped bands, one for each place."""
    steps, incident = _whereabouts(case), case.incident
    start = case.began
    last = max([start + timedelta(minutes=1), *(at for at, _ in steps)])
    end = max(last, incident.cleared_at or incident.active_at)
    end += (end - start) / 40  # so that the last step can be seen
    tick = _round_step(len(case.patients) / 5)
    top = tick * max(1, math.ceil(len(case.patients) / tick))

    def x(moment: datetime) -> int:
        return round((moment - start) / (end - start) * WIDTH)

    def y(patients: int) -> float:
        return round(HEIGHT - patients / top * HEIGHT, 1)

    columns = {x(at): present for at, present in steps}  # at most one step to a pixel
    bands = []
    for height, band in enumerate(BANDS, start=1):
        tops = {at: y(sum(present[b] for b in BANDS[:height])) for at, present in columns.items()}
        outline = "".join(f"H{left}V{level}" for left, level in tops.items())
        bands.append(
            {
                "name": band,
                "path": f"M0 {HEIGHT}{outline}H{WIDTH}V{HEIGHT}Z",
                "count": steps[-1][1][band] if steps else 0,
            }
        )
    return {
        "width": WIDTH,
        "height": HEIGHT,
        "bands": bands[::-1],  # each is drawn over the one that stands on it
        "levels": [(y(patients), patients) for patients in range(0, top + 1, tick)],
        "times": [(x(at), at.astimezone(case.site.timezone)) for at in _ticks(case, start, end)],
    }


def _round_step(at_least: float) -> int:
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    return int(next(step for step in steps if step >= at_least))


def _ticks(case: Case, start: datetime, end: datetime) -> Iterator[datetime]:
    """At round local times, but evenly spaced in real time whatever the clocks do."""
    least = (end - start) / timedelta(minutes=_MOST_TICKS)
    minutes = next((m for m in _MINUTE_STEPS if m >= least), 1440 * math.ceil(least / 1440))
    step = timedelta(minutes=minutes)
    local = start.astimezone(case.site.timezone)
    since_midnight = local - local.replace(hour=0, minute=0, second=0, microsecond=0)
    at = start + -since_midnight % step
    while at <= end:
        yield at
        at += step


def loads(case: Case) -> list[dict[str, Any]]:
    """A bar for each hospital and color, all on one scale."""
    hospitals = [(place, _load(case, place.id)) for place in case.receivers]
    sizes = [max(sent, room or 0) for _, load in hospitals for sent, room in load.values()]
    scale = BAR_WIDTH / max([1, *sizes])
    return [
        {
            "id": place.id,
            "name": place.name,
            "total": len(case.incident.patients.by_destination[place.id]),
            "bars": [
                {
                    "color": color,
                    "sent": sent,
                    "capacity": room,
                    "length": round(sent * scale, 1),
                    "room": round((room or 0) * scale, 1),
                }
                for color, (sent, room) in load.items()
            ],
        }
        for place, load in hospitals
    ]


def _load(case: Case, facility: str) -> dict[str, tuple[int, int | None]]:
    """Beds are reported as free from then on, so capacity includes those it already had."""
    hospital = case.incident.hospitals[facility]
    sent = case.incident.patients.by_destination.counts(facility)
    room = {color: beds + hospital.already_had[color] for color, beds in hospital.beds.items()}
    return {color: (sent[color], room.get(color)) for color in BED_COLORS}
