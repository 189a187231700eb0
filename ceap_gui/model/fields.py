"""What a field's declaration says beyond its type, and the code that works from that alone.

A numeric field names its dimension, as in `Annotated[Number, PRICE]`. A field of a prosumer, a link or a
scenario may differ between variants unless it is marked `SHARED`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeVar, cast, get_args

import msgspec
from msgspec import UNSET, Struct, UnsetType
from msgspec.structs import FieldInfo, replace

Item = TypeVar("Item")


@dataclass(frozen=True)
class Dimension:
    """The powers of the energy unit, of the money unit and of the slot's length that a number grows with."""

    energy: int = 0
    money: int = 0
    slot: int = 0


PLAIN = Dimension()
"""A count, a share, a place, or a quantity in a unit of its own, such as seconds or ohms."""
ENERGY = Dimension(energy=1)
POWER = Dimension(energy=1)
ENERGY_PER_SLOT = Dimension(energy=1, slot=1)
MONEY = Dimension(money=1)
MONEY_PER_SLOT = Dimension(money=1, slot=1)
PRICE = Dimension(energy=-1, money=1)
PRICE_PER_ENERGY = Dimension(energy=-2, money=1)

SHARED = "the same in every variant"
SEVERAL = "a list of series, even where each is one number"


def parts_of(annotation: Any) -> Iterator[Any]:
    """The annotation, and every type and mark within it."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)


@cache
def fields_of(kind: type[Struct]) -> tuple[FieldInfo, ...]:
    return msgspec.structs.fields(kind)


def dimension_of(field: FieldInfo) -> Dimension | None:
    return next((part for part in parts_of(field.type) if isinstance(part, Dimension)), None)


def structs_in(field: FieldInfo) -> list[type[Struct]]:
    return [part for part in parts_of(field.type) if isinstance(part, type) and issubclass(part, Struct)]


def shared_fields(kind: type[Struct]) -> tuple[str, ...]:
    return tuple(field.name for field in fields_of(kind) if SHARED in parts_of(field.type))


def changing(original: type[Struct]) -> Callable[[type[Item]], type[Item]]:
    """Adds to a class, as optional, each field of the original that is not shared and that it lacks."""

    def extended(own: Any) -> Any:
        # From the annotations as written, since the original may name the class that is being made.
        keys = dict(zip(original.__struct_fields__, original.__struct_encode_fields__, strict=True))
        added = [
            (name, kind | UnsetType, msgspec.field(default=UNSET, name=keys[name]))
            for name, kind in original.__annotations__.items()
            if name not in own.__struct_fields__ and SHARED not in parts_of(kind)
        ]
        namespace = {"__doc__": own.__doc__}
        return msgspec.defstruct(
            own.__name__, added, bases=(own,), module=own.__module__, namespace=namespace
        )

    return extended


def changeable_fields(change: type[Struct]) -> tuple[str, ...]:
    """The fields that `changing` added."""
    inherited = fields_of(change.__mro__[1])
    return change.__struct_fields__[len(inherited) :]


@cache
def _plan(kind: type[Struct]) -> list[tuple[str, Dimension | None, bool]]:
    """The fields that hold quantities, or objects that may."""
    return [
        (field.name, dimension_of(field), SEVERAL in parts_of(field.type))
        for field in fields_of(kind)
        if structs_in(field) or dimension_of(field) not in (None, PLAIN)
    ]


def with_quantities(item: Item, change: Callable[[Any, Dimension], Any]) -> Item:
    """The item with `change` applied to each quantity within it: a number, a list per slot, or a mix."""
    if isinstance(item, tuple):
        return type(item)(with_quantities(each, change) for each in item)  # a following offer stays one
    if not isinstance(item, Struct):
        return item
    if own_way := getattr(item, "with_quantities", None):
        return cast("Item", own_way(change))
    changes = {}
    for name, dimension, several in _plan(type(item)):
        value = getattr(item, name)
        if value is None or value is UNSET or value == ():
            continue
        if dimension is None:
            new = with_quantities(value, change)
        elif isinstance(value, tuple) and (several or not set(map(type, value)) <= {float, int}):
            new = tuple(change(each, dimension) for each in value)
        else:
            new = change(value, dimension)
        if new != value:
            changes[name] = new
    return replace(item, **changes) if changes else item


def profiles_named(item: object) -> set[str]:
    names: set[str] = set()

    def note(value: Any, dimension: Dimension) -> Any:
        if isinstance(value, dict):
            names.update(value)
        return value

    with_quantities(item, note)
    return names
