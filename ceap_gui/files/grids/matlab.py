"""Reads the small part of MATLAB that case files use: tables, and arithmetic on their columns.

Expressions are parsed with `ast` and worked out here, from a short list of operations.
"""

import ast
import operator
import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ceap_gui.model.base import ScenarioError

MAX_EXPRESSION = 1000
MAX_STATEMENTS = 5000
MAX_MARKS = 1_000_000
MAX_TABLE_ROWS = 200_000

_STRING = r"""(?<![\w)\]}'.])'(?:[^'\n]|'')*'|"[^"\n]*\""""
_NOISE = re.compile(
    rf"({_STRING})|^[ \t]*%\{{[ \t]*\n.*?(?:^[ \t]*%\}}|\Z)|[%#][^\n]*|\.\.\.[^\n]*\n",
    re.MULTILINE | re.DOTALL,
)
_TOKEN = re.compile(rf"{_STRING}|[\[\]{{}}();,\n]")
_CLOSER = re.compile(rf"{_STRING}|[\[\]{{}}]")
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_FUNCTIONS = {
    name: getattr(np, name)
    for name in ("sqrt", "sin", "cos", "tan", "acos", "asin", "atan", "abs", "exp", "log")
}


class NotUnderstood(Exception):
    pass


class Statement(NamedTuple):
    line: int
    text: str


def statements(source: str) -> Iterator[Statement]:
    """Without comments. Inside a table, line breaks stay, since they end its rows."""

    def blank(noise: re.Match[str]) -> str:
        # A form feed stands for a line break that continues, so that lines can still be counted.
        return noise[1] or " " + "\f" * noise[0].count("\n")

    text = _NOISE.sub(blank, "\n".join(source.splitlines()) + "\n")
    start = position = depth = count = marks = 0
    line = 1
    while token := (_CLOSER if depth > 1000 else _TOKEN).search(text, position):
        position, marks = token.end(), marks + 1
        if marks > MAX_MARKS:
            raise ScenarioError(
                f"The file has over {MAX_MARKS:,} lines, brackets and names beside its numbers."
            )
        # Brackets count for more than parentheses, so that a long table is skipped without visiting its rows.
        depth += {"[": 2000, "{": 2000, "]": -2000, "}": -2000, "(": 1, ")": -1}.get(token[0], 0)
        if token[0] in (";", ",", "\n") and depth <= 0:
            raw, depth = text[start : token.start()], 0
            if raw.strip():
                count += 1
                if count > MAX_STATEMENTS:
                    raise ScenarioError(
                        f"The file has over {MAX_STATEMENTS:,} statements, which no case file needs."
                    )
                yield Statement(line + raw[: len(raw) - len(raw.lstrip())].count("\f"), raw.strip())
            line += raw.count("\n") + raw.count("\f") + (token[0] == "\n")
            start = position
    if text[start:].strip():
        raise ScenarioError(f"Line {line}: a bracket that opens here is never closed.")


def strings(text: str) -> list[str]:
    return [found[1:-1].replace("''", "'") for found in re.findall(_STRING, text)]


