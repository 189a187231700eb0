"""Builds a scenario from sheets and their plans. The first bad cell stops it, so nothing is half imported."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import msgspec

from ceap_gui.files.extras import assembled, extras_text
from ceap_gui.files.imported import Imported
from ceap_gui.files.tables.columns import (
    FLEXIBILITY_FIELDS,
    LINK_FIELDS,
    NO,
    YES,
    ColumnPlan,
    unit_in,
    words_in,
)
from ceap_gui.files.tables.doubts import check_not_times, doubts
from ceap_gui.files.tables.electrical import circuit_in, terminal_in
from ceap_gui.files.tables.reading import Cell, NumberReader, Sheet, is_total, is_units, text_of
from ceap_gui.files.tables.scenario_sheets import EXTRAS_SHEET, EXTRAS_TITLE
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.electrical import TRANSFORMERS
from ceap_gui.model.electrical_edits import with_standard_ratings
from ceap_gui.model.numbers import counted, exact, listed, parse_capacity, parse_price
from ceap_gui.model.scenario import Scenario, Units
from ceap_gui.model.units import clean
from ceap_gui.model.validation import to_plain

T = TypeVar("T")

_TEXT_FIELDS = ("", "id", "name", "kind", "device", "from", "to", "open", "closed", "cable-type")
_MOST_WARNINGS = 3
_AMOUNTS, _PRICES = (
    ("buys", "sells", "min", "max", "capacity", "flexibility"),
    ("buy-price", "sell-price", "slope", "price", "unit-cost"),
)
_DEVICES = dict.fromkeys(("heatpump", "hp"), "heat-pump") | dict.fromkeys(
    ("microchp", "mchp", "chp"), "micro-chp"
)


class _Row:
    def __init__(
        self, sheet: Sheet, plan: ColumnPlan, index: int, numbers: NumberReader, verbatim: bool
    ) -> None:
        self._sheet, self._plan, self._index, self.numbers, self._verbatim = (
            sheet,
            plan,
            index,
            numbers,
            verbatim,
        )
        self._cells = dict(zip(plan.fields, sheet.rows[index], strict=True))

    def has(self, *fields: str) -> bool:
        return any(text_of(self._cells.get(field, "")) for field in fields)

    def text(self, field: str) -> str:
        cell = self._cells.get(field, "")
        return cell if self._verbatim and isinstance(cell, str) else text_of(cell)

    def header(self, field: str) -> str:
        return text_of(self._sheet.rows[self._plan.header][self._plan.fields.index(field)])

    def is_power(self, field: str) -> bool:
        return bool(re.fullmatch(r"[km]?[ _]?w", unit_in(self.header(field)), re.IGNORECASE))

    def refusal(self, field: str, cause: str) -> ScenarioError:
        if field not in self._plan.fields:
            return ScenarioError(f"{self._sheet.place(self._index)}: it needs a column for {field}.")
        column = self._plan.fields.index(field)
        header = text_of(self._sheet.rows[self._plan.header][column])
        return ScenarioError(f"{self._sheet.place(self._index, column, header)}: {cause}")

    def read(self, field: str, parse: Callable[[Cell], T]) -> T:
        try:
            return parse(self._without_unit(field))
        except ScenarioError as error:
            raise self.refusal(field, str(error)) from None

    def _without_unit(self, field: str) -> Cell:
        """A cell may repeat its header's unit. Any other is refused, since nothing is converted."""
        cell = self._cells.get(field, "")
        if not isinstance(cell, str) or not cell.rstrip()[-1:].isalpha():
            return cell
        unit = unit_in(text_of(self._sheet.rows[self._plan.header][self._plan.fields.index(field)]))
        return cell.rstrip().removesuffix(unit) or cell

    def number(self, field: str) -> float:
        return self.read(field, self.numbers.number)


def is_exported(sheets: Sequence[Sheet]) -> bool:
    return any(sheet.name == EXTRAS_SHEET and sheet.rows[0][0] == EXTRAS_TITLE for sheet in sheets)


