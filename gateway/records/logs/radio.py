"""The radio channels that the size-up has named."""

from collections.abc import Iterator

from gateway.incident import events
from gateway.incident.log import Record
from gateway.records.case import Case
from gateway.records.tables import Row


def channels(case: Case) -> Iterator[Row]:
    for use in ("channel", "tac"):
        named = _assignments(case, use)
        ends = [*(record.at for _, record in named[1:]), case.incident.cleared_at]
        for (channel, record), ended in zip(named, ends, strict=False):
            yield {
                "use": case.forms.words["size_up"][use],
                "channel": channel,
                "began": record.at,
                "ended": ended,
                "by": case.speaker(record),
            }


def _assignments(case: Case, use: str) -> list[tuple[str, Record]]:
    named: list[tuple[str, Record]] = []
    for record in filter(case.stands, case.incident.records):
        if isinstance(record.event, events.SizeUpChanged):
            channel = getattr(record.event.changes, use)
            if channel and not (named and named[-1][0] == channel):
                named.append((channel, record))
    return named
