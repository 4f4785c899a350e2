"""Moments as a person gives them, and as the records show them."""

import re
from datetime import UTC, datetime, timedelta, tzinfo

# A query string turns the plus sign of an offset into a space.
_LOST_PLUS = re.compile(r"(:\d\d(?:\.\d+)?) (?=\d\d:?\d\d$)")
_DAY_ALONE = len("2026-03-14")
_FORM = "Write it like 2026-03-14T14:32 for the site's time, or with an offset such as -07:00."


class BadMoment(ValueError):
    """The message says how to write it."""


def read_moment(text: str, zone: tzinfo) -> datetime:
    """ISO 8601. Without an offset it is the site's time, unless a clock change leaves doubt."""
    if len(text.strip()) <= _DAY_ALONE:
        raise BadMoment(f"It needs a date and a time. {_FORM}")
    try:
        given = datetime.fromisoformat(_LOST_PLUS.sub(r"\1+", text.strip()))
        readings = [given] if given.tzinfo else [given.replace(tzinfo=zone, fold=n) for n in (0, 1)]
        moments = {reading.astimezone(UTC) for reading in readings}
    except (ValueError, OverflowError):
        raise BadMoment(f"That is not a date and time. {_FORM}") from None
    if len(moments) > 1:
        either = " or ".join(reading.isoformat() for reading in readings)
        raise BadMoment(f"The clocks changed at that hour. Write {either}.")
    return moments.pop()


def stamp(moment: datetime, zone: tzinfo, separator: str = " ") -> str:
    """For a spreadsheet or another system."""
    return moment.astimezone(zone).isoformat(separator, "seconds")


def dated(moment: datetime, zone: tzinfo) -> str:
    return f"{moment.astimezone(zone):%Y-%m-%d %H:%M %Z}"


def clock(moment: datetime, zone: tzinfo, since: datetime, *, seconds: bool = False) -> str:
    """With its date only where that is not the day of `since`."""
    local = moment.astimezone(zone)
    day = "" if local.date() == since.astimezone(zone).date() else "%Y-%m-%d "
    return local.strftime(f"{day}%H:%M{':%S' * seconds}\N{NO-BREAK SPACE}%Z")


def span(length: timedelta) -> str:
    minutes, seconds = divmod(max(0, int(length.total_seconds())), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
