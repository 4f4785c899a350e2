"""What Prometheus is told. Nearly all is read when it asks, so a report pays for one counter."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from prometheus_client import REGISTRY, Counter, Metric, disable_created_metrics, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import Connection, func, select

from gateway.channels.base import Unavailable
from gateway.incident.world import World
from gateway.store.tables import IS_PENDING, IS_WAITING, inbox, letters

if TYPE_CHECKING:
    from gateway.service.gateway import Gateway

disable_created_metrics()  # type: ignore[no-untyped-call]

RECEIVED = Counter("mci_received", "Messages stored for the first time", ["channel"])
LOGGED = Counter("mci_logged", "Warnings and errors in the log", ["level", "event"])

Backlog = tuple[int, datetime | None]  # how many wait, and since when the oldest has


@dataclass(frozen=True)
class _Readings(Collector):
    metrics: list[Metric]

    def collect(self) -> list[Metric]:
        return self.metrics


async def exposition(gateway: "Gateway") -> bytes:
    """It answers without the database too, since that is when it is needed."""
    try:
        stored = [*await _queues(gateway), *_incidents(await gateway.settled_world())]
    except Unavailable:
        stored = []
    up = {each.name: not gateway.health.problem(each.name) for each in gateway.channels}
    has_database = bool(stored) and await gateway.has_database()
    stale = bool(gateway.roster_problem)
    readings = [
        GaugeMetricFamily("mci_database_up", "1 while the database takes writes", has_database),
        GaugeMetricFamily("mci_roster_stale", "1 while the roster's latest edit is bad", stale),
        _by("channel", "mci_channel_up", "1 while the channel works", up),
        *stored,
    ]
    return generate_latest(REGISTRY) + generate_latest(_Readings(readings))


async def _queues(gateway: "Gateway") -> list[Metric]:
    (arrivals, since), waiting = await gateway.db.run(_backlogs)
    now = gateway.clock.now()

    def age(oldest: datetime | None) -> float:
        return max((now - oldest).total_seconds(), 0) if oldest else 0

    media = {medium.value: (0, None) for medium in sorted(gateway.site.media)} | waiting
    counts = {medium: count for medium, (count, _) in media.items()}
    ages = {medium: age(oldest) for medium, (_, oldest) in media.items()}
    return [
        GaugeMetricFamily("mci_inbox_waiting", "Messages stored and not yet handled", arrivals),
        GaugeMetricFamily("mci_inbox_oldest_seconds", "The longest wait among them", age(since)),
        _by("medium", "mci_outbox_waiting", "Letters that no carrier has taken yet", counts),
        _by("medium", "mci_outbox_oldest_seconds", "The longest wait among them", ages),
    ]


def _backlogs(connection: Connection) -> tuple[Backlog, dict[str, Backlog]]:
    arrivals = select(func.count(), func.min(inbox.c.received_at)).where(
        IS_PENDING, inbox.c.due_at.is_(None)
    )
    unsent = select(letters.c.medium, func.count(), func.min(letters.c.written_at))
    by_medium = connection.execute(unsent.where(IS_WAITING).group_by(letters.c.medium))
    waiting = {medium: (count, oldest) for medium, count, oldest in by_medium}
    count, oldest = connection.execute(arrivals).one()
    return (count, oldest), waiting


def _incidents(world: World) -> Iterator[Metric]:
    real = [incident for incident in world.open_incidents if not incident.drill]
    unanswered = sum(len(incident.notices.open) for incident in real)
    yield GaugeMetricFamily("mci_open_incidents", "Open incidents, drills apart", len(real))
    yield GaugeMetricFamily("mci_open_notices", "Their notices that await an OK", unanswered)


def _by(label: str, name: str, meaning: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(name, meaning, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family
