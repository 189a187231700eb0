"""Commands that equip the grid, and colour it by what the check found."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup

from ceap_gui.model import edits, variants
from ceap_gui.model.base import Point, ScenarioError
from ceap_gui.model.electrical_edits import with_standard_type, with_typical_cables
from ceap_gui.model.electrical_levels import has_electrical_data
from ceap_gui.model.numbers import counted
from ceap_gui.model.scenario import Link, Prosumer
from ceap_gui.model.selection import Selection
from ceap_gui.present.physics.colouring import Colouring
from ceap_gui.ui.canvas.widget import Canvas
from ceap_gui.ui.commands.actions import Actions
from ceap_gui.ui.shell.markets import Markets
from ceap_gui.ui.widgets.banner import Banner

_USUAL_TRANSFORMER = "400 kVA"
_COLOURINGS: dict[Colouring, str] = {"voltage": "Ctrl+U", "loading": "Ctrl+Shift+U"}


class PhysicsCommands(QObject):
    def __init__(self, canvas: Canvas, actions: Actions, banner: Banner, markets: Markets) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._banner, self._markets = canvas, canvas.document, banner, markets
        cables = actions.add(
            "typical-cables",
            "Use Typical Ca&bles",
            self._use_typical_cables,
            when=lambda: self._document.scenario.links,
        )
        cables.setToolTip(
            "Give the links without electrical data typical cables, to check voltages and losses"
        )
        transformer = actions.add(
            "add-transformer", "Transformer", self._add_transformer, ["8"], "set-none", on_canvas=True
        )
        transformer.setToolTip(
            "Transformer (8)\nClick to make the selected links transformers, or to add one "
            "behind the selected prosumer or the grid connection. Or drag it onto the canvas."
        )
        canvas.transformer_wanted.connect(
            lambda place: actions.attempt(partial(self._add_transformer, place))
        )
        group = QActionGroup(self)
        group.setExclusionPolicy(QActionGroup.ExclusionPolicy.ExclusiveOptional)
        self.colourings: dict[Colouring, QAction] = {}
        for by, key in _COLOURINGS.items():
            action = actions.add(
                f"colour-{by}", f"Colour by {by.title()}", self._colour, [key], when=self._can_colour
            )
            action.setIconText(by.title())
            action.setCheckable(True)
            self.colourings[by] = group.addAction(action)
        markets.switched.connect(self._colour)
        self._document.changed.connect(lambda: banner.dismiss("cables"))

    def _can_colour(self) -> bool:
        return self._markets.current.uses_links and has_electrical_data(self._document.scenario)

    def _colour(self) -> None:
        market = self._markets.current
        chosen = next((by for by, action in self.colourings.items() if action.isChecked()), None)
        if chosen != market.colouring:
            market.colouring = chosen
            market.overlay_changed.emit()

    def _use_typical_cables(self) -> None:
        self._document.commit_typing()
        before = self._document.scenario
        after = with_typical_cables(before)
        count = sum(old != new for old, new in zip(before.links, after.links, strict=True))
        if not count:
            raise ScenarioError("Every link has its electrical data already.")
        self._document.edit("Use Typical Cables", after)
        self._banner.post(
            "cables",
            f"Gave {counted(count, 'link')} typical equipment. The lengths are guessed from the drawing: "
            "select links to correct them.",
        )

    def _add_transformer(self, place: Point | None = None) -> None:
        document = self._document
        document.commit_typing()
        scenario, selection = document.scenario, document.selection
        if selection.links and not selection.prosumers:
            document.edit(
                "Make Transformer", with_standard_type(scenario, selection.links, _USUAL_TRANSFORMER)
            )
            return
        feeder = next((each for each in scenario.prosumers if each.is_grid_connection), None)
        if isinstance(selection.single, str):
            feeder = scenario.prosumer(selection.single)
        if feeder is None:
            raise ScenarioError("A transformer is a link. Add a grid connection first, or select a link.")
        busbar = Prosumer(
            next(edits.fresh_ids(scenario, variants.all_ids(document.file))),
            edits.fresh_name("Substation", {each.label for each in scenario.prosumers}),
            place or edits.free_spot(scenario, feeder.position or (0.0, 0.0)),
            kind="junction",
        )
        added = edits.add(scenario, busbar, Link(feeder.id, busbar.id, None))
        added = with_standard_type(added, added.link_keys[-1:], _USUAL_TRANSFORMER)
        document.edit("Add Transformer", added, Selection.of([busbar.id]))
        self._canvas.keep_in_sight(busbar.id)
        self._canvas.setFocus()
