"""What a meter or price file is read into, and what a user may say about how to read it."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple, overload

MAX_VALUES = 10_000_000
LONGEST_FILLED_GAP_HOURS = 2
EPOCH = datetime(1970, 1, 1)
DAY = 1440
"""Times are counted in minutes from the epoch."""

Array = Any
"""A numpy array. The library is only loaded once a file is read."""


def moment_at(minutes: float) -> datetime:
    return EPOCH + timedelta(minutes=float(minutes))


def minutes_at(moment: datetime) -> float:
    return (moment - EPOCH) / timedelta(minutes=1)


def listed_values(values: Array) -> list[float | None]:
    plain: list[float | None] = values.tolist()
    for index in (values != values).nonzero()[0].tolist():
        plain[index] = None
    return plain


class ReadingOptions(NamedTuple):
    """None leaves the matter to the reader."""

    date_order: str | None = None
    decimal: str | None = None
    unit: str | None = None
    running_total: bool | None = None
    stamps: str | None = None
    time_zone: str | None = None


class Times(Sequence[datetime]):
    """When each slot starts, by the clock on the wall. `universal` is there only where it is certain."""

    def __init__(self, wall: Array, universal: Array | None = None) -> None:
        self.wall, self.universal = wall, universal

    @staticmethod
    def of(moments: Sequence[datetime]) -> "Times":
        import numpy as np

        if isinstance(moments, Times):
            return moments
        return Times(np.array(moments, "datetime64[m]").astype(np.int64))

    def part(self, part: slice) -> "Times":
        return Times(self.wall[part], None if self.universal is None else self.universal[part])

    def __len__(self) -> int:
        return len(self.wall)

    @overload
    def __getitem__(self, index: int) -> datetime: ...
    @overload
    def __getitem__(self, index: slice) -> list[datetime]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self.wall[index].astype("datetime64[m]").tolist()

    def __iter__(self) -> Iterator[datetime]:
        return iter(self[:])

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Times):
            return len(self) == len(other) and bool((self.wall == other.wall).all())
        return self[:] == other

    def __hash__(self) -> int:
        return hash(self.wall.tobytes())

    def __repr__(self) -> str:
        return f"<{len(self):,} times>"


class Series(NamedTuple):
    name: str
    unit: str | None
    start: str
    values: list[float | None]
    times: Sequence[datetime]
    """When each slot starts, by the clock on the wall."""
    running_total: bool = False
    """Each value is then what the meter showed at its time."""
    parts: tuple[str, ...] = ()
    """The registers that this is the sum of."""


class SeriesFile(NamedTuple):
    slot_hours: float
    series: list[Series]
    notes: list[str]

    def to_dict(self) -> dict[str, Any]:
        keys = ("name", "unit", "start", "values", "running_total")
        series = [{key: getattr(each, key) for key in keys} for each in self.series]
        return {"slot_hours": self.slot_hours, "series": series, "notes": self.notes}
