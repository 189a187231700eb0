"""Sweeps the size of the selection's battery, roof or link. A sweep is slow, so it waits for its button."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.jobs.process import Job
from ceap_gui.model.base import ScenarioError
from ceap_gui.model.numbers import exact, parse_number, rounded
from ceap_gui.model.scenario import USUAL_LIFETIME, LinkKey, Scenario
from ceap_gui.model.sums import TypedMoney
from ceap_gui.model.what_ifs import SavedSweep
from ceap_gui.present.report import Section
from ceap_gui.present.year.investments import sizes_section
from ceap_gui.studies import sweeping
from ceap_gui.studies.investments import sizing
from ceap_gui.studies.investments.assets import Asset, asset_of
from ceap_gui.studies.investments.sizing import Quote, SizeRuns, Sizing
from ceap_gui.ui.document.task import Task
from ceap_gui.ui.shell.solver_settings import SolverSettings
from ceap_gui.ui.shell.sweep_tab import KeepBox
from ceap_gui.ui.widgets.basic import (
    WhenVisible,
    button,
    column,
    decimal_mark,
    holding,
    named,
    row,
    scrolling_when_low,
)
from ceap_gui.ui.widgets.field import Field
from ceap_gui.ui.widgets.wrapping import WrappingRow
from ceap_gui.ui.year.investments_parts import (
    RateField,
    SectionView,
    as_percent,
    parse_percent,
    parse_years,
    same_year,
    titled,
)
from ceap_gui.ui.year.state import YearState

_RANGE = ("From", "To", "Sizes")
_COSTS = ("Cost", "Fixed cost", "Lifetime", "Upkeep")
_RATING = "Rated now"


class SizesPage(QWidget):
    variant_made = Signal()

    def __init__(self, state: YearState, settings: SolverSettings) -> None:
        super().__init__()
        self._state, self._settings, self._document = state, settings, state.document
        self.task = Task(self, background=True)
        self._asked: Scenario | None = None
        self._assets: list[Asset] = []
        self._asset: Asset | None = None
        self._problem = ""
        self._selected = self._document.selection.single
        self._range: dict[str, float] = {}
        # As typed, for each kind of asset, so that a change of units cannot change what they mean.
        self._costs: dict[tuple[str, str, str], dict[str, str]] = {}
        self.choice = named(QComboBox(), "What to size")
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.fields = {name: Field(name, partial(self._set_range, name)) for name in _RANGE}
        self.fields[_RATING] = Field(_RATING, self._set_rating)
        self.fields |= {name: Field(name, partial(self._set_cost, name)) for name in _COSTS}
        self.start, self.adopt = button("Sweep", self._start), button("Make It a Variant", self._adopt)
        self._rating = holding(titled(self.fields[_RATING]))
        self.rate = RateField(self._document)
        self.kept = KeepBox(self._document, self._to_save)
        self._loaded: SavedSweep | None = None
        sizes = (titled(self.fields[name]) for name in _RANGE)
        costs = (titled(self.fields[name]) for name in _COSTS)
        self._controls = (
            holding(WrappingRow(self.choice, *sizes, self._rating, self.start, self.kept, spacing=8)),
            holding(WrappingRow(*costs, titled(self.rate), self.adopt, spacing=8)),
        )
        self.first_row = row(self._controls[0])
        self.view = SectionView("Sizes", self._document, self.task, self._section)
        layout = column(self.first_row, self._controls[1], self.view, spacing=4)
        self.setLayout(scrolling_when_low(layout, self.view))
        self._updates = WhenVisible(self, self._show)
        self.choice.activated.connect(lambda index: self._choose(self._assets[index]))
        self._document.changed.connect(self._follow)
        self._document.replaced.connect(self._forget)
        for signal in (self.task.changed, state.changed, self._document.selection_changed):
            signal.connect(self._refresh)

    def result(self) -> Sizing | None:
        runs: SizeRuns | None = self.task.answer
        quote = self._quote(self._typed()) if runs else None
        if not runs or not quote:
            return None
        return sizing.priced(self._document.scenario, runs, quote, self._state.outcome)

    def sections(self) -> list[Section]:
        result = self.result()
        return [sizes_section(self._document.scenario, result, self.task.answer.asset)] if result else []

    def _section(self) -> Section | str:
        if sections := self.sections():
            return sections[0]
        if not self._asset:
            return "Select a prosumer to size its battery or roof, or a link to size its rating."
        if self._problem or self.task.error:
            return self._problem or str(self.task.error)
        if self.task.state == "running":
            return "Working out a year for each size…"
        if not self._typed()["Cost"]:
            return f"Type what one more {self._asset.unit(self._document.scenario)} costs, and press Sweep."
        return "Press Sweep to work out a year for each size."

    def _to_save(self) -> SavedSweep | None:
        asset = self._asset
        if not asset or self._problem:
            return None
        typed = self._typed()
        quote = self._quote(typed | {"Cost": typed["Cost"] or "0"})
        assert quote
        return replace(
            sweeping.to_save("year", asset.kind, asset.subject, *self._sizes(asset).values()),
            unit_cost=quote.unit_cost if typed["Cost"] else None,
            fixed_cost=quote.fixed_cost,
            lifetime=quote.lifetime,
            upkeep_share=quote.upkeep_share,
            kwp=asset.kwp,
        )

    def _typed_anew(self) -> None:
        if self.kept.isChecked():
            self.kept.keep()
        self._refresh()

    def _load(self, asset: Asset) -> None:
        """Takes the range and the costs from the scenario, if it keeps them."""
        scenario = self._document.scenario
        saved = sweeping.kept(scenario, "year", asset.kind, asset.subject)
        self.kept.setChecked(saved is not None)
        if saved and saved != self._loaded:
            sizes = dict(zip(_RANGE, (saved.start, saved.stop, float(saved.points)), strict=True))
            shown = self._to_save()
            if not shown or (shown.start, shown.stop, shown.points, shown.kwp) != (
                *sizes.values(),
                saved.kwp,
            ):
                self.task.reset()
            self._asset, self._range, sums = asset._replace(kwp=saved.kwp), sizes, TypedMoney(scenario.units)
            cost = "" if saved.unit_cost is None else sums.for_typing(saved.unit_cost)
            texts = (
                cost,
                sums.for_typing(saved.fixed_cost),
                exact(saved.lifetime),
                as_percent(saved.upkeep_share),
            )
            self._typed().update(zip(_COSTS, texts, strict=True))
        self._loaded = saved

    def _forget(self) -> None:
        self._asset = self._loaded = None
        self.task.reset()

    def _follow(self) -> None:
        if self._asked and not same_year(self._asked, self._document.scenario):
            self._asked = None
            self.task.reset()
        if self._asset and not self._exists(self._asset):
            self._forget()
        self._refresh()

    def _exists(self, asset: Asset) -> bool:
        scenario = self._document.scenario
        return asset.subject in scenario.index_of or asset.subject in scenario.link_index_of

    def _refresh(self) -> None:
        self._updates.request()
        self.view.refresh()

    def _choose(self, asset: Asset) -> None:
        if self._asset is None or asset[:2] != self._asset[:2]:
            self._asset, self._range, self._loaded = asset, {}, None
            self.task.reset()
            self._refresh()

    def _offered(self) -> list[Asset]:
        """A sweep that is running or done stays on offer whatever is selected, since it took so long."""
        selected, offered = self._document.selection.single, []
        if isinstance(selected, LinkKey):
            offered = [Asset("link", selected)]
        elif isinstance(selected, str):
            offered = [Asset("battery", selected), Asset("roof", selected)]
        own = self._asset and self._asset._replace(kwp=None)
        if own and own not in offered and (not offered or self.task.state in ("running", "done")):
            offered.insert(0, own)
        scenario = self._document.scenario
        kept = filter(None, (sweeping.asset_sized_by(scenario, each) for each in scenario.sweeps))
        return list(dict.fromkeys([*offered, *(asset._replace(kwp=None) for asset in kept)]))

    def _show(self) -> None:
        scenario, self._assets = self._document.scenario, self._offered()
        for controls in self._controls:
            controls.setVisible(bool(self._assets))
        if not self._assets:
            return
        selected = self._document.selection.single
        moved = (
            selected != self._selected and self._assets[0].subject == selected and self.task.state == "idle"
        )
        self._selected = selected
        if not self._asset or moved or self._asset._replace(kwp=None) not in self._assets:
            alike = (each for each in self._assets if self._asset and each.kind == self._asset.kind)
            self._choose(next(alike, self._assets[0]))
        assert self._asset
        self._problem = self._why_not(self._asset)
        self._load(self._asset)
        titles = [f"{a.kind.capitalize()}: {shortened(a.place(scenario), 18)}" for a in self._assets]
        if titles != [self.choice.itemText(index) for index in range(self.choice.count())]:
            self.choice.clear()
            self.choice.addItems(titles)
        self.choice.setCurrentIndex(self._assets.index(self._asset._replace(kwp=None)))
        self._show_range(self._asset)
        self._show_costs(self._asset)
        self.start.setEnabled(not self._problem and self.task.state != "running")
        result = self.result()
        self.adopt.setEnabled(bool(result and result.best_size not in (None, result.present_size)))
        self.view.refresh()

    def _why_not(self, asset: Asset) -> str:
        try:
            asset.size(self._document.scenario)
        except ScenarioError as error:
            return str(error)
        return ""

    def _sizes(self, asset: Asset) -> dict[str, float]:
        """What was not typed follows the asset's present size."""
        present = asset.size(self._document.scenario)
        return {"From": present, "To": 2 * present or 20.0, "Sizes": 6.0} | self._range

    def _show_range(self, asset: Asset) -> None:
        scenario, estimate = self._document.scenario, None
        try:
            sizes, self._problem = self._sizes(asset), ""
            if asset.kind == "roof":
                id, kwp = asset.model_roof(scenario)
                household = scenario.prosumer(id).household
                estimate = kwp if id == asset.subject and household and not household.roof else None
        except ScenarioError as error:
            sizes, self._problem = {}, str(error)
        for name in _RANGE:
            unit = asset.unit(scenario) if name == "To" else ""
            self.fields[name].setEnabled(bool(sizes))
            self.fields[name].show_value(asset, exact(sizes[name]) if sizes else "", unit)
        self._rating.setVisible(estimate is not None)
        typed = exact(asset.kwp) if asset.kwp else ""
        self.fields[_RATING].show_value(asset, typed, "kWp", f"≈ {rounded(estimate or 0)}")

    def _show_costs(self, asset: Asset) -> None:
        scenario, typed = self._document.scenario, self._typed()
        money = TypedMoney(scenario.units).unit
        units = f"{money}/{asset.unit(scenario)}", money, "years", "%/year"
        for name, unit in zip(_COSTS, units, strict=True):
            self.fields[name].show_value(asset.kind, typed[name], unit)

    def _typed(self) -> dict[str, str]:
        assert self._asset
        scenario = self._document.scenario
        key = self._asset.kind, scenario.units.money, scenario.units.energy
        usual = dict(zip(_COSTS, ("", "0", exact(USUAL_LIFETIME), as_percent(0)), strict=True))
        return self._costs.setdefault(key, usual)

    def _quote(self, typed: dict[str, str]) -> Quote | None:
        """None without a cost. Raises ScenarioError for any text that is wrong."""
        sums = TypedMoney(self._document.scenario.units)
        quote = Quote(
            sums.parse(typed["Cost"] or "0", decimal_mark()),
            sums.parse(typed["Fixed cost"] or "0", decimal_mark()),
            parse_years(typed["Lifetime"]),
            parse_percent(typed["Upkeep"] or "0"),
        ).checked()
        return quote if typed["Cost"] else None

    def _set_cost(self, name: str, text: str) -> None:
        if self._asset:
            text = text.strip().removesuffix(f"/{self._asset.unit(self._document.scenario)}")
            self._quote(self._typed() | {name: text})
            self._typed()[name] = text
            self._typed_anew()

    def _set_range(self, name: str, text: str) -> None:
        if self._asset:
            unit = self._asset.unit(self._document.scenario)
            number = parse_number(text.strip().removesuffix(unit), decimal_mark())
            sizing.check_sizes(sizing.sizes_between(*(self._sizes(self._asset) | {name: number}).values()))
            self._range[name] = number
            self.task.reset()
            self._typed_anew()

    def _set_rating(self, text: str) -> None:
        if self._asset:
            kwp = parse_number(text.strip().removesuffix("kWp"), decimal_mark()) if text.strip() else None
            self._asset = asset_of(self._document.scenario, "roof", str(self._asset.subject), kwp)
            self.task.reset()
            self._typed_anew()

    def _start(self) -> None:
        refused = [field.commit_typing() for field in self.fields.values()]
        if self._asset and not self._problem and not any(refused):
            self.kept.keep()  # it takes too long to be lost by oversight
            self._asked = self._document.scenario
            sizes = sizing.sizes_between(*self._sizes(self._asset).values())
            scheduler = self._settings.options.scheduler
            self.task.start(Job(sizing.run_sizes, (self._asked, self._asset, sizes, scheduler)), "Sweeping")

    def _adopt(self) -> None:
        document, result = self._document, self.result()
        if not result or result.best_size is None or not (quote := self._quote(self._typed())):
            return
        try:
            file = sizing.with_variant(
                document.file, document.variant, self.task.answer, result.best_size, quote
            )
            document.edit_file("New Variant", file, len(file.variants))
        except ScenarioError as error:
            self.view.notes.setPlainText(str(error))
            return
        self.variant_made.emit()
