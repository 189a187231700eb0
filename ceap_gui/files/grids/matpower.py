"""MATPOWER case files, with the columns that its CASEFORMAT page documents."""

import math
import re
from typing import Any

import numpy as np

from ceap_gui.files.grids import matlab
from ceap_gui.files.grids.matlab import NotUnderstood, Statement, Workspace
from ceap_gui.files.grids.power_grid import Branch, Bus, Cost, GridUnit, PowerGrid, between, sampled
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import counted, exact

_COLUMNS = {
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
    "gencost": "MODEL STARTUP SHUTDOWN NCOST COST",
    "bus types": "PQ PV REF NONE",
}
_CONSTANTS = {name: number for names in _COLUMNS.values() for number, name in enumerate(names.split(), 1)}
_NEEDED = {"bus": (0, 1, 2), "gen": (0, 7, 8, 9), "branch": (0, 1, 5, 10), "dcline": (0, 1, 2, 9, 10)}
_TABLES = (*_NEEDED, "gencost")
_REFERENCE, _ISOLATED = 3, 4


class _Case:
    """Follows a case file's statements."""

    def __init__(self, source: str) -> None:
        self.space = Workspace(_CONSTANTS)
        self.name, self.prefix = "", "mpc."
        self.bus_names: list[str] = []
        self.applied: list[str] = []
        self.warnings: list[str] = []
        # For each open block: whether its statements run, or None if that cannot be told.
        self._blocks: list[bool | None] = []
        for statement in matlab.statements(source):
            word = re.split(r"\W", statement.text, maxsplit=1)[0]
            if (word == "function" and self.name) or (word == "return" and all(self._blocks)):
                break
            self._follow(word, statement)

    def table(self, name: str) -> Any:
        return self.space.values.get(self.prefix + name)

    def _follow(self, word: str, statement: Statement) -> None:
        text, blocks = statement.text, self._blocks
        if word == "function":
            header = re.match(r"function\s+(?:(\w+)\s*=\s*|(\[[^\]]*\])\s*=\s*)?(\w+)", text)
            if header:
                self.name, self.prefix = header[3], "" if header[2] else f"{header[1] or 'mpc'}."
        elif word in ("if", "for", "while", "switch", "try"):
            try:
                blocks.append(bool(self.space.scalar(text[2:])) if word == "if" else None)
            except NotUnderstood:
                blocks.append(None)
        elif word in ("else", "elseif") and blocks:
            blocks[-1] = not blocks[-1] if word == "else" and blocks[-1] is not None else None
        elif word in ("end", "endif", "endfor", "endfunction"):
            del blocks[-1:]
        elif False not in blocks and not re.fullmatch(
            r"define_constants|\[[^\]]*\]\s*=\s*idx_\w+(\(\))?", text
        ):
            target, _, value = (part.strip() for part in text.partition("="))
            try:
                if None in blocks or not value:
                    raise NotUnderstood
                self._assign(target, value, statement)
            except NotUnderstood:
                self._pass_over(target if value else "", statement)

    def _assign(self, target: str, value: str, statement: Statement) -> None:
        if target == f"{self.prefix}bus_name":
            self.bus_names = matlab.strings(value)
        elif (
            target.removeprefix(self.prefix) in _TABLES
            and re.fullmatch(r"\[[^\[\]]*\]", value)
            and target not in value
        ):
            self.space.values[target] = self.space.table(value[1:-1], statement.line, target)
        elif re.fullmatch(r"[A-Za-z][\w.]*", target) and f"{target}." != self.prefix:
            self.space.values[target] = self.space.evaluate(value)
        else:
            self.space.assign(target, value)
        if not value.startswith("[") and self._matters(target):
            self.applied.append(f"Applied line {statement.line}: {_quoted(statement)}")

    def _matters(self, target: str) -> bool:
        name = re.split(r"[({]", target, maxsplit=1)[0].strip()
        if not name or f"{name}." == self.prefix or name.startswith("["):
            return True
        table = name.removeprefix(self.prefix)
        if table not in _TABLES or not name.startswith(self.prefix):
            return False
        try:
            columns = self.space.place(re.sub(r"\(.*?,(?![^\[]*\])", "(:,", target, count=1))[2]
        except NotUnderstood:
            return True
        return table == "gencost" or bool(set(columns.tolist()) & set(_NEEDED[table]))

    def _pass_over(self, target: str, statement: Statement) -> None:
        if self._matters(target):
            self.warnings.append(
                f"Line {statement.line} was not applied, and could change loads or ratings: "
                f"{_quoted(statement)}"
            )
        elif (name := target.split("(")[0].strip()).removeprefix(self.prefix) not in _TABLES:
            self.space.values.pop(name, None)  # what uses it later must not see an old value


def _quoted(statement: Statement) -> str:
    text = " ".join(statement.text[:400].split())
    return f"“{text[:157]}…”" if len(text) > 160 else f"“{text}”"


