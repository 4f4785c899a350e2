"""Small values that every message makes by the dozen."""

from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def value(cls: type[T]) -> type[T]:
    """A dataclass that only mypy holds frozen: at run time that triples the cost of making one."""
    return dataclass(slots=True)(cls)


def fields_of(instance: Any) -> dict[str, Any]:
    """As `vars`, which a value's slots do not allow."""
    return {each.name: getattr(instance, each.name) for each in fields(instance)}