def from_tables(
    sheets: Sequence[Sheet],
    plans: Sequence[ColumnPlan],
    base: Scenario | None = None,
    decimal: str | None = None,
) -> Imported:
    """With a base, the tables add to it; a prosumer that they give an offer loses its old one."""
    used = [(sheet, plan) for sheet, plan in zip(sheets, plans, strict=True) if any(plan.fields)]
    if not used:
        raise ScenarioError(
            "No header row was recognised. Prosumers need a column Id or Name, and links From and To."
        )
    exported = is_exported(sheets)
    if not exported:
        for sheet, plan in used:
            check_not_times(sheet, plan)
    builder = _Builder(base, decimal, exported)
    # Lists of members first, then offer rows, then links, since each refers to the earlier ones.
    for sheet, plan in sorted(used, key=lambda pair: (pair[1].holds_links, "min" in pair[1].fields)):
        builder.add(sheet, plan)
    if exported and not base:
        chunks = next(sheet for sheet in sheets if sheet.name == EXTRAS_SHEET).rows[1:]
        extras = "".join(str(row[0])[1:-1] for row in chunks)
    else:
        rest = msgspec.structs.replace(base or Scenario(), units=_units(used, base))
        extras = extras_text(rest, with_profiles=False)
    scenario = assembled(
        list(builder.prosumers.values()), builder.links, extras, base.profiles if base else None
    )
    if builder.rated_by_type:
        scenario = with_standard_ratings(scenario, builder.rated_by_type)
    if not scenario.prosumers and not exported:
        raise ScenarioError("There are no rows under the header.")
    rows = sum(len(prosumer.offer) for prosumer in scenario.prosumers)
    read = (
        f"{counted(len(scenario.prosumers), 'prosumer')}, "
        f"{counted(rows, 'offer row')} and {counted(len(scenario.links), 'link')}."
    )
    if flexible := sum(bool(prosumer.flexibility) for prosumer in scenario.prosumers):
        read += f" Flexibility for {counted(flexible, 'prosumer')}."
    left_out = []
    for sheet, plan in zip(sheets, plans, strict=True):
        skipped = [
            text_of(h) or "one without a header"
            for i, (h, field) in enumerate(zip(sheet.rows[plan.header], plan.fields, strict=True))
            if not field and any(row[i] != "" for row in sheet.rows[plan.header :])
        ]
        if not any(plan.fields) and not exported:
            left_out.append(f"The sheet {sheet.name}.")
        elif skipped and any(plan.fields):
            left_out.append(f"In {sheet.name}, the columns {listed(skipped, 8)}.")
    assumed = [f"Amounts are in {scenario.units.energy}, and prices in {scenario.units.price}."]
    if builder.rated_by_type:
        assumed.append("A link of a standard type and without a capacity has that type's rating.")
    elif any(plan.holds_links and "capacity" not in plan.fields for _, plan in used):
        assumed.append("No column was read as the capacity, so the links are unlimited.")
    if any(is_total(sheet.rows[-1]) for sheet, _ in used) and not exported:
        assumed.append("The last row is a total, and no prosumer or link.")
    if any("price" in plan.fields for _, plan in used):
        assumed.append("A price that is a bare number is per unit. A fixed sum is written like 0x+4.")
    warnings = (
        [] if exported else [line for pair in zip(sheets, plans, strict=True) for line in doubts(*pair)]
    )
    warnings += [
        f"{fault} The row's electrical data was left out." for fault in builder.faults[:_MOST_WARNINGS]
    ]
    if more := len(builder.faults[_MOST_WARNINGS:]):
        warnings.append(f"So was that of {counted(more, 'more row')}.")
    return Imported(scenario, [read], assumed, left_out, warnings)


def _units(used: list[tuple[Sheet, ColumnPlan]], base: Scenario | None) -> Units:
    """From the headers, which must agree with each other and with the base, since nothing is converted."""
    found = {"energy": base.units.energy, "money": base.units.money} if base else {}
    for sheet, plan in used:
        for column, (header, field) in enumerate(zip(sheet.rows[plan.header], plan.fields, strict=True)):
            unit = unit_in(text_of(header))
            money, _, energy = (
                unit.rpartition("/") if field in _PRICES else ("", "", unit * (field in _AMOUNTS))
            )
            watts = re.fullmatch(r"([km]?)w(h?)", re.sub("[ _]", "", energy), re.IGNORECASE)
            if watts and not watts[2] and field != "capacity" and base and base.slot_hours != 1:
                raise ScenarioError(
                    f"{sheet.place(plan.header, column)}: give energy per slot, not power in {unit}."
                )
            named = {
                "energy": {"": "Wh", "k": "kWh", "m": "MWh"}[watts[1].lower()] if watts else "",
                "money": money.strip(),
            }
            for what, label in named.items():
                if label and found.setdefault(what, label).casefold() != label.casefold():
                    raise ScenarioError(
                        f"{sheet.place(plan.header, column, text_of(header))}: it is in {label}, "
                        f"but the rest is in {found[what]}. Use one unit throughout."
                    )
    return Units(**found)


