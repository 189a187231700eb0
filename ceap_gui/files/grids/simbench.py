"""SimBench's additions to a pandapower network: profiles that scale set powers, and batteries."""

import re
from datetime import UTC, datetime
from typing import Any

from ceap_gui.files.grids.pandapower_tables import Element, Net, columns_of
from ceap_gui.files.grids.power_grid import Period, PowerGrid, Store
from ceap_gui.model.base import MAX_NAME, ScenarioError
from ceap_gui.model.clock import parse_time, parse_zone
from ceap_gui.model.numbers import listed
from ceap_gui.model.profiles import MAX_PROFILE_SLOTS, Profile

_ZONE = "Europe/Berlin"
_TABLES_OF = {"load": ("load",), "sgen": ("renewables", "powerplants"), "gen": ("powerplants", "renewables")}
_DAY_FIRST = re.compile(r"(\d\d)\.(\d\d)\.(\d{4})")


class ProfileTables:
    """Gives the grid its period, and adds to it the profiles that elements name."""

    def __init__(self, net: Net, grid: PowerGrid) -> None:
        self._grid = grid
        self._tables: dict[str, dict[str, list[Any]]] = {}
        self._names: dict[tuple[str, str], str] = {}
        self._missing: dict[str, None] = {}
        self._overruled = False
        frames = net.entries.get("profiles")
        for name in ("load", "renewables", "powerplants"):
            columns = columns_of(frames.get(name))[1] if isinstance(frames, dict) else {}
            if set(columns) - {"time"}:
                self._tables[name] = columns
        if self._tables:
            try:
                grid.period = _period([table.get("time") for table in self._tables.values()])
            except ScenarioError as error:
                grid.warnings.append(f"The profiles were left out, and only set powers read: {error}.")
        elif frames:
            grid.left_out.append("The entry “profiles”, which has no load, renewables or powerplants.")

    def name_for(self, element: Element) -> str:
        """Empty if the element follows no profile."""
        period, wanted = self._grid.period, element.cells.get("profile")
        if not wanted or (self._tables and period is None):
            return ""
        for table in _TABLES_OF[element.table]:
            for column in (f"{wanted}_pload", str(wanted)):
                if period and column in self._tables.get(table, {}):
                    self._overruled |= element.flag("controllable", False)
                    return self._stored(period, table, column)
        self._missing[str(wanted)[:MAX_NAME]] = None
        return ""

    def _stored(self, period: Period, table: str, column: str) -> str:
        if (table, column) not in self._names:
            name = column.removesuffix("_pload")
            if name in period.profiles:
                name = f"{name} ({table})"
            try:
                period.profiles[name] = Profile.of(self._tables[table][column])
            except ScenarioError as error:
                raise ScenarioError(f"Profile {column} of {table} {error}.") from None
            self._names[table, column] = name
        return self._names[table, column]

    def report(self) -> None:
        grid = self._grid
        if self._missing:
            grid.warnings.append(
                f"The file lacks profiles that it names: {listed(list(self._missing), 9)}. "
                "Their elements keep their set power."
            )
        if self._overruled:
            grid.left_out.append("The ranges of controllable elements that follow a profile.")
        if grid.period:
            grid.left_out.append(
                "Profiles that no element names, and those of reactive power: a load keeps its power factor."
            )


def _period(columns: list[list[Any] | None]) -> Period:
    cells = columns[0]
    if not cells or any(other != cells for other in columns):
        raise ScenarioError("their tables do not share one column “time”")
    if not 2 <= len(cells) <= MAX_PROFILE_SLOTS:
        raise ScenarioError(f"they need from 2 to {MAX_PROFILE_SLOTS:,} rows")
    times = [_time(cell) for cell in cells]
    # SimBench writes German wall time. Times that ignore the clock changes get no zone.
    reached = 0
    for name, zone in ((_ZONE, parse_zone(_ZONE)), ("", UTC)):
        first = times[0].replace(tzinfo=zone).astimezone(UTC)
        step = times[1].replace(tzinfo=zone).astimezone(UTC) - first
        row = 1
        while row < len(times) and step.total_seconds() > 0:
            if (first + row * step).astimezone(zone).replace(tzinfo=None) != times[row]:
                break
            row += 1
        if row == len(times):
            return Period(times[0], name, step.total_seconds() / 3600, len(times), {})
        reached = max(reached, row)
    raise ScenarioError(f"their times leave an even step at row {reached + 1}, “{cells[reached]}”")


def _time(cell: Any) -> datetime:
    text = str(cell)[:40]
    if date := _DAY_FIRST.match(text):
        text = f"{date[3]}-{date[2]}-{date[1]}{text[date.end() :]}"
    return parse_time(text)


def store_of(storage: Element, bus: str) -> Store:
    capacity, reserve = storage.number("max_e_mwh"), storage.number("min_e_mwh", 0)
    if not 0 <= reserve <= capacity:
        raise storage.refusal("min_e_mwh is not between 0 and max_e_mwh")
    initial = min(max(capacity * storage.number("soc_percent", 0) / 100, reserve), capacity)
    # SimBench gives a limit for discharging only, and 0 as the other. A battery has one power for both.
    limits = [abs(limit) for column in ("min_p_mw", "max_p_mw") if (limit := storage.optional(column))]
    power = min(limits, default=storage.optional("sn_mva") or abs(storage.number("p_mw", 0)))
    efficiency = storage.number("efficiency_percent", 1)
    if not 0 < efficiency <= 100:
        raise storage.refusal("efficiency_percent is not above 0 and at most 100")
    if efficiency > 1:  # SimBench writes a fraction, despite the name
        efficiency /= 100
    return Store(bus, capacity, initial, reserve, power, efficiency)