class Workspace:
    """Variables by name. A struct's field is named with its dot, like `mpc.bus`."""

    def __init__(self, constants: dict[str, int]) -> None:
        known = {
            "pi": np.pi,
            "Inf": np.inf,
            "inf": np.inf,
            "NaN": np.nan,
            "nan": np.nan,
            "true": 1,
            "false": 0,
        }
        self.values: dict[str, Any] = {name: np.float64(value) for name, value in (known | constants).items()}

    def table(self, body: str, line: int, name: str) -> Any:
        rows: list[list[float]] = []
        for text in body.split("\n"):
            for row in filter(str.strip, text.split(";")):
                try:
                    cells = [float(cell) for cell in row.split()] if "_" not in row else self._cells(row)
                except ValueError:
                    try:
                        cells = self._cells(row)
                    except NotUnderstood:
                        raise ScenarioError(
                            f"Line {line}: cannot read this row of {name}: “{row.strip()[:80]}”."
                        ) from None
                if rows and len(cells) != len(rows[0]):
                    raise ScenarioError(
                        f"Line {line}: this row of {name} has {len(cells)} columns, "
                        f"and the first has {len(rows[0])}."
                    )
                rows.append(cells)
                if len(rows) > MAX_TABLE_ROWS:
                    raise ScenarioError(f"Line {line}: {name} is past the limit of {MAX_TABLE_ROWS:,} rows.")
            line += 1 + text.count("\f")
        return np.array(rows, dtype=float).reshape(len(rows), len(rows[0]) if rows else 0)

    def _cells(self, row: str) -> list[float]:
        joined = re.sub(r" ?([*/^(]) ?| ([-+]) | (\))", r"\1\2\3", " ".join(row.split()))
        return [self.scalar(cell) for cell in joined.replace(",", " ").split()]

    def scalar(self, text: str) -> float:
        value = self.evaluate(text)
        if np.size(value) != 1:
            raise NotUnderstood
        return float(np.ravel(value)[0])

    def evaluate(self, text: str) -> Any:
        with np.errstate(all="ignore"):
            return self._value(_parse(text), "./" in text or ".*" in text or ".^" in text)

    def place(self, target: str) -> tuple[str, Any, Any]:
        """The table, rows and columns that something like `mpc.bus(:, PD)` names."""
        return self._place(_parse(target))

    def assign(self, target: str, text: str) -> None:
        name, rows, columns = self.place(target)
        value = self.evaluate(text)
        if np.size(value) != 1 and np.shape(value) != (len(rows), len(columns)):
            raise NotUnderstood
        changed = self.values[name].copy()  # another name may hold the same table
        changed[np.ix_(rows, columns)] = value
        self.values[name] = changed

    def _place(self, node: ast.expr) -> tuple[str, Any, Any]:
        if not isinstance(node, ast.Call) or len(node.args) != 2 or node.keywords:
            raise NotUnderstood
        name = ast.unparse(node.func)
        if np.ndim(self.values.get(name, 0)) != 2:
            raise NotUnderstood
        indices = []
        for argument, size in zip(node.args, self.values[name].shape, strict=True):
            if isinstance(argument, ast.Constant) and argument.value is Ellipsis:
                indices.append(np.arange(size))
                continue
            wanted = np.ravel(self._value(argument, False))
            if (
                not (
                    np.isfinite(wanted).all() and ((wanted >= 1) & (wanted <= size) & (wanted % 1 == 0)).all()
                )
                or len(wanted) > size
            ):
                raise NotUnderstood
            indices.append(wanted.astype(int) - 1)
        return name, indices[0], indices[1]

    def _value(self, node: ast.expr, by_element: bool) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.float64(str(number))
            case ast.Name() | ast.Attribute() if (name := ast.unparse(node)) in self.values:
                return self.values[name]
            case ast.List(elts=parts):
                values = [self._value(part, by_element) for part in parts]
                if all(np.size(value) == 1 for value in values):
                    return np.array([[np.ravel(value)[0] for value in values]])
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                return _OPERATORS[type(op)](self._value(operand, by_element))
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                a, b = self._value(left, by_element), self._value(right, by_element)
                additive = by_element or isinstance(op, ast.Add | ast.Sub)
                scaled = (np.size(b) == 1 and (np.size(a) == 1 or not isinstance(op, ast.Pow))) or (
                    np.size(a) == 1 and isinstance(op, ast.Mult)
                )
                chained = (
                    isinstance(op, ast.Pow) and isinstance(right, ast.BinOp) and isinstance(right.op, ast.Pow)
                )
                if not chained and (
                    scaled or (additive and (np.shape(a) == np.shape(b) or 1 in (np.size(a), np.size(b))))
                ):
                    return _OPERATORS[type(op)](a, b)
            case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]) if name in _FUNCTIONS:
                return _FUNCTIONS[name](self._value(argument, by_element))
            case ast.Call():
                name, rows, columns = self._place(node)
                return self.values[name][np.ix_(rows, columns)]
        raise NotUnderstood


def _parse(text: str) -> ast.expr:
    if len(text) > MAX_EXPRESSION or re.search(
        r"""['"\\]|\d[A-DF-Za-df-z_]|\d\s+[A-Za-z]\w*\s*$|\*\*""", text
    ):
        raise NotUnderstood
    python = re.sub(r"\.([*/^])", r"\1", " ".join(text.split())).replace("^", "**")
    python = re.sub(r"(?<=[(,]) ?: ?(?=[,)])", "...", python)
    python = re.sub(
        r"\[([\w ,]*)\]", lambda found: f"[{', '.join(found[1].replace(',', ' ').split())}]", python
    )
    if python.count("(") + python.count("-") + python.count("+") + python.count("*") + python.count("/") > 80:
        raise NotUnderstood
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(python, mode="eval").body
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        raise NotUnderstood from None