class _Builder:
    def __init__(self, base: Scenario | None, decimal: str | None, verbatim: bool) -> None:
        plain = to_plain(base or Scenario())
        self._slot_hours = base.slot_hours if base else 1.0
        self.prosumers: dict[str, dict[str, Any]] = {p["id"]: p for p in plain.get("prosumers", ())}
        self.links: list[dict[str, Any]] = list(plain.get("links", ()))
        self._decimal, self._verbatim = decimal, verbatim
        self.faults: list[str] = []
        """In electrical columns, which the market does not need."""
        self.rated_by_type: list[int] = []
        self._listed: set[str] = set()
        self._offered: set[str] = set()
        self._aliases: dict[str, set[str]] = {}
        for prosumer in self.prosumers.values():
            self._remember(prosumer)

    def add(self, sheet: Sheet, plan: ColumnPlan) -> None:
        fields = [field for field in plan.fields if field]
        if repeated := next((field for field in fields if fields.count(field) > 1), None):
            raise ScenarioError(
                f"{sheet.place(plan.header)}: two columns are read as {repeated}. Ignore one (--column)."
            )
        if plan.holds_links and not set(fields) <= set(LINK_FIELDS):
            raise ScenarioError(
                f"{sheet.place(plan.header)}: a sheet holds either links or prosumers, not both."
            )
        may_add = not self.prosumers if plan.holds_links else not self._listed or "min" not in fields
        for row in self._rows(sheet, plan):
            if plan.holds_links:
                self._add_link(row, may_add)
            else:
                self._add_prosumer(
                    row, "id" if row.has("id") or "name" not in fields else "name", "min" in fields, may_add
                )

    def _rows(self, sheet: Sheet, plan: ColumnPlan) -> Iterator[_Row]:
        numeric = [index for index, field in enumerate(plan.fields) if field not in _TEXT_FIELDS]
        numbers = NumberReader(
            sheet, [row[i] for row in sheet.rows[plan.header + 1 :] for i in numeric], self._decimal
        )
        header = sheet.rows[plan.header]
        width = max(i for i, cell in enumerate(header) if cell != "" or plan.fields[i]) + 1
        for index in range(plan.header + 1, len(sheet.rows)):
            cells = sheet.rows[index]
            if sheet.separator and any(cell != "" for cell in cells[width:]):
                raise ScenarioError(
                    f"{sheet.place(index)}: it has more cells than the header. "
                    f"Is a “{sheet.separator}” inside a value?"
                )
            row = _Row(sheet, plan, index, numbers, self._verbatim)
            extra = cells == header or is_units(cells) or (is_total(cells) and index == len(sheet.rows) - 1)
            is_fence = cells[0] == "```"  # ends a table that was copied from a web page
            if self._verbatim or (not extra and not is_fence and row.has(*filter(None, plan.fields))):
                yield row

    def _remember(self, prosumer: dict[str, Any]) -> None:
        for alias in filter(None, (prosumer["id"], prosumer.get("name"))):
            self._aliases.setdefault(alias.casefold(), set()).add(prosumer["id"])

    def _find(self, row: _Row, field: str, may_add: bool, by_alias: bool = True) -> dict[str, Any]:
        name = row.text(field)
        if not name:
            raise row.refusal(field, "a prosumer's id is needed here.")
        matches = (
            [name] if name in self.prosumers else sorted(self._aliases.get(name.casefold(), ())) * by_alias
        )
        if len(matches) > 1:
            raise row.refusal(field, f"“{name}” could be {listed(matches)}. Use the id.")
        if not matches:
            if not may_add:
                raise row.refusal(
                    field, f"there is no prosumer “{name}”. Correct it, or add it to the prosumers."
                )
            self.prosumers[name] = {"id": name}
            self._remember(self.prosumers[name])
        return self.prosumers[matches[0] if matches else name]

    def _add_prosumer(self, row: _Row, key: str, may_repeat: bool, may_add: bool) -> None:
        prosumer = self._find(row, key, may_add, by_alias=may_repeat or key == "name")
        id = prosumer["id"]
        if not may_repeat:
            if id in self._listed:
                raise row.refusal(key, f"“{row.text(key)}” is listed twice.")
            self._listed.add(id)
        prosumer |= {field: row.text(field) for field in ("name", "kind") if row.text(field) and field != key}
        self._remember(prosumer)
        if row.has("x", "y"):
            prosumer["position"] = [row.number("x"), row.number("y")]
        if row.has(*FLEXIBILITY_FIELDS):
            prosumer["flexibility"] = _flexibility(row)
        try:
            if terminal := terminal_in(row):
                prosumer["electrical"] = prosumer.get("electrical", {}) | terminal
        except ScenarioError as error:
            self.faults.append(str(error))
        if offer := list(_offer_rows(row)):
            prosumer["offer"] = [*(prosumer["offer"] if id in self._offered else ()), *offer]
            self._offered.add(id)

    def _add_link(self, row: _Row, may_add: bool) -> None:
        source, target = (self._find(row, field, may_add)["id"] for field in ("from", "to"))
        if source == target:
            raise row.refusal("to", "a link cannot join a prosumer to itself.")
        capacity = row.read("capacity", lambda cell: parse_capacity(row.numbers.settled(cell)))
        if capacity and self._slot_hours != 1 and row.is_power("capacity"):
            capacity = clean(capacity * self._slot_hours)
        is_open = row.read("open", lambda cell: _truth(cell, "open", "closed", False)) or not row.read(
            "closed", lambda cell: _truth(cell, "closed", "open", True)
        )
        self.links.append({"from": source, "to": target, "capacity": capacity, "open": is_open})
        try:
            self._equip(row, self.links[-1])
        except ScenarioError as error:
            self.faults.append(str(error))

    def _equip(self, row: _Row, link: dict[str, Any]) -> None:
        circuit, level = circuit_in(row, self._verbatim), terminal_in(row)
        if level and circuit.get("type") not in TRANSFORMERS:
            ends = [self.prosumers[link[end]] for end in ("from", "to")]
            for end in ends:
                if (kv := end.get("electrical", {}).get("kv", level["kv"])) != level["kv"]:
                    raise row.refusal("kv", f"“{end['id']}” is already at {exact(kv)} kV.")
            for end in ends:
                end["electrical"] = end.get("electrical", {}) | level
        if circuit:
            link["electrical"] = circuit
        if "type" in circuit and not row.has("capacity") and not self._verbatim:
            self.rated_by_type.append(len(self.links) - 1)


