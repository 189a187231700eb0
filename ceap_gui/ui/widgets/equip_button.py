"""Carries a drawn grid over to every market, in one step."""

from msgspec.structs import replace
from PySide6.QtWidgets import QPushButton

from ceap_gui.samples import homes
from ceap_gui.ui.document.document import Document
from ceap_gui.ui.widgets.basic import show_if


class EquipButton(QPushButton):
    """Shown while nobody has the market's input `field`. It gives each what the palette would."""

    def __init__(self, text: str, document: Document, field: str) -> None:
        super().__init__(text)
        self._document, self._field = document, field
        self.clicked.connect(self._apply)
        document.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        scenario, field = self._document.scenario, self._field
        bare = not any(getattr(prosumer, field) for prosumer in scenario.prosumers)
        kinds = {(p.kind, p.household is None): p for p in scenario.prosumers} if bare else {}
        show_if(self, any(getattr(homes.equipped(scenario, each), field) for each in kinds.values()))

    def _apply(self) -> None:
        scenario = self._document.scenario
        prosumers = tuple(homes.equipped(scenario, prosumer) for prosumer in scenario.prosumers)
        self._document.edit(self.text(), homes.with_needed_terms(replace(scenario, prosumers=prosumers)))
