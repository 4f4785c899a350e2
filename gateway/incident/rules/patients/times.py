"""The moments that a text's clock times and minutes stand for."""

from datetime import UTC, datetime, time, timedelta

from gateway.incident.rules.turn import Turn
from parsers.commands import Details, Eta

_FAST_WATCH = timedelta(hours=1)  # how far on the wrong side of now a clock time may lie


def observed_at(turn: Turn, said: Details) -> datetime:
    """The latest moment that it can mean, so that only a report known to be older gives way."""
    if said.observed_clock is None:
        return turn.said_at
    passed = [m for m in _around(turn, said.observed_clock) if m <= turn.said_at + _FAST_WATCH]
    return min(turn.said_at, max(passed) + timedelta(seconds=59))


def due(turn: Turn, eta: Eta) -> datetime | None:
    if eta.eta_minutes is not None:
        return turn.said_at + timedelta(minutes=eta.eta_minutes)
    if eta.eta_clock is None:
        return None
    return min(m for m in _around(turn, eta.eta_clock) if m >= turn.said_at - _FAST_WATCH)


def _around(turn: Turn, clock: time) -> list[datetime]:
    """Each moment near now when a local clock shows this: 2:32 may be 14:32, and on the night
    that the clocks go back, 1:30 comes twice."""
    zone = turn.site.timezone
    today = turn.said_at.astimezone(zone).date()
    hours = {clock.hour, (clock.hour + 12) % 24} if 1 <= clock.hour <= 12 else {clock.hour}
    return [
        datetime.combine(day, clock.replace(hour=hour, fold=fold), zone).astimezone(UTC)
        for day in (today - timedelta(days=1), today, today + timedelta(days=1))
        for hour in hours
        for fold in (0, 1)
    ]
