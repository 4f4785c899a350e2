"""Counting what could not be read off a radio."""

import structlog
from prometheus_client import Counter

GARBLED = Counter("mci_garbled_frames", "Radio frames that could not be read", ["channel"])

log = structlog.get_logger()


def count_garbled(channel: str) -> None:
    GARBLED.labels(channel).inc()
    log.info("garbled_frame_skipped", channel=channel)
