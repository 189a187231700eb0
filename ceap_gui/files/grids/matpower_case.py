"""Follows the statements of a MATPOWER case file, to the tables that they leave."""

import re
from typing import Any

from ceap_gui.files.grids import matlab
from ceap_gui.files.grids.matlab import NotUnderstood, Statement, Workspace

_COLUMNS = {
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
    "gencost": "MODEL STARTUP SHUTDOWN NCOST COST",
    "bus types": "PQ PV REF NONE",
}
_CONSTANTS = {name: number for names in _COLUMNS.values() for number, name in enumerate(names.split(), 1)}
# The columns that the market needs, and the power flow. A statement that changes any other passes quietly.
READ_COLUMNS = {
    "bus": {"number": 0, "type": 1, "demand": 2},
    "gen": {"bus": 0, "status": 7, "most": 8, "least": 9},
    "branch": {"from": 0, "to": 1, "rating": 5, "status": 10},
    "dcline": {"from": 0, "to": 1, "status": 2, "least": 9, "most": 10},
}
ELECTRICAL_COLUMNS = {
    "bus": {"reactive": 3, "conductance": 4, "susceptance": 5, "angle": 8, "kv": 9},
    "gen": {"power": 1, "reactive": 2, "voltage": 5},
    "branch": {"r": 2, "x": 3, "b": 4, "tap": 8, "shift": 9},
}
_TABLES = (*READ_COLUMNS, "gencost")


class Case:
    """Follows a case file's statements."""

    def __init__(self, source: str) -> None:
        self.space = Workspace(_CONSTANTS)
        self.name, self.prefix = "", "mpc."
        self.bus_names: list[str] = []
        self.other_fields: dict[str, None] = {}
        self.applied: list[str] = []
        self.warnings: list[str] = []
        self.applied_electrical: list[str] = []
        self.unapplied_electrical: list[str] = []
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
            self._note_field(target, value)
            try:
                if None in blocks or not value:
                    raise NotUnderstood
                self._assign(target, value, statement)
            except NotUnderstood:
                self._pass_over(target if value else "", statement)

    def _note_field(self, target: str, value: str) -> None:
        if self.prefix and target.startswith(self.prefix) and value not in ("[]", "{}"):
            name = re.split(r"\W", target.removeprefix(self.prefix), maxsplit=1)[0][:40]
            if name not in (*_TABLES, "version", "baseMVA", "bus_name"):
                self.other_fields[name] = None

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
        elif not value.startswith("[") and self._matters(target, ELECTRICAL_COLUMNS):
            self.applied_electrical.append(f"Applied line {statement.line}: {_quoted(statement)}")

    def _matters(self, target: str, read: dict[str, dict[str, int]] = READ_COLUMNS) -> bool:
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
        return table == "gencost" or bool(set(columns.tolist()) & set(read.get(table, {}).values()))

    def _pass_over(self, target: str, statement: Statement) -> None:
        if target == f"{self.prefix}baseMVA" or (
            self._matters(target, ELECTRICAL_COLUMNS) and not self._matters(target)
        ):
            self.unapplied_electrical.append(f"Line {statement.line} was not applied: {_quoted(statement)}")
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
