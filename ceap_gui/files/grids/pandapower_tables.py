"""The tables in pandapower's JSON, row by row."""

import json
from collections import Counter
from typing import Any

from ceap_gui.model.base import ScenarioError


class Element:
    """One row of one table."""

    def __init__(self, table: str, index: Any, cells: dict[str, Any]) -> None:
        self.table, self.index, self.cells = table, id_text(index), cells

    def refusal(self, cause: str) -> ScenarioError:
        return ScenarioError(f"Table {self.table}, index {self.index}: {cause}.")

    def optional(self, column: str) -> float | None:
        value = self.cells.get(column)
        if value is not None and not isinstance(value, int | float):
            raise self.refusal(f"{column} is not a number")
        return float(value) if value is not None and abs(value) < 1e300 else None

    def number(self, column: str, default: float | None = None) -> float:
        value = self.optional(column)
        if value is None and default is None:
            raise self.refusal(f"{column} is missing")
        return value if value is not None else default or 0.0

    def flag(self, column: str, default: bool) -> bool:
        value = self.optional(column)
        return default if value is None else bool(value)


def id_text(index: Any) -> str:
    return str(int(index) if isinstance(index, float) and index.is_integer() else index)


def columns_of(frame: Any) -> tuple[list[Any], dict[str, list[Any]]]:
    """A table's index and its columns, in either layout that pandas writes."""
    if not isinstance(frame, dict) or frame.get("_class", "DataFrame") != "DataFrame":
        return [], {}
    data = frame.get("_object", {})
    if isinstance(data, str):
        data = json.loads(data)
    if "data" in data and "columns" in data:
        rows = [row for _, row in zip(data["index"], data["data"], strict=True)]
        if not rows:
            return [], {}
        cells = map(list, zip(*rows, strict=True))
        return data["index"], dict(zip(data["columns"], cells, strict=True))
    index = list(next(iter(data.values()), {}))
    return index, {column: [cells[each] for each in index] for column, cells in data.items()}


class Net:
    """Remembers which tables were asked for, so that the others can be reported."""

    def __init__(self, entries: dict[str, Any]) -> None:
        self.entries = entries
        self.idle: Counter[str] = Counter()
        self._tables: dict[str, list[Element]] = {}
        self.buses = {bus.index: bus for bus in self.table("bus")}

    def table(self, name: str) -> list[Element]:
        if name not in self._tables:
            index, columns = columns_of(self.entries.get(name))
            self._tables[name] = [
                Element(name, each, {column: cells[row] for column, cells in columns.items()})
                for row, each in enumerate(index)
            ]
        return self._tables[name]

    def unread(self) -> dict[str, int]:
        """The number of rows in each table of input that nobody asked for."""
        names = [n for n in self.entries if n not in self._tables and not n.startswith(("res_", "_"))]
        sizes = {name: len(columns_of(self.entries[name])[0]) for name in names}
        return {name: size for name, size in sizes.items() if size}

    def bus_of(self, element: Element, column: str = "bus") -> str:
        id = id_text(element.cells.get(column))
        if id not in self.buses:
            raise element.refusal(f"{column} is {id}, and there is no such bus")
        return id

    def working(self, name: str) -> list[Element]:
        elements = self.table(name)
        working = [
            element
            for element in elements
            if element.flag("in_service", True) and self.buses[self.bus_of(element)].flag("in_service", True)
        ]
        if len(working) < len(elements):
            self.idle[name] = len(elements) - len(working)
        return working
