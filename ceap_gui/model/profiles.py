"""Long series, stored once under a name. They never change, so undo steps and variants share them."""

import hashlib
import math
from array import array
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NoReturn, TypeVar, overload

from ceap_gui.model.base import MAX_NAME, MAX_NUMBER, ScenarioError

Value = TypeVar("Value")

MAX_PROFILE_SLOTS = 1_100_000
MAX_PROFILE_VALUES = 30_000_000


class Profile:
    """One number per slot, from the scenario's first. NaN marks a slot without a reading."""

    def __init__(self, data: bytes) -> None:
        """From doubles that are known to be in range. `Profile.of` checks them."""
        self.data = data

    @staticmethod
    def of(values: Iterable[float | None]) -> "Profile":
        """Raises ScenarioError with a cause that follows the profile's name."""
        import numpy as np

        if isinstance(values, Profile):
            return values
        listed = values if isinstance(values, list | np.ndarray) else _as_list(values)
        if len(listed) > MAX_PROFILE_SLOTS:
            raise ScenarioError(f"has {len(listed):,} values, but the limit is {MAX_PROFILE_SLOTS:,}")
        if isinstance(listed, list) and not set(map(type, listed)) <= {float, int, type(None)}:
            _check_kinds(listed)
        try:
            numbers = np.array(listed, dtype=float)
        except (TypeError, ValueError, OverflowError):
            raise ScenarioError("must be a list of numbers") from None
        if numbers.ndim != 1 or not len(numbers):
            raise ScenarioError("must be a list of at least one number")
        if (wild := np.flatnonzero(np.abs(numbers) > MAX_NUMBER)).size:
            raise ScenarioError(
                f"has {numbers[wild[0]]:g} as value {wild[0] + 1}; the limit is {MAX_NUMBER:g}"
            )
        return Profile(np.where(np.isnan(numbers), math.nan, numbers + 0.0).tobytes())

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:32]

    def __len__(self) -> int:
        return len(self.data) // 8

    @overload
    def __getitem__(self, index: int) -> float: ...
    @overload
    def __getitem__(self, index: slice) -> list[float]: ...
    def __getitem__(self, index: int | slice) -> float | list[float]:
        numbers = memoryview(self.data).cast("d")
        return numbers[index].tolist() if isinstance(index, slice) else numbers[index]  # type: ignore[return-value]

    def __iter__(self) -> Iterator[float]:
        return iter(memoryview(self.data).cast("d"))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy as np

        return np.array(np.frombuffer(self.data), dtype=dtype, copy=copy)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Profile) and (self is other or self.digest == other.digest)

    def __hash__(self) -> int:
        return hash(self.digest)

    def __repr__(self) -> str:
        return f"<profile of {len(self):,} slots>"

    def delayed(self, slots: int) -> "Profile":
        """With this many slots without readings in front."""
        return Profile((array("d", [math.nan]) * slots).tobytes() + self.data) if slots else self

    def plain(self) -> list[float | None]:
        return [None if value != value else value for value in self[:]]


def _as_list(values: object) -> list[Any]:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise ScenarioError("must be a list of numbers")
    return list(values)


def _check_kinds(values: list[Any]) -> None:
    for place, value in enumerate(values, 1):
        if isinstance(value, str | bool | list | dict):
            raise ScenarioError(f"has something other than a number or null as value {place}: {value!r:.40}")


class _FrozenDict(dict[str, Value]):
    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError("A scenario's data cannot be changed in place. Use replace().")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


class Mix(_FrozenDict[float]):
    """Names of profiles with their factors. It stands for their sum."""


class Profiles(_FrozenDict[Profile]):
    @staticmethod
    def of(named: object) -> "Profiles":
        """From lists or arrays by name. Profiles are taken as they are, since they were checked once."""
        if not isinstance(named, Mapping):
            raise ScenarioError('Key "profiles": expected an object of names and lists.')
        checked, total = {}, 0
        for name, values in named.items():
            if not isinstance(name, str) or not 0 < len(name) <= MAX_NAME:
                raise ScenarioError(f"A profile's name must be text of 1 to {MAX_NAME} characters.")
            try:
                checked[name] = Profile.of(values)
            except ScenarioError as error:
                raise ScenarioError(f'Profile "{name}" {error}.') from None
            if (total := total + len(checked[name])) > MAX_PROFILE_VALUES:
                raise ScenarioError(f"The profiles pass the limit of {MAX_PROFILE_VALUES:,} values in all.")
        return named if isinstance(named, Profiles) else Profiles(checked)


NO_PROFILES = Profiles()
