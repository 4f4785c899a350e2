"""An entry of the event log, and how its event is stored."""

from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any, ClassVar, dataclass_transform

from pydantic import TypeAdapter


@dataclass_transform(frozen_default=True)
class Event:
    """Something that happened. Class and field names are the stored format: never rename one."""

    kinds: ClassVar[dict[str, type["Event"]]] = {}
    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        cls.kind = cls.__name__
        Event.kinds[cls.kind] = dataclass(frozen=True)(cls)


@dataclass(frozen=True, slots=True)
class Record:
    seq: int  # from 1, without gaps, across all incidents
    incident: int | None  # None for what concerns the whole site
    at: datetime
    by: str | None  # a person's name; None for the gateway itself
    entered_by: str | None  # the dispatcher who typed what `by` said on voice radio
    message: int  # the inbox row that caused it
    event: Event


def encode(event: Event) -> str:
    # Defaults are written too: a command's `kind` is one, and nothing else tells commands apart.
    return _adapter(event.kind).serializer.to_json(event).decode()


def decode(kind: str, data: str) -> Event:
    event: Event = _adapter(kind).validator.validate_json(data)
    return event


@cache
def _adapter(kind: str) -> TypeAdapter[Any]:
    return TypeAdapter(Event.kinds[kind])
