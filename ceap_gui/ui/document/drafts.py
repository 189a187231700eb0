"""Typing in a table that is not in the scenario yet."""

from msgspec import Struct


class Draft(Struct, frozen=True):
    """Recovery copies hold it in this form."""

    table: str
    prosumer: str
    typed_over: list[list[str]]
    """The table's cells before the typing. The draft lapses once they change."""
    cells: list[list[str]]