def read_matpower(source: str) -> PowerGrid:
    case = _Case(source)
    buses, generators, branches, dc_lines = (_rows(case, name) for name in _NEEDED)
    if not buses:
        raise ScenarioError("This is not a MATPOWER case: it has no table mpc.bus.")
    grid = PowerGrid(case.name, ("$", "¢"), assumed=list(case.applied), warnings=case.warnings)
    names = case.bus_names if len(case.bus_names) == len(buses) else [""] * len(buses)
    kinds: dict[float, float] = {}
    for row, ((number, kind, demand), name) in enumerate(zip(buses, names, strict=True), 1):
        if number in kinds or not math.isfinite(demand):
            raise ScenarioError(
                f"Row {row} of mpc.bus: "
                f"{'its bus number is used twice' if number in kinds else 'its load is infinite'}."
            )
        kinds[number] = kind
        grid.buses.append(Bus(exact(number), name.strip()))
        if kind != _ISOLATED:
            grid.add_demand(exact(number), demand)
            grid.net_load += demand

    def bus(number: float, table: str, row: int) -> str:
        if number not in kinds:
            raise ScenarioError(f"Row {row} of mpc.{table}: there is no bus {exact(number)}.")
        return exact(number)

    lines: list[Any] = [("branch", row, *line) for row, line in enumerate(branches, 1)]
    lines += [
        ("dcline", row, a, b, max(abs(low), abs(high)), on)
        for row, (a, b, on, low, high) in enumerate(dc_lines, 1)
    ]
    for table, row, a, b, rating, status in lines:
        ends = bus(a, table, row), bus(b, table, row)
        grid.branches.append(
            Branch(
                *ends,
                rating if 0 < rating < math.inf else None,
                status <= 0 or _ISOLATED in (kinds[a], kinds[b]),
            )
        )
    running: list[Any] = [
        (row, *unit)
        for row, unit in enumerate(generators, 1)
        if bus(unit[0], "gen", row) and unit[1] > 0 and kinds[unit[0]] != _ISOLATED
    ]
    feeder = all(kinds[at] == _REFERENCE for _, at, *_ in running)
    ample = sum(abs(demand) for *_, demand in buses)
    for row, at, _, most, least in running:
        most, least = (
            max(-ample, min(limit, ample)) if math.isinf(limit) else limit for limit in (most, least)
        )
        if least > most:
            raise ScenarioError(f"Row {row} of mpc.gen: Pmin ({exact(least)}) is above Pmax ({exact(most)}).")
        # A power-flow case may give its reference generator no range at all.
        external = feeder or (kinds[at] == _REFERENCE and most <= 0)
        cost = _cost(
            case.table("gencost"), row, *((0, most if most > 0 else ample) if external else (least, most))
        )
        grid.devices.append(
            GridUnit(exact(at), "external", -math.inf, math.inf, cost)
            if external
            else GridUnit(exact(at), "generator", least, most, cost)
        )
    if any(device.role == "external" for device in grid.devices):
        grid.assumed.append("The reference bus is taken to be the external grid, with no limit of its own.")
    if idle := len(generators) - len(running):
        grid.left_out.append(f"{counted(idle, 'generator')} out of service.")
    grid.left_out.append("Reactive power, shunts, impedances, voltages, ramps and start-up costs.")
    _check_units(source, case, grid)
    return grid


def _rows(case: _Case, name: str) -> list[list[float]]:
    """The columns that we use."""
    table, columns = case.table(name), _NEEDED[name]
    if table is None or not np.size(table):
        return []
    if np.ndim(table) != 2 or table.shape[1] <= columns[-1]:
        raise ScenarioError(f"mpc.{name} needs at least {columns[-1] + 1} columns.")
    if len(bad := np.argwhere(np.isnan(table[:, columns]))):
        raise ScenarioError(
            f"Row {bad[0][0] + 1} of mpc.{name}, column {columns[bad[0][1]] + 1}: it is not a number."
        )
    rows: list[list[float]] = table[:, columns].tolist()
    return rows


def _cost(table: Any, row: int, least: float, most: float) -> Cost:
    if np.ndim(table) != 2 or row > len(table):
        return ()
    cells = table[row - 1].tolist()
    count = int(cells[3]) * (2 if cells[0] == 1 else 1) if len(cells) > 3 and np.isfinite(cells).all() else 0
    numbers = cells[4 : 4 + count]
    if (
        count < 1
        or cells[0] not in (1, 2)
        or len(numbers) < count
        or (cells[0] == 1 and len(set(numbers[::2])) * 2 < count)
    ):
        raise ScenarioError(f"Row {row} of mpc.gencost is not a piecewise-linear or polynomial cost.")
    if cells[0] == 1:
        return between(tuple(sorted(zip(numbers[::2], numbers[1::2], strict=True))), least, most)
    with np.errstate(all="ignore"):
        return sampled(
            lambda output: float(np.polyval(numbers, output)), least, most, straight=not any(numbers[:-2])
        )


def _check_units(source: str, case: _Case, grid: PowerGrid) -> None:
    """A comment may know what no statement says."""
    heading = (
        re.search(r"^.*(?:\.bus\s*=|%.*\bPd\b).*\bkW\b.*$", source[:200_000], re.MULTILINE)
        if len(max(source[:200_000].splitlines(), key=len)) < 2000
        else None
    )
    if heading and not any("bus" in statement for statement in case.applied):
        grid.warnings.append(
            "Loads were read as MW, since no statement converts them, but a comment says: "
            f"“{heading[0].strip()[:160]}”"
        )
    if re.search(r"single[- ]phase MW", source, re.IGNORECASE):
        grid.warnings.append(
            "A comment says that the figures are per phase. They were not multiplied by three."
        )
