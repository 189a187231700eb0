"""What is kept of the power flows of many slots."""

from typing import Literal

from msgspec import Struct


class Worst(Struct, frozen=True, omit_defaults=True):
    """The slot of the clock, and the place, that is furthest past its limit or else closest to it."""

    slot: int
    kind: Literal["voltage", "loading", "unsolved"]
    value: float | None = None
    prosumer: str | None = None
    link: int | None = None


class PeriodCheck(Struct, frozen=True):
    """The lists are by prosumer or by link. Slots without a solution count only as `hours_unsolved`."""

    hours_out_of_band: float
    hours_overloaded: float
    hours_unsolved: float
    losses: float | None
    """None where only DC flows were run."""
    worst: Worst | None
    lowest_voltages: list[float | None]
    highest_voltages: list[float | None]
    peak_loadings: list[float | None]

    @property
    def holds(self) -> bool:
        return not (self.hours_out_of_band or self.hours_overloaded or self.hours_unsolved)


class SlotStates(Struct, frozen=True):
    """By slot, then by prosumer or link."""

    voltages: list[list[float | None]]
    loadings: list[list[float | None]]
