"""Where the selected prosumers' offers come from, with a switch."""

from collections.abc import Callable

from msgspec.structs import replace
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QWidget

from ceap_gui.model import following
from ceap_gui.model.scenario import Prosumer
from ceap_gui.ui.dialogs.form_dialog import choice
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.field import form

_TITLES = {
    "typed": "Typed",
    "household": "Follows the household",
    "grid": "Follows the tariffs",
    "forecast": "Derived from a forecast",
}


class OriginForm(QWidget):
    def __init__(self, document: Document, derive: Callable[[], None]) -> None:
        super().__init__()
        self._document, self._derive = document, derive
        self.choice = choice(_TITLES)
        self.choice.setPlaceholderText("various")
        self.choice.activated.connect(self._choose)
        self.setLayout(form(("Offer", self.choice)))

    def _chosen(self) -> list[Prosumer]:
        return [self._document.scenario.prosumer(id) for id in self._document.selection.prosumers]

    def refresh(self) -> None:
        chosen = self._chosen()
        origins = {following.origin_of(self._document.scenario, p) for p in chosen}
        keys = {"household" if origin == "no readings" else origin for origin in origins}
        self.choice.setCurrentIndex(self.choice.findData(keys.pop()) if len(keys) == 1 else -1)
        model = self.choice.model()
        assert isinstance(model, QStandardItemModel)
        for key, possible in (
            ("household", any(p.household for p in chosen)),
            ("grid", any(p.is_grid_connection and not p.household for p in chosen)),
            ("forecast", len(chosen) == 1),
        ):
            model.item(self.choice.findData(key)).setEnabled(possible)

    def _choose(self) -> None:
        key, scenario = self.choice.currentData(), self._document.scenario
        if key == "forecast":
            self._derive()
        else:
            changed = {prosumer.id: _switched(prosumer, key) for prosumer in self._chosen()}
            prosumers = tuple(changed.get(p.id, p) for p in scenario.prosumers)
            name = "Type Offer" if key == "typed" else "Let Offer Follow"
            self._document.edit(name, replace(scenario, prosumers=prosumers))
        self.refresh()


def _switched(prosumer: Prosumer, origin: str) -> Prosumer:
    """Without a forecast, Next Slot does not derive the offer again."""
    household = prosumer.household and replace(prosumer.household, forecast=None)
    if origin == "typed" and prosumer.follows:
        return replace(prosumer, offer=tuple(prosumer.offer), follows=False, household=household)
    if (origin == "household" and household) or (origin == "grid" and prosumer.is_grid_connection):
        return replace(prosumer, offer=(), follows=True, household=household)
    return prosumer
