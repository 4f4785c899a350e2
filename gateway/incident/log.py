"""An entry of the event log, and how its event is stored."""

from datetime import datetime
from functools import cache
from typing import Any, ClassVar, dataclass_transform

from pydantic import TypeAdapter

from gateway.values import value


@dataclass_transform(frozen_default=True)
class _Value(type):
    """Makes each of its classes a `value`, which builds the class anew, with slots."""

    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        made: Any = super().__new__(cls, name, bases, body)
        return made if "__slots__" in body else value(made)


class Event(metaclass=_Value):
    """Something that happened. Class and field names are the stored format: never rename one."""

    kinds: ClassVar[dict[str, type["Event"]]] = {}
    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        cls.kind = cls.__name__
        Event.kinds[cls.kind] = cls


@value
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
