"""The side panel: what every market needs of the selection, above the current market's own panel."""

from msgspec.structs import replace
from PySide6.QtWidgets import QTabBar, QWidget

from ceap_gui.drawing.glyphs import shortened
from ceap_gui.model import edits, variants
from ceap_gui.model.base import MAX_NAME, MAX_TEXT, ScenarioError
from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import LinkKey
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.household.panel import HouseholdPanel
from ceap_gui.ui.household.role import RoleForm
from ceap_gui.ui.physics.rules_form import PhysicsForm
from ceap_gui.ui.physics.terminal_form import TerminalForm
from ceap_gui.ui.shell.clock_form import ClockForm
from ceap_gui.ui.shell.link_form import LinkForm
from ceap_gui.ui.shell.market_view import MarketView
from ceap_gui.ui.shell.units_form import UnitsForm
from ceap_gui.ui.widgets.basic import OneLine, column, holding, label, named, say, show_only
from ceap_gui.ui.widgets.field import Field, form, share_label_column

_FIRST_STEPS = (
    "Double-click the canvas, or use the palette on the left, to add a prosumer.\n\n"
    "Drag one prosumer onto another to link them.\n\n"
    "Click a prosumer or a link to set its numbers. F1 opens the manual."
)


def rename(document: Document, id: str, text: str) -> None:
    old = document.scenario.prosumer(id)
    name = "" if text.strip() == id else text.strip()
    document.edit(
        f"Rename {shortened(old.label)}", edits.update_prosumers(document.scenario, [id], name=name)
    )


class SidePanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.heading = OneLine("heading")
        self.name = Field("Name", self._rename, document)
        self.title = Field("Title", self._retitle, document)
        self.variant = Field("Variant", self._rename_variant, document)
        self.caption = Field("Caption", self._set_caption, document)
        self.caption.line.setMaxLength(MAX_TEXT)
        self._story = label()
        for field in (self.variant, self.name, self.title):
            field.line.setMaxLength(MAX_NAME)
        self.units = UnitsForm(document)
        self.clock, self.role = ClockForm(document), RoleForm(document)
        self.household = HouseholdPanel(document)
        self.parts = named(QTabBar(drawBase=False), "Part of the prosumer")
        self.parts.addTab("")
        self.parts.addTab("Household")
        self.parts.currentChanged.connect(self._show_parts)
        self._market: MarketView | None = None
        self._prosumer = holding(column(form(self.name), self.role))
        self.links = LinkForm(document)
        self.physics, self.terminal = PhysicsForm(document), TerminalForm(document)
        self._scenario = holding(
            column(
                form(self.title, self.variant, self.caption),
                self.units,
                self.clock,
                self.physics,
                self._story,
                spacing=12,
            )
        )
        self._help = label(_FIRST_STEPS, "muted")
        self._markets = column()
        self._market_panels = holding(self._markets)
        layout = column(
            self.heading,
            self._scenario,
            self._prosumer,
            self.terminal,
            self.links,
            self.parts,
            self.household,
            self._market_panels,
            self._help,
            margin=10,
        )
        self._layout = layout
        layout.addStretch(1)
        self.setLayout(layout)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        self._refresh()

    def show_market(self, market: MarketView) -> None:
        self._market = market
        show_only(self._markets, [market.panel])
        self._place_panels(market.panel_first)
        share_label_column(self._scenario)
        if market.panel_first:  # its form then runs on into the scenario's
            share_label_column(market.panel, self._scenario)
        self.parts.setTabText(0, market.own_inputs)
        self.household.show_page(market.household_page)
        self._show_parts()

    def _place_panels(self, first: bool) -> None:
        self._layout.removeWidget(self._market_panels)
        above = self.heading if first else self.household
        self._layout.insertWidget(self._layout.indexOf(above) + 1, self._market_panels)

    def focus_prosumer(self) -> None:
        if self._market and not self.household.isVisibleTo(self):
            self._market.focus_panel()
        else:
            self.household.setFocus()

    def _show_parts(self) -> None:
        selection = self._document.selection
        has_tabs = bool(selection.prosumers and self._market and self._market.own_inputs)
        on_household = self.parts.currentIndex() == 1
        self.parts.setVisible(has_tabs)
        self.household.setVisible(bool(selection.prosumers) and (on_household or not has_tabs))
        self._market_panels.setVisible(not (has_tabs and on_household))
        fills = bool(selection.prosumers or selection.links) and not (
            self._market and self._market.panel_first
        )
        self._layout.setStretchFactor(self._market_panels, 1000 if fills else 0)

    def _refresh(self) -> None:
        scenario, selection = self._document.scenario, self._document.selection
        chosen = selection.single
        self._scenario.setVisible(not selection.size)
        self._prosumer.setVisible(isinstance(chosen, str))
        self.links.setVisible(bool(selection.links))
        self._help.setVisible(not selection.size or isinstance(chosen, int))
        self._help.setText(
            "Double-click the note, or press F2, to edit it." if selection.size else _FIRST_STEPS
        )
        self._show_parts()
        self.heading.setText(self._heading())
        self.name.show_value(chosen, scenario.prosumer(chosen).label if isinstance(chosen, str) else "")
        self.title.show_value(selection, scenario.name, placeholder="Untitled")
        self.variant.show_value((selection, self._document.variant), scenario.base_name)
        self.caption.show_value(
            (selection, self._document.variant), scenario.caption, placeholder="What this shows"
        )
        say(self._story, scenario.caption)

    def _heading(self) -> str:
        scenario, selection = self._document.scenario, self._document.selection
        chosen = selection.single
        if isinstance(chosen, str):
            return f"Prosumer (id {chosen})"
        if isinstance(chosen, LinkKey):
            return f"Link {scenario.link_label(scenario.link_index_of[chosen])}"
        parts = zip(selection, ("prosumer", "link", "note"), strict=True)
        return ", ".join(counted(len(items), thing) for items, thing in parts if items) or "Scenario"

    def _rename(self, text: str) -> None:
        if isinstance(chosen := self._document.selection.single, str):
            rename(self._document, chosen, text)

    def _retitle(self, text: str) -> None:
        self._document.edit("Change Title", replace(self._document.scenario, name=text.strip()))

    def _rename_variant(self, text: str) -> None:
        others = variants.names(self._document.file)
        del others[self._document.variant]
        if not text.strip() or text.strip().casefold() in (name.casefold() for name in others):
            raise ScenarioError("Each variant needs a name of its own.")
        self._document.edit("Rename Variant", replace(self._document.scenario, base_name=text.strip()))

    def _set_caption(self, text: str) -> None:
        self._document.edit("Change Caption", replace(self._document.scenario, caption=text.strip()))