def _offer_rows(row: _Row) -> Iterator[dict[str, float]]:
    for side, price, sign in (("sells", "sell-price", -1), ("buys", "buy-price", 1)):
        if row.has(side) and (amount := row.number(side)):
            if amount < 0:
                raise row.refusal(side, "write the amount without a minus sign.")
            slope = row.number(price if row.has(price) or not row.has("price") else "price")
            yield {"min": min(sign * amount, 0), "max": max(sign * amount, 0), "slope": slope, "intercept": 0}
    if row.has("min", "max", "slope") or (row.has("price") and not row.has("buys", "sells")):
        low, high = row.number("min"), row.number("max")
        if low > high:
            raise row.refusal("max", f"min ({exact(low)}) is above max ({exact(high)}).")
        slope, intercept = (
            (row.number("slope"), 0.0)
            if not row.has("price")
            else row.read("price", lambda cell: _price(row.numbers.settled(cell)))
        )
        yield {
            "min": low,
            "max": high,
            "slope": slope,
            "intercept": intercept + (row.number("intercept") if row.has("intercept") else 0),
        }


def _flexibility(row: _Row) -> dict[str, Any]:
    def amount(field: str) -> float:
        if (value := row.number(field)) < 0:
            raise row.refusal(field, "this cannot be negative.")
        return value

    if (discomfort := row.number("discomfort")) <= 0:
        raise row.refusal("discomfort", "the discomfort must be above 0.")
    if not row.has("device"):
        return {"discomfort": discomfort, "unit_cost": row.number("unit-cost"), "max": amount("flexibility")}
    kind = _DEVICES.get(words_in(row.text("device")))
    if not kind:
        raise row.refusal("device", "a device is a heat pump or a micro-CHP.")
    device = {"type": kind, "rating": amount("rated-power"), "power": amount("power")}
    return {
        "discomfort": discomfort,
        "device": device | ({"gas_input": amount("gas-input")} if kind == "micro-chp" else {}),
    }


def _price(text: str) -> tuple[float, float]:
    """In a Price column, a bare number is what people mean by a price: per unit."""
    slope, intercept = parse_price(text)
    return (slope, intercept) if "x" in text.lower() else (intercept, 0.0)


def _truth(cell: Cell, yes: str, no: str, default: bool) -> bool:
    word = text_of(cell).casefold()
    if word and word not in {yes, no} | YES | NO:
        raise ScenarioError(f"“{text_of(cell)[:40]}” is neither yes nor no.")
    return word == yes or word in YES if word else default
